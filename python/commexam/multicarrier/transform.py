"""The FFT of the OFDM blocks: from a stream's buffer to the next, in one pass."""

import numpy as np

from .._items import LIMIT, as_samples
from ..dsp import fftw
from ..jit import inlined, kernel
from ..jit.simd import aligned_zeros
from .profile import OfdmProfile

_SUSPECT = 1e-6 * LIMIT


class Transform:
    """Does what `profile.modulate` or `profile.demodulate` does, into a given array."""

    def __init__(self, profile: OfdmProfile, modulates: bool) -> None:
        size, prefix = profile.fft_len, profile.cp_len
        self._general = profile.modulate if modulates else profile.demodulate
        self._kind, self._fixed = (size, modulates), np.zeros(size, np.complex64)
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

    def __call__(self, rows: np.ndarray, output: np.ndarray) -> None:
        """`rows` are whole OFDM symbols, end to end. NaN and infinity count as 0."""
        if (plan := fftw.plan(*self._kind)) is None:
            output[:] = self._general(as_samples(rows))
        elif not self._fill(rows, output, plan) <= _SUSPECT:
            self._fill(as_samples(rows), output, plan)

    def _fill(self, rows: np.ndarray, output: np.ndarray, plan: tuple[int, int]) -> float:
        source = (rows if rows.flags.carray else rows.copy()).view(np.float32)
        tables = self._fixed.view(np.float32), self._inputs, self._outputs
        return _transform(source, output.view(np.float32), *self._pitches, *tables, *plan)


def _runs(sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The copies of complex items as rows of source, target and length, counted in floats."""
    starts = np.flatnonzero(np.r_[True, (np.diff(sources) != 1) | (np.diff(targets) != 1)])
    lengths = np.diff(starts, append=len(sources))
    return (2 * np.c_[sources[starts], targets[starts], lengths]).astype(np.uint64)


@kernel
def _transform(
    source: np.ndarray,
    target: np.ndarray,
    pitch_in: int,
    pitch_out: int,
    fixed: np.ndarray,
    inputs: np.ndarray,
    outputs: np.ndarray,
    function: int,
    plan: int,
) -> float:
    """A unitary FFT of each row, whose items the runs `inputs` place among the `fixed` ones.

    It returns the summed size of the rows' first results, which reveals any NaN or huge input.
    """
    before, after = (
        aligned_zeros(len(fixed), fixed.dtype),
        aligned_zeros(len(fixed) + 2, fixed.dtype),
    )
    for i in range(len(fixed)):
        before[i] = fixed[i]
    scale, total = np.float32((len(fixed) / 2) ** -0.5), 0.0
    for row in range(len(source) // (2 * pitch_in)):
        address = np.intp(source.ctypes.data) + 8 * row * pitch_in + 4 * np.intp(inputs[0, 0])
        if inputs[0, 2] < len(fixed) or address % fftw.ALIGNMENT:
            _copy(
                source, np.uint64(2 * row * pitch_in), before, np.uint64(0), inputs, np.float32(1)
            )
            address = np.intp(before.ctypes.data)
        fftw.execute(function, plan, address, np.intp(after.ctypes.data))
        _copy(after, np.uint64(0), target, np.uint64(2 * row * pitch_out), outputs, scale)
        total += abs(after[0]) + abs(after[1]) + abs(after[2]) + abs(after[3])
    return total


@inlined
def _copy(
    source: np.ndarray, read: int, target: np.ndarray, write: int, runs: np.ndarray, scale: float
) -> None:
    for run in range(len(runs)):
        first, place = read + runs[run, 0], write + runs[run, 1]
        for i in range(runs[run, 2]):
            target[place + i] = source[first + i] * scale
