"""The FFT of the OFDM blocks: from a stream's buffer to the next, in batches that stay in cache."""

from functools import partial

import numpy as np

from .._items import LIMIT, as_samples
from ..jit import kernel
from .profile import OfdmProfile

_SUSPECT = 1e-6 * LIMIT
_BATCH = 1 << 15  # samples


class Transform:
    """Does what `profile.modulate` or `profile.demodulate` does, into a given array."""

    def __init__(self, profile: OfdmProfile, modulates: bool) -> None:
        import scipy.fft

        size, prefix = profile.fft_len, profile.cp_len
        self._modulates, self._fixed = modulates, np.zeros(size, np.complex64)
        carriers, times = profile.data_carriers % size, np.arange(size)
        if modulates:
            self._fixed[profile.pilot_carriers] = profile.pilot_symbols
            self._inputs = _runs(np.arange(len(carriers)), carriers)
            self._outputs = _runs(np.arange(-prefix, size) % size, np.arange(prefix + size))
            self._pitches = len(carriers), prefix + size
        else:
            self._inputs = _runs(prefix + times, times)
            self._outputs = _runs(carriers, np.arange(len(carriers)))
            self._pitches = prefix + size, len(carriers)
        self._fills_all = self._inputs[:, 2].sum() == 2 * size
        self._fft = partial(
            scipy.fft.ifft if modulates else scipy.fft.fft, norm="ortho", overwrite_x=True
        )

    def __call__(self, rows: np.ndarray, output: np.ndarray) -> None:
        """`rows` are whole OFDM symbols, end to end. NaN and infinity count as 0."""
        sources = (rows if rows.flags.carray else rows.copy()).reshape(-1, self._pitches[0])
        targets, step = output.reshape(-1, self._pitches[1]), max(1, _BATCH // len(self._fixed))
        for first in range(0, len(sources), step):
            batch, target = sources[first : first + step], targets[first : first + step]
            if not self._fill(batch, target) <= _SUSPECT:
                self._fill(as_samples(batch).reshape(batch.shape), target)

    def _fill(self, sources: np.ndarray, targets: np.ndarray) -> float:
        """It returns what `_copy` does, which reveals any NaN or huge input."""
        rows = np.empty((len(sources), len(self._fixed)), np.complex64)
        if not self._fills_all:
            rows[:] = self._fixed
        _copy(sources.view(np.float32), rows.view(np.float32), self._inputs)
        return _copy(self._fft(rows).view(np.float32), targets.view(np.float32), self._outputs)


def _runs(sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The copies of complex items as rows of source, target and length, counted in floats."""
    starts = np.flatnonzero(np.r_[True, (np.diff(sources) != 1) | (np.diff(targets) != 1)])
    lengths = np.diff(starts, append=len(sources))
    return (2 * np.c_[sources[starts], targets[starts], lengths]).astype(np.uint64)


@kernel
def _copy(sources: np.ndarray, targets: np.ndarray, runs: np.ndarray) -> float:
    """Gives the sum of the sizes of each row's first two items."""
    total = 0.0
    for row in range(len(sources)):
        source, target = sources[row], targets[row]
        for i in range(min(4, len(source))):
            total += abs(source[i])
        for run in range(len(runs)):
            first, place = runs[run, 0], runs[run, 1]
            for i in range(runs[run, 2]):
                target[place + i] = source[first + i]
    return total
