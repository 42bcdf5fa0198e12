"""What an MSK preamble tells about the link, and the filter that this calls for.

Precoded MSK is exactly a train of one pulse (Laurent's), and GMSK with BT = 0.3 is one to -24 dB.
The bits lie in I and Q by turns, so a filter need only make the real part right.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...dsp.fir import filtered
from ...dsp.linear_algebra import inner, solve_positive
from ...dsp.mixer import shifted, to_baseband
from ...modulation.cpm import Cpm
from ...sync.repetition import COVER
from .layout import PREAMBLE, SEGMENT, pseudo_symbols

#: In bits, either way: how far the detector may be off, the channel's response and the filter.
SEARCH, RESPONSE, FILTER = 20, 6, 8
# At 2 samples per bit, a preamble at an Es/N0 of -1 dB has 0.35 and 0.56.
_LEAST_REPETITION, _LEAST_SCORE = 0.22, 0.16
_MULTIPATH_MARGIN = 2.0  # times what noise alone leaves in the response
_LEAST_NOISE = 0.01  # keeps a filter from leaning on what the one pulse leaves out


class Sounding(NamedTuple):
    #: In cycles per sample.
    frequency: float
    dc: complex
    #: Of a bit.
    energy: float
    noise_variance: float
    #: Of the filter, whose real output is +1 or -1 at each bit once it is turned back.
    taps: np.ndarray
    #: The variance of that output.
    error: float
    #: Samples from the strongest tap of the response to the best time for a bit.
    timing_error: float

    def equalized(self, samples: np.ndarray, first: int) -> np.ndarray:
        """`first` is the place of `samples` from the middle of bit 0."""
        return filtered(self.baseband(samples, first), self.taps, len(self.taps) // 2)

    def baseband(self, samples: np.ndarray, first: int) -> np.ndarray:
        return to_baseband(samples, self.dc, self.frequency, (self.energy + 1e-60) ** -0.5, first)


class Sounder:
    """Works at `rate` samples per bit; `cpm` has many more, to draw the pulse finely."""

    def __init__(self, cpm: Cpm, rate: int, max_offset: float) -> None:
        self._rate, self._period = rate, len(SEGMENT) * rate
        self._fractions = np.linspace(-1, 1, 65)
        lags = np.arange(-RESPONSE * rate, RESPONSE * rate + 1)
        self._pulses = _main_pulse(cpm, (lags - self._fractions[:, None]) / rate)
        self._pulses /= np.linalg.norm(self._pulses, axis=1, keepdims=True)
        train = np.kron(pseudo_symbols(PREAMBLE), np.eye(rate)[0])
        self._matched = np.convolve(train, self._pulses[32], "same").conj()

        period, most = self._period, int(max_offset * self._period + 0.6)
        self._segments = np.add.outer(
            np.arange(len(COVER)) * period, np.arange(period + 2 * SEARCH * rate)
        )
        self._flips = (COVER[1:] * COVER[:-1]).repeat(period)[SEARCH * rate : -SEARCH * rate]
        self._whole_cycles = np.arange(-most, most + 1)[:period]
        tones = np.exp(2j * np.pi * np.outer(self._whole_cycles, np.arange(period)) / period)
        self._templates = tones * self._matched[:period].conj()

        # Rows are the samples that only known bits reach.
        self._paths = sliding_window_view(train, len(lags))[:, ::-1].copy()
        self._unmix = np.linalg.pinv(self._paths)

    def sound(self, window: np.ndarray) -> tuple[int, float, Sounding] | None:
        """The middle of bit 0 in `window`, the share of the power that it explains, and the rest.

        The window holds a preamble, if anything, and `SEARCH` bits at either side.
        """
        core = slice(2 * SEARCH * self._rate, len(self._matched))  # surely within the preamble
        mean = window[core].sum(dtype=complex) / (core.stop - core.start)
        window = window - np.complex64(mean)
        inside, period = window[core].astype(complex), self._period
        turn = inner(inside[:-period] * self._flips, inside[period:])
        # The detector's threshold suits white noise: MSK data, which is narrower, often passes it.
        if not abs(turn) > _LEAST_REPETITION / self._rate**0.5 * _energy(inside) > 1e-50:
            return None
        # What came just before the burst may be far stronger than it.
        window = np.where(abs(window) < 4 * (_energy(inside) / len(inside)) ** 0.5, window, 0)
        lag, frequency, score = self._locate(window, np.angle(turn) / (2 * np.pi))
        if not score > _LEAST_SCORE / self._rate:
            return None
        sounding = self._estimate(window[lag:][: len(self._matched)], frequency)
        return lag, score, sounding._replace(dc=sounding.dc + mean)

    def _locate(self, window: np.ndarray, cycles: float) -> tuple[int, float, float]:
        """The turn between segments lets them add up, and leaves only whole cycles to search."""
        weights = COVER * np.exp(-2j * np.pi * cycles * np.arange(len(COVER)))
        folded = np.einsum("k,kn", weights, window.take(self._segments))
        folded *= np.exp(-2j * np.pi * cycles / self._period * np.arange(len(folded)))
        matches = abs(np.array([np.correlate(folded, template) for template in self._templates]))
        best, lag = divmod(int(matches.argmax()), matches.shape[1])
        power = _energy(window[lag:][: len(self._matched)].astype(complex)) * len(PREAMBLE)
        frequency = (self._whole_cycles[best] + cycles) / self._period
        return lag, frequency, matches[best, lag] ** 2 / (power + 1e-300)

    def _estimate(self, preamble: np.ndarray, frequency: float) -> Sounding:
        frequency += self._residual_frequency(shifted(preamble, -frequency, 0.0, 0))
        edge = RESPONSE * self._rate
        known = preamble[edge:-edge]
        signal, tone = (shifted(x, -frequency, 0.0, edge) for x in (known, np.ones_like(known)))
        # Least squares for the response and for DC, which the carrier offset has made a tone.
        both = np.array([signal, tone], complex)
        fits = np.einsum("kn,bn->bk", self._unmix, both)
        rest, tone_rest = both - np.einsum("nk,bk->bn", self._paths, fits)
        dc = inner(tone_rest, rest) / _energy(tone_rest)
        response = fits[0] - dc * fits[1]
        noise = _energy(rest - dc * tone_rest) / (len(known) - len(response) - 1)
        noise = max(noise, 1e-7 * _energy(response))

        gains = np.einsum("fk,k", self._pulses, response)
        best = abs(gains).argmax()
        multipath = response - gains[best] * self._pulses[best]
        chance = len(response) * noise * self._rate / len(known)
        if _energy(multipath) > _MULTIPATH_MARGIN * chance:
            response, timing_error = response - multipath * chance / _energy(multipath), 0.0
        else:
            response, timing_error = gains[best] * self._pulses[32], self._fractions[best]
        taps, error = self._mmse(response, noise)
        return Sounding(frequency, dc, _energy(response), noise, taps, error, timing_error)

    def _residual_frequency(self, preamble: np.ndarray) -> float:
        """The peak of the spectrum, once the modulation is taken off."""
        sums = (preamble * self._matched).reshape(len(COVER), -1).sum(axis=1)
        spectrum = abs(np.fft.fft(sums, 2048))
        return np.fft.fftfreq(2048, self._period)[spectrum.argmax()]

    def _mmse(self, response: np.ndarray, noise: float) -> tuple[np.ndarray, float]:
        """The unbiased filter with the least error in its real output, and that error."""
        rate, size = self._rate, _energy(response) ** 0.5
        bits = np.arange(-FILTER - RESPONSE, FILTER + RESPONSE + 1)
        spans = sliding_window_view(
            np.pad(response / size, 2 * FILTER * rate), 2 * FILTER * rate + 1
        )
        seen = spans[::-rate] * (-1j) ** (bits[:, None] % 4)  # each bit's pulse, under the filter
        gram = np.einsum("ik,jk", seen.view(float), seen.view(float))
        variance = max(noise / size**2, _LEAST_NOISE) / 2
        weights = solve_positive(gram + variance * np.eye(len(bits)), bits == 0)
        gain = gram[len(bits) // 2] @ weights
        return np.einsum("i,ik", weights, seen).conj()[::-1] / gain, 1 / gain - 1


def _main_pulse(cpm: Cpm, times: np.ndarray) -> np.ndarray:
    """Laurent's first pulse, `length + 1` bits long, at `times` in bits from its middle."""
    turn = np.pi / 2 * cpm.frequency_pulse.cumsum()
    sine = np.concatenate([[0], np.sin(turn), np.cos(turn)])
    pulse = sliding_window_view(sine, (cpm.length + 1) * cpm.sps + 1)[:: cpm.sps].prod(axis=0)
    return np.interp(times, np.arange(len(pulse)) / cpm.sps - (cpm.length + 1) / 2, pulse)


def _energy(values: np.ndarray) -> float:
    return inner(values, values).real
