"""What a located preamble tells: DC, the channel and the noise."""

from typing import NamedTuple

import numpy as np

from ..dsp.arithmetic import inner, phasor, power
from ..dsp.interpolation import resampled
from ..jit import kernel
from ..modulation import Pulse
from .preamble import PREAMBLE, waveform

#: How far a path may lie from the strongest path, in symbols either way.
DELAY_SPREAD = 4
_FRACTIONS = np.linspace(-1, 1, 129)
_MULTIPATH_MARGIN = 2.0  # noise alone exceeds its mean by so much in 1 frame of 100


class Estimate(NamedTuple):
    dc: complex
    noise_variance: float
    #: The received energy of a symbol.
    energy: float
    #: Of the single path that fits best.
    gain: complex
    fraction: float
    #: The received pulse, centred on the strongest path; None if that path explains it all.
    response: np.ndarray | None


class Estimator:
    def __init__(self, pulse: Pulse) -> None:
        sps = pulse.sps
        reach = DELAY_SPREAD * sps + 1
        #: The samples that `estimate` takes: they end before the header's first pulse begins.
        self.training = len(PREAMBLE) * sps - reach - pulse.delay
        sent = np.pad(waveform(PREAMBLE, pulse), reach)
        lags = np.arange(-reach, reach + 1)
        paths = sent[np.arange(self.training)[:, None] + pulse.delay + reach - lags]
        # Paths half a symbol apart are not independent: keep what the signal's band resolves.
        basis, sizes, mixtures = np.linalg.svd(paths, full_matrices=False)
        rank = int((sizes > 0.02 * sizes[0]).sum())
        self._basis = _floats(basis[:, :rank].T)
        to_paths = mixtures[:rank].conj().T / sizes[:rank]
        self._to_response = np.array([np.convolve(path, pulse.taps) for path in to_paths.T]).T
        single = sent.astype(np.complex64)
        starts = pulse.delay + reach - _FRACTIONS
        delayed = np.array([resampled(single, start, 1, self.training) for start in starts])
        self._single = _floats(delayed @ basis[:, :rank].conj())
        self._energies = np.sum(self._single.reshape(len(starts), -1) ** 2, axis=1, dtype=float)
        self._rank = rank

    def estimate(self, samples: np.ndarray, frequency: float) -> Estimate:
        """Least squares. Further paths count only as far as they stand out of the noise."""
        work = np.empty(2 * (self.training + self._rank), np.complex64)
        dc, noise, gain, best, has_multipath = _fit(
            samples, frequency, self._basis, self._single, self._energies, work, work.view("f4")
        )
        fraction = float(_FRACTIONS[best])
        if not has_multipath:
            return Estimate(dc, noise, abs(gain) ** 2, gain, fraction, None)
        response = self._to_response.dot(work[2 * self.training :][: self._rank])
        return Estimate(dc, noise, float(np.sum(abs(response) ** 2)), gain, fraction, response)


def _floats(rows: np.ndarray) -> np.ndarray:
    return rows.astype(np.complex64, order="C").view(np.float32).ravel()


@kernel
def _fit(
    samples: np.ndarray,
    frequency: float,
    basis: np.ndarray,
    single: np.ndarray,
    energies: np.ndarray,
    work: np.ndarray,
    floats: np.ndarray,
) -> tuple[complex, float, complex, int, bool]:
    """DC, noise, the gain and row of the best `single` path, and whether there are more paths.

    The rows of `basis` are orthonormal, and span what paths can make of the preamble. `work`, of
    which `floats` is a view, receives the signal, the tone into which the mixer turns DC, and
    then the coordinates of each in that basis.
    """
    count = len(samples)
    rank = len(work) // 2 - count
    signal, tone, seen, tone_seen = np.int64(0), count, 2 * count, 2 * count + rank
    mean = 0j
    for i in range(count):
        mean += samples[i]
    mean *= 1 / count
    step, rotation = phasor(-2 * np.pi * frequency), 1 + 0j
    for i in range(count):
        work[signal + i], work[tone + i] = (samples[i] - mean) * rotation, rotation
        rotation *= step
    for k in range(rank):
        work[seen + k] = inner(basis, k * count, floats, signal, count)
        work[tone_seen + k] = inner(basis, k * count, floats, tone, count)
    dc = inner(floats, tone, floats, signal, count) - inner(floats, tone_seen, floats, seen, rank)
    dc *= 1 / (count - inner(floats, tone_seen, floats, tone_seen, rank).real)
    explained = total = 0.0
    for k in range(rank):
        work[seen + k] -= dc * work[tone_seen + k]
        explained += power(work[seen + k] + 0j)
    for i in range(count):
        total += power(work[signal + i] - dc * work[tone + i])
    unexplained = total - explained if total > (1 + 2e-7) * explained else 2e-7 * explained
    noise = unexplained / (count - rank - 1)

    best, most, gain = 0, -1.0, 0j
    for row in range(len(energies)):
        fit = inner(single, row * rank, floats, seen, rank)
        if power(fit) > most * energies[row]:
            best, most, gain = row, power(fit) / energies[row], fit * (1 / energies[row])
    # Paths 45 dB down are the truncation of the pulse, and harm no mode.
    others = explained - most
    has_multipath = others > _MULTIPATH_MARGIN * rank * noise and others > 3e-5 * explained
    for k in range(rank if has_multipath else 0):
        at = 2 * (best * rank + k)
        rest = work[seen + k] - gain * complex(single[at], single[at + 1])
        work[seen + k] -= rest * (rank * noise / others)
    return mean + dc, noise, gain, best, has_multipath
