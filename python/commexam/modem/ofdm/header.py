"""Reads the training and the SIGNAL field."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...dsp.arithmetic import phasor, power
from ...jit import kernel
from . import fields
from .layout import OfdmLayout
from .smoothing import carrier_noise, smooth
from .tracking import cut_windows

#: The periods of the short training that `read_header` takes before the first FFT window.
TRAINING_BEFORE = 11
_NOISE_BIAS = 3.0


class Detection(NamedTuple):
    """A preamble that the search has found."""

    #: The start of the first long training symbol, and of the FFT window for it.
    sample: int
    window: int
    offset: float
    inverted: bool


class OfdmHeader(NamedTuple):
    """What the training and the SIGNAL field say."""

    sample: int
    window: int
    offset: float
    dc: complex
    power: float
    #: Of each carrier in use, and the noise there, after scaling the samples to a power of 1.
    gains: np.ndarray
    noise: np.ndarray
    #: Of each data carrier, as one row.
    snrs: np.ndarray
    mean_noise: float
    snr: float
    #: The rate and the PSDU's bytes, if the SIGNAL field is valid.
    signal: tuple[fields.Rate, int] | None

    def figures(self) -> dict[str, Any]:
        """Fields of a `Frame`."""
        return {
            "sample": self.sample,
            "snr_db": 10 * math.log10(self.snr + 1e-6),
            "frequency_offset": self.offset,
            "level_db": 10 * math.log10(self.power),
        }


def read_header(layout: OfdmLayout, samples: np.ndarray, found: Detection) -> OfdmHeader:
    """`samples` start `TRAINING_BEFORE` periods before the detection's window."""
    size, carriers = layout.profile.fft_len, len(layout.carriers)
    offset, dc, level = _measure(samples, size, layout.taper, layout.short_carriers, found.offset)
    starts = layout.header_windows
    rows = cut_windows(
        samples[TRAINING_BEFORE * layout.period :], starts, starts, size, offset, dc, level**-0.5
    )
    work, noise = np.empty((3, carriers), complex), np.empty(carriers)
    snrs, llrs = np.empty((1, layout.width), "f4"), np.zeros(fields.SIGNAL_CODE_BITS, "f4")
    tables = *layout.header_plan, layout.smoother.tables
    mean_noise, snr = _train(layout.spectra(rows), *tables, work, noise, snrs, llrs)
    figures = offset, dc, level, work[0], noise, snrs, mean_noise, snr
    return OfdmHeader(found.sample, found.window, *figures, fields.decode_signal(llrs))


@kernel
def _measure(
    samples: np.ndarray, size: int, taper: np.ndarray, short_carriers: np.ndarray, coarse: float
) -> tuple[float, complex, float]:
    """The fine carrier offset, the DC and the power. `taper` adds up to 1."""
    # The short training has no carrier near 0, so a tapered mean of it shows the DC.
    dc, short = 0j, 0.0
    for i in range(len(taper)):
        dc += samples[i] * taper[i]
    for i in range(len(taper)):
        short += power(samples[i] - dc) * taper[i]
    first, level, repeated = TRAINING_BEFORE * size // 4, 1e-60, 0j
    for i in range(first, first + size):
        early, late = samples[i] - dc, samples[i + size] - dc
        level += (power(early) + power(late)) / (2 * size)
        repeated += late * early.conjugate() * (1 / size)
    turned = repeated * phasor(-2 * np.pi * size * coarse)
    offset = coarse + math.atan2(turned.imag, turned.real) / (2 * np.pi * size)

    # DC counts only if neither noise, nor a carrier that the offset has moved near 0, nor the end
    # of a stronger frame could explain it.
    nearest = np.inf
    for carrier in short_carriers:
        bins = abs(carrier / size + offset) * len(taper)
        nearest = bins if bins < nearest else nearest
    rejection = np.pi * nearest * (nearest * nearest - 1)
    leak = level / len(short_carriers) / (rejection * rejection if rejection > 1 else 1.0)
    noise = level - math.sqrt(power(repeated)) + (short if short > 2 * level else 0.0)
    return offset, dc if power(dc) >= 5 * (noise * 1.5 / len(taper) + leak) else 0j, level


@kernel
def _train(
    spectra: np.ndarray,
    long_signs: np.ndarray,
    pilots: np.ndarray,
    order: np.ndarray,
    smoothing: tuple[np.ndarray, np.ndarray, np.ndarray],
    work: np.ndarray,
    noise: np.ndarray,
    snrs: np.ndarray,
    llrs: np.ndarray,
) -> tuple[float, float]:
    """The mean noise and SNR. The gains go into `work[0]`, and the SIGNAL field into `llrs`."""
    gains, width, energy = work[0], len(order), 0.0
    for p in range(len(gains)):
        first, second = spectra[0, p] + 0j, spectra[1, p] + 0j
        gains[p], noise[p] = (first + second) * (long_signs[p] / 2), power(first - second) / 2
    mean_noise = carrier_noise(noise, np.int64(1))
    smooth(work, mean_noise / 2, smoothing[0], smoothing[1], smoothing[2])
    for p in range(len(gains)):
        energy += power(gains[p])
    for p in range(width):
        snrs[0, p] = power(gains[p]) / noise[p]
    for m in range(len(pilots)):
        total = 1e-30 + 0j
        for p in range(width, len(gains)):
            # The pilots are few, so the phase that the training left counts as much as they do.
            seen = spectra[2 + m, p] * pilots[m, p - width].conjugate() + gains[p]
            total += seen * gains[p].conjugate() * (1 / noise[p])
        total *= 1 / math.sqrt(power(total))
        for i in range(width):
            p = order[i]
            matched = spectra[2 + m, p] * (gains[p] * total).conjugate()
            llrs[(m * width + i) % len(llrs)] += matched.real / noise[p]
    # On average, the inverse of a noise that is measured on few carriers is too large.
    return mean_noise, energy / mean_noise * (len(gains) - _NOISE_BIAS) / len(gains) ** 2
