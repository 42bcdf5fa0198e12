"""A cheap test for clicks and strong interference, for the stretches where no frame was heard."""

import numpy as np

from ..dsp.arithmetic import power
from ..jit import kernel
from ..jit.simd import LANES, load, splat, store, total_of_pairs
from .burst import Band
from .repetition import ROUNDING

#: A click has this many times the power of the samples around it.
CLICK = 16
#: The samples over which that power is averaged.
RUN = 64
#: The search fails where the signal has less than this share of the power of DC.
DROWNING = 100 * ROUNDING
_BINS = 64
_SEGMENTS = 8
# A bin of interference has this many times the mean power. Noise reaches neither in 10^7 tests.
_IN_BAND, _OUT_OF_BAND = 7.0, 4.5


class Screen:
    """It looks at every sample for clicks, and at eight short segments for the spectrum."""

    def __init__(self, band: Band) -> None:
        times = np.arange(_BINS)
        window = np.sin(np.pi * (times + 0.5) / _BINS) ** 2
        transform = window[:, None] * np.exp(-2j * np.pi * np.outer(times, times) / _BINS)
        self._transform = np.hstack([transform.real, transform.imag]).astype(np.float32)
        in_band = abs(np.fft.fftfreq(_BINS, 1.0)) <= max(band.edge, 4 / _BINS)
        self._limits = np.where(in_band, _IN_BAND, _OUT_OF_BAND)

    def __call__(self, samples: np.ndarray, spectrum_of: int | None = None) -> bool:
        """Whether anything stands out, as an undecoded frame may too.

        `spectrum_of` limits the test of the spectrum to the first this many samples.
        """
        floats, work = samples.view(np.float32), np.zeros(len(samples) // RUN + _BINS, np.float32)
        if _has_clicks(floats, work[_BINS:]):
            return True
        floats = floats if spectrum_of is None else floats[: 2 * spectrum_of]
        is_long_enough = len(floats) >= 2 * _SEGMENTS * _BINS
        return is_long_enough and _has_peaks(floats, self._transform, self._limits, work)


@kernel
def _has_clicks(floats: np.ndarray, levels: np.ndarray) -> bool:
    """Only a run that is louder than its neighbours is searched sample by sample."""
    for run in range(len(levels)):
        energy = splat(np.float32(0))
        for i in range(2 * RUN * run, 2 * RUN * (run + 1), LANES):
            energy += load(floats, i) * load(floats, i)
        total = total_of_pairs(energy)
        levels[run] = (total.real + total.imag) / RUN
    for run in range(2, len(levels) - 2):
        before = levels[run - 1] if levels[run - 1] < levels[run - 2] else levels[run - 2]
        after = levels[run + 1] if levels[run + 1] < levels[run + 2] else levels[run + 2]
        level = before if before > after else after
        if levels[run] > 1.5 * level:
            for i in range(2 * RUN * run, 2 * RUN * (run + 1), 2):
                if floats[i] * floats[i] + floats[i + 1] * floats[i + 1] > 2 * CLICK * level:
                    return True
    return False


@kernel
def _has_peaks(
    floats: np.ndarray, transform: np.ndarray, limits: np.ndarray, powers: np.ndarray
) -> bool:
    whole, sums = len(floats) // LANES * LANES, splat(np.float32(0))
    for i in range(0, whole, LANES):
        sums += load(floats, i)
    dc = np.complex64(total_of_pairs(sums) * (2 / whole))
    for segment in range(_SEGMENTS):
        first = 2 * (segment * (len(floats) // 2 - _BINS) // (_SEGMENTS - 1))
        for k in range(0, _BINS, LANES):
            real = imag = splat(np.float32(0))
            for n in range(_BINS):
                a, b = floats[first + 2 * n] - dc.real, floats[first + 2 * n + 1] - dc.imag
                cosines = load(transform, 2 * n * _BINS + k)
                sines = load(transform, (2 * n + 1) * _BINS + k)
                real, imag = real + cosines * a - sines * b, imag + sines * a + cosines * b
            store(powers, k, load(powers, k) + real * real + imag * imag)
    total, in_band, count = 0.0, 0.0, 0
    for k in range(_BINS):
        total += powers[k]
        if limits[k] == _IN_BAND:
            in_band, count = in_band + powers[k], count + 1
    mean = in_band / count if in_band / count < total / _BINS else total / _BINS
    # DC counts only if it is so strong that it drowns the search in rounding errors.
    found = power(dc) * DROWNING * _SEGMENTS * _BINS > mean > 0
    for k in range(_BINS):
        found |= powers[k] > limits[k] * mean
    return found
