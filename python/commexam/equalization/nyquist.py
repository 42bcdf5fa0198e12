"""Whether a pair of filters is free of ISI, and whether the noise that it samples is white."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from ..dsp.linear_algebra import inner
from ..modulation.pulse import Pulse
from .limits import energy

Curve = Callable[[np.ndarray], ArrayLike]

_SPAN = 64  # the symbols on each side at which an analog pair is sampled
_MAX_CYCLES = 2048  # of a complex exponential, which the quadrature still follows


class AnalogPulse(ABC):
    """A pulse given by a formula, from `band_limited` or `time_limited`.

    >>> sinc = AnalogPulse.band_limited(lambda f: 1, 0.5)
    >>> sinc.at([0, 0.5]).real.round(4).tolist()
    [1.0, 0.6366]
    """

    @classmethod
    def band_limited(cls, spectrum: Curve, edge: float) -> AnalogPulse:
        """X(f) is `spectrum(f)` for |f| <= `edge`, and 0 beyond. The function takes arrays."""
        edge = check.number("edge", edge, 1e-15, 1e15)
        return _Formula(spectrum, -edge, edge, True)

    @classmethod
    def time_limited(cls, shape: Curve, start: float, end: float) -> AnalogPulse:
        """x(t) is `shape(t)` from `start` to `end`, and 0 beyond. The function takes arrays."""
        start = check.number("start", start, -1e15, 1e15)
        end = check.number("end", end, np.nextafter(start, 1e16), 1e15)
        return _Formula(shape, start, end, False)

    def at(self, times: ArrayLike) -> np.ndarray:
        """x(t), complex."""
        return self._evaluate(check.vector("times", np.ravel(times), float, 0, 1 << 16), False)

    def spectrum(self, frequencies: ArrayLike) -> np.ndarray:
        """X(f), complex."""
        values = check.vector("frequencies", np.ravel(frequencies), float, 0, 1 << 16)
        return self._evaluate(values, True)

    @abstractmethod
    def _evaluate(self, places: np.ndarray, in_frequency: bool) -> np.ndarray: ...


class _Formula(AnalogPulse):
    """A curve in time or in frequency, which is 0 outside the range from `low` to `high`."""

    def __init__(self, curve: Curve, low: float, high: float, is_spectrum: bool) -> None:
        self._curve, self.low, self.high, self.is_spectrum = curve, low, high, is_spectrum
        if not self.values(_quadrature(low, high)[0]).any():
            raise ValueError("the pulse must not be 0 everywhere")

    def values(self, places: np.ndarray) -> np.ndarray:
        inside = (places >= self.low) & (places <= self.high)
        values = np.zeros(len(places), complex)
        values[inside] = self._curve(places[inside])
        if not np.isfinite(values).all():
            raise ValueError(f"the pulse must be finite from {self.low:g} to {self.high:g}")
        return values

    def _evaluate(self, places: np.ndarray, in_frequency: bool) -> np.ndarray:
        if in_frequency == self.is_spectrum:
            return self.values(places)
        return _fourier(self.values, self.low, self.high, -places if in_frequency else places)

    def correlation(self, other: _Formula, times: np.ndarray) -> np.ndarray:
        """The integral of x(t + time) other*(t), over the range where neither is cut off."""
        if edges := [pulse.high for pulse in (self, other) if pulse.is_spectrum]:
            edge = min(edges)
            return _fourier(
                lambda f: self.spectrum(f) * other.spectrum(f).conj(), -edge, edge, times
            )
        results = np.zeros(len(times), complex)
        for index, time in enumerate(times):
            low, high = max(self.low - time, other.low), min(self.high - time, other.high)
            if low < high:
                nodes, weights = _quadrature(low, high)
                results[index] = inner(other.values(nodes), self.values(nodes + time) * weights)
        return results


@dataclass(frozen=True, eq=False)
class NyquistCheck:
    """What `nyquist_check` found.

    >>> result = nyquist_check(Pulse.rrc(4, 0.35))
    >>> result.is_isi_free, result.is_noise_white
    (True, True)
    """

    #: The times of the samples, in symbols from the wanted one.
    lags: np.ndarray
    #: The overall pulse, and the autocorrelation of the noise over its power, at those times.
    response: np.ndarray
    noise_autocorrelation: np.ndarray
    #: The power of the ISI over that of the wanted symbol.
    isi: float
    is_isi_free: bool
    is_noise_white: bool

    def folded_spectrum(self, frequencies: ArrayLike) -> np.ndarray:
        """The sum of X(f - k/T)/T, which is flat without ISI; f in cycles per symbol."""
        values = check.vector("frequencies", np.ravel(frequencies), float, 0, 1 << 16)
        turns = np.exp(-2j * np.pi * values)
        return np.polyval(self.response[::-1], turns) * turns ** self.lags[0]


def nyquist_check(
    transmit: Pulse | AnalogPulse,
    receive: Pulse | AnalogPulse | None = None,
    filtered: bool = True,
    symbol_rate: float = 1.0,
    tolerance: float = 1e-4,
) -> NyquistCheck:
    """Samples a transmit pulse after a receive filter, in white noise.

    Args:
        receive: the pulse that the receiver is matched to, as in `matched_filter(receive)`: its
            impulse response is this pulse reversed and conjugated. By default it is `transmit`.
        filtered: False takes `transmit` as the overall pulse, with no receive filter.
        symbol_rate: for analog pulses, which are sampled for 64 symbols on each side of time 0.
        tolerance: the power at all other lags, over that at lag 0, which still counts as none.

    >>> result = nyquist_check(Pulse.rrc(4, 0.35))
    >>> result.is_isi_free, result.is_noise_white
    (True, True)
    """
    if not filtered and receive is not None:
        raise ValueError("receive must be None without a filter")
    rate = check.number("symbol_rate", symbol_rate, 1e-15, 1e15)
    tolerance = check.number("tolerance", tolerance, 0, 1)
    receive = transmit if receive is None else receive
    if isinstance(transmit, _Formula) and isinstance(receive, _Formula):
        lags = np.arange(-_SPAN, _SPAN + 1)
        times = lags / rate
        response = transmit.correlation(receive, times) if filtered else transmit.at(times)
        noise = receive.correlation(receive, times) if filtered else lags == 0
    elif isinstance(transmit, Pulse) and isinstance(receive, Pulse) and transmit.sps == receive.sps:
        receive = receive if filtered else Pulse([1], transmit.sps)
        span = 2 * max(len(transmit.taps), len(receive.taps)) // transmit.sps
        lags = np.arange(-span, span + 1)
        response, noise = (_sampled(pulse, receive, lags) for pulse in (transmit, receive))
    else:
        raise ValueError("transmit and receive must be two AnalogPulses, or two Pulses of one sps")
    isi, noise = _side_power(response), noise / noise[lags == 0]
    return NyquistCheck(
        lags, response, noise, isi, isi <= tolerance, _side_power(noise) <= tolerance
    )


def _sampled(pulse: Pulse, other: Pulse, lags: np.ndarray) -> np.ndarray:
    size = 2 * len(lags) * pulse.sps  # so long that no lag wraps around into another
    spectrum = np.fft.fft(pulse.taps, size) * np.fft.fft(other.taps, size).conj()
    return np.fft.ifft(spectrum)[lags * pulse.sps + pulse.delay - other.delay]


def _side_power(samples: np.ndarray) -> float:
    middle = len(samples) // 2
    wanted = float(abs(samples[middle])) ** 2
    return energy(np.delete(samples, middle)) / wanted if wanted else np.inf


def _fourier(
    curve: Callable[[np.ndarray], np.ndarray], low: float, high: float, places: np.ndarray
) -> np.ndarray:
    """The integral of curve(u) exp(j 2 pi u place) from `low` to `high`, for each place."""
    cycles = abs(places).max(initial=0) * (high - low)
    check.number("the pulse's width times the furthest time or frequency", cycles, 0, _MAX_CYCLES)
    nodes, weights = _quadrature(low, high, panels=2 * max(64, int(cycles) // 4))
    terms = curve(nodes) * weights
    return np.array([np.exp(2j * np.pi * place * nodes) @ terms for place in places], complex)


def _quadrature(low: float, high: float, panels: int = 128) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Legendre nodes and weights; a kink in the middle falls between two panels."""
    nodes, weights = _legendre()
    width = (high - low) / panels
    places = low + width * (np.arange(panels)[:, None] + (nodes + 1) / 2)
    return places.ravel(), np.tile(weights * width / 2, panels)


@cache
def _legendre() -> tuple[np.ndarray, np.ndarray]:
    return np.polynomial.legendre.leggauss(16)
