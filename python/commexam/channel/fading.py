"""Time-varying Rayleigh fading."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._streaming import Processor
from ..jit import kernel
from ..text import parse

MAX_DOPPLER = 0.1
MAX_TAPS = 4096

# A gain is filtered noise, known at knots and straight between them. Its time is counted in
# knots, so that a new Doppler only changes the speed at which it is read.
_KNOTS_PER_CYCLE = 64
_KNOTS_PER_DRAW = 16
_PAGE = 4096  # knots made at a time, and the length of the filter


class Fading(Processor):
    """y[n] = sum_d echoes[d] g_d[n] x[n - d], with an independent gain g_d for each tap.

    A gain is complex Gaussian, of mean power 1 and autocorrelation J0(2 pi doppler lag).
    Each stream gets new gains.

    Args:
        echoes: the RMS size of each channel tap, one per sample; up to 4096.
        doppler: the largest Doppler shift, 0 to 0.1 cycles per sample. At 0 the gains stand still.
        seed: of the gains.
    """

    def __init__(self, echoes: ArrayLike = (1,), doppler: float = 0.0, seed: int = 0) -> None:
        self._seed = check.integer("seed", seed, 0, 2**63 - 1)
        self._stream, self._speed, self._elapsed = 0, 0.0, 0
        super().__init__(np.complex64, np.complex64, 1)
        self.set_echoes(echoes)
        self.set_doppler(doppler)

    def set_echoes(self, echoes: ArrayLike) -> None:
        """The gain at each delay goes on from where it is."""
        self._echoes = parse.taps("echoes", echoes, MAX_TAPS)
        self._page = -1

    def set_doppler(self, doppler: float) -> None:
        """The gains go on from where they are."""
        speed = check.number("doppler", doppler, 0, MAX_DOPPLER) * _KNOTS_PER_CYCLE
        self._origin += self._speed * self._elapsed
        self._speed, self._elapsed = speed, 0

    def _reset(self) -> None:
        self._stream += 1
        self._past = np.zeros(MAX_TAPS, np.complex64)
        self._origin, self._elapsed, self._page = 0.0, 0, -1

    def _process(self, items: np.ndarray) -> np.ndarray:
        samples = np.concatenate([self._past, items])
        self._past = samples[len(items) :].copy()
        times = self._origin + self._speed * np.arange(self._elapsed, self._elapsed + len(items))
        self._elapsed += len(items)
        faded, start = np.zeros(len(items), np.complex64), 0
        while start < len(items):
            self._turn_to(int(times[start] // _PAGE))
            end = int(np.searchsorted(times, (self._page + 1) * _PAGE))
            on_page = times[start:end] - self._page * _PAGE
            _fade(samples, MAX_TAPS + start - self._delays, self._knots, on_page, faded[start:end])
            start = end
        return faded

    def _turn_to(self, page: int) -> None:
        if page != self._page:
            self._page, self._delays = page, np.flatnonzero(self._echoes)
            gains = [self._echoes[delay] * self._gain(delay) for delay in self._delays]
            self._knots = np.array(gains, np.complex64)

    def _gain(self, delay: int) -> np.ndarray:
        """The knots of this page and the first of the next, which shares half of its noise."""
        draws = [
            np.random.default_rng([self._stream, delay, page, self._seed]).standard_normal(
                2 * _PAGE // _KNOTS_PER_DRAW
            )
            for page in (self._page, self._page + 1)
        ]
        spectrum = np.tile(np.fft.fft(np.concatenate(draws).view(complex)), _KNOTS_PER_DRAW)
        return np.fft.ifft(spectrum * _doppler_filter())[_PAGE - 1 :]


@cache
def _doppler_filter() -> np.ndarray:
    """The root of Jakes's spectrum, with its poles rounded off so that the filter is finite."""
    from scipy.special import j0

    cycles = np.fft.fftfreq(_PAGE, 1 / _PAGE) / _KNOTS_PER_CYCLE
    power = np.fft.fft(j0(2 * np.pi * cycles) * np.exp(-((cycles / 12) ** 2))).real
    taps = np.fft.fftshift(np.fft.ifft(np.sqrt(power.clip(0))).real)
    return np.fft.fft(taps * np.sqrt(_KNOTS_PER_DRAW / 2 / np.sum(taps**2)), 2 * _PAGE)


@kernel
def _fade(
    samples: np.ndarray, firsts: np.ndarray, knots: np.ndarray, times: np.ndarray, faded: np.ndarray
) -> None:
    start = 0
    while start < len(times):
        knot, end = int(times[start]), start + 1
        while end < len(times) and times[end] < knot + 1:
            end += 1
        between, target = times[start:end], faded[start:end]
        for tap in range(len(firsts)):
            gain, slope = knots[tap, knot], knots[tap, knot + 1] - knots[tap, knot]
            source = samples[firsts[tap] + start :]
            for i in range(len(target)):
                target[i] += source[i] * (gain + slope * np.float32(between[i] - knot))
        start = end
