"""The one generator of time-varying fading, and the filter that applies it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._streaming import Processor
from ..jit import kernel
from ..text import parse

MAX_DOPPLER = 0.1
MAX_TAPS = 4096

# A gain is filtered noise, known at knots and straight between them. Its time is counted in
# cycles of the Doppler shift, so that a new shift only changes the speed at which it is read.
_KNOTS_PER_CYCLE = 64
_KNOTS_PER_DRAW = 16
_PAGE = 4096  # knots made at a time, and the length of the filter
_RUN = 256  # samples that the kernel keeps in the nearest cache


class Multipath(NamedTuple):
    """The gain of a path is `steady + sizes * g`, where g is complex Gaussian of mean power 1."""

    #: What tells the random draws of the paths apart.
    keys: np.ndarray
    sizes: np.ndarray
    steady: np.ndarray
    #: [tap, path]: how much of each path's gain each tap has.
    weights: np.ndarray
    #: The tap that has no delay.
    lead: int = 0

    @classmethod
    def of_taps(cls, taps: np.ndarray) -> Multipath:
        """Each tap is a path."""
        delays = np.flatnonzero(taps)
        weights = np.zeros((delays[-1] + 1, len(delays)), np.complex64)
        weights[delays, np.arange(len(delays))] = taps[delays]
        return cls(delays, np.ones(len(delays)), np.zeros(len(delays)), weights)


class PathGains:
    """Each has the autocorrelation J0(2 pi cycles). Any stretch can be had, in any order."""

    def __init__(self, paths: Multipath, seed: int, stream: int = 1) -> None:
        self.paths, self._seed, self._stream, self._page = paths, seed, stream, -1
        self.delays = np.flatnonzero(paths.weights.any(axis=1))

    def at(self, cycles: np.ndarray) -> np.ndarray:
        """A row for each path, at times that do not fall."""
        parts = [np.empty((len(self.paths.keys), 0), np.complex64)]
        for times in self.pages(cycles * _KNOTS_PER_CYCLE):
            knots, shares = times.astype(int), (times % 1).astype(np.float32)
            before, after = self._gains.take(knots, axis=1), self._gains.take(knots + 1, axis=1)
            parts.append(before + (after - before) * shares)
        return np.hstack(parts)

    def pages(self, times: np.ndarray) -> Iterator[np.ndarray]:
        """Turns to each page that these times, counted in knots, lie on, and gives them on it."""
        while len(times):
            if (page := int(times[0] // _PAGE)) != self._page:
                draws = np.array([self._draw(key, page) for key in self.paths.keys])
                gains = self.paths.steady[:, None] + self.paths.sizes[:, None] * draws
                self._page, self._gains = page, gains.astype(np.complex64)
            count = int(np.searchsorted(times, (page + 1) * _PAGE))
            yield times[:count] - page * _PAGE
            times = times[count:]

    def taps(self, first: int, last: int) -> np.ndarray:
        """[knot, tap], at these knots of the present page."""
        gains, weights = self._gains[:, first : last + 1].T, self.paths.weights[self.delays]
        if len(self.delays) == gains.shape[1] == np.count_nonzero(weights):
            return np.ascontiguousarray(
                gains.take(abs(weights).argmax(axis=1), axis=1) * weights.sum(axis=1)
            )
        return gains @ weights.T

    def _draw(self, key: int, page: int) -> np.ndarray:
        """The knots of a page and the first of the next, which shares half of its noise."""
        draws = [
            np.random.default_rng([self._stream, key, each, self._seed]).standard_normal(
                2 * _PAGE // _KNOTS_PER_DRAW
            )
            for each in (page, page + 1)
        ]
        spectrum = np.tile(np.fft.fft(np.concatenate(draws).view(complex)), _KNOTS_PER_DRAW)
        return np.fft.ifft(spectrum * _doppler_filter())[_PAGE - 1 :]


class Fader(Processor):
    """y[n] = sum_d taps_d[n] x[n + lead - d]. Each stream gets new gains.

    Args:
        paths: or taps, each of which fades on its own, and gives its RMS size.
        doppler: the largest Doppler shift, 0 to 0.1 cycles per sample. At 0 the gains stand still.
    """

    def __init__(
        self, paths: Multipath | ArrayLike = (1,), doppler: float = 0.0, seed: int = 0
    ) -> None:
        self._seed = check.integer("seed", seed, 0, 2**63 - 1)
        self._stream, self._doppler, self._elapsed = 0, 0.0, 0
        self._gains = PathGains(_as_paths(paths), self._seed)
        super().__init__(np.complex64, np.complex64, 1)
        self.set_doppler(doppler)

    def set_paths(self, paths: Multipath | ArrayLike) -> None:
        """The gain of each path goes on from where it is."""
        self._gains = PathGains(_as_paths(paths), self._seed, self._stream)

    def set_doppler(self, doppler: float) -> None:
        """The gains go on from where they are."""
        doppler = check.number("doppler", doppler, 0, MAX_DOPPLER)
        self._origin += self._doppler * self._elapsed
        self._doppler, self._elapsed = doppler, 0

    def _reset(self) -> None:
        self._stream += 1
        self.set_paths(self._gains.paths)
        self._past = np.zeros(MAX_TAPS, np.complex64)
        #: The outputs that have been left out at the start, to make up for the lead.
        self._origin, self._elapsed, self._dropped = 0.0, 0, 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        samples = np.concatenate([self._past, items])
        self._past = samples[len(items) :].copy()
        cycles = self._origin + self._doppler * np.arange(self._elapsed, self._elapsed + len(items))
        self._elapsed += len(items)
        early = min(max(self._gains.paths.lead - self._dropped, 0), len(items))
        self._dropped += early
        return _filtered(self._gains, samples, MAX_TAPS, cycles)[early:]

    def _flush(self) -> np.ndarray:
        owed = self._dropped
        return self._process(np.zeros(max(owed, self._gains.paths.lead), np.complex64))[:owed]


def faded(gains: PathGains, samples: np.ndarray, start: float, doppler: float) -> np.ndarray:
    """One burst, from the Doppler cycle `start` on, with the lead left in as a delay."""
    reach = len(gains.paths.weights)
    return _filtered(
        gains, np.pad(samples, (reach, 0)), reach, start + doppler * np.arange(len(samples))
    )


def _as_paths(paths: Multipath | ArrayLike) -> Multipath:
    is_ready = isinstance(paths, Multipath)
    return paths if is_ready else Multipath.of_taps(parse.taps("echoes", paths, MAX_TAPS))  # type: ignore


def _filtered(gains: PathGains, samples: np.ndarray, past: int, cycles: np.ndarray) -> np.ndarray:
    """The first `past` samples came before the first output."""
    output, start = np.empty(len(cycles), np.complex64), 0
    planes = np.array([samples.real, samples.imag])
    for times in gains.pages(cycles * _KNOTS_PER_CYCLE):
        first = int(times[0])
        knots, target = gains.taps(first, int(times[-1]) + 1), output[start : start + len(times)]
        _fade(planes, past + start - gains.delays, knots, times - first, target)
        start += len(times)
    return output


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
    planes: np.ndarray, firsts: np.ndarray, knots: np.ndarray, times: np.ndarray, faded: np.ndarray
) -> None:
    """`planes` has the real and the imaginary parts, so that the loop over samples is vector
    code.
    """
    real, imag, shares = (
        np.empty(_RUN, np.float32),
        np.empty(_RUN, np.float32),
        np.empty(_RUN, np.float32),
    )
    start = 0
    while start < len(times):
        knot, count = int(times[start]), 0
        while count < _RUN and start + count < len(times) and times[start + count] < knot + 1:
            real[count], imag[count], shares[count] = 0, 0, times[start + count] - knot
            count += 1
        for tap in range(len(firsts)):
            gain, slope = knots[knot, tap], knots[knot + 1, tap] - knots[knot, tap]
            x, y = planes[0, firsts[tap] + start :], planes[1, firsts[tap] + start :]
            for i in range(count):
                a, b = gain.real + slope.real * shares[i], gain.imag + slope.imag * shares[i]
                real[i] += x[i] * a - y[i] * b
                imag[i] += x[i] * b + y[i] * a
        for i in range(count):
            faded[start + i] = complex(real[i], imag[i])
        start += count
