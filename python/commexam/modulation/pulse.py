"""Pulse shapes."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from ..dsp.linear_algebra import inner
from ..text import parse
from . import shaping

MAX_TAPS = 1 << 16
MAX_SPS = 256
_SPANS = range(6, 130, 2)
_ENOUGH_ISI = 10**-4.5
_ENOUGH_TAIL = 1e-6


class Pulse(Design):
    """A sampled pulse, sent once every `sps` samples.

    Args:
        taps: up to 65536 real or complex numbers, or text.
        sps: samples per symbol, 1 to 65536.
        delay: the tap that lies at the symbol's own time. By default it is the middle one, or
            the first if the pulse lasts one symbol or less.
        normalize: scale the taps to unit energy.

    >>> Pulse.rectangular(4).shape([1, -1]).real.tolist()
    [0.5, 0.5, 0.5, 0.5, -0.5, -0.5, -0.5, -0.5]
    """

    taps: np.ndarray
    sps: int
    delay: int
    _caption = "{0.taps.size} taps"

    def __init__(
        self, taps: ArrayLike, sps: int, delay: int | None = None, normalize: bool = True
    ) -> None:
        values = parse.taps("taps", taps, MAX_TAPS)
        values = values if values.imag.any() else values.real
        sps = check.integer("sps", sps, 1, MAX_TAPS)
        if delay is None:
            delay = (len(values) - 1) // 2 if len(values) > sps else 0
        self._define(
            taps=check.frozen(values / np.linalg.norm(values) if normalize else values),
            sps=sps,
            delay=check.integer("delay", delay, 0, len(values) - 1),
        )

    @classmethod
    def rrc(cls, sps: int, rolloff: float, span: int | None = None) -> Pulse:
        """The root-raised cosine, `span` symbols long.

        By default it is just long enough that a matched pair leaves ISI below -45 dB, and at
        most 128 symbols, which is too few for that below a roll-off of 0.02.
        """
        return cls._truncated(
            root_raised_cosine, sps, rolloff, span, lambda pulse: pulse.matched_isi < _ENOUGH_ISI
        )

    @classmethod
    def raised_cosine(cls, sps: int, rolloff: float, span: int | None = None) -> Pulse:
        """The raised cosine, which is free of ISI without a matched filter."""
        return cls._truncated(
            raised_cosine,
            sps,
            rolloff,
            span,
            lambda pulse: np.sum(pulse.taps[: 2 * pulse.sps] ** 2) < _ENOUGH_TAIL,
        )

    @classmethod
    def rectangular(cls, sps: int) -> Pulse:
        sps = check.integer("sps", sps, 1, MAX_TAPS)
        return cls(np.ones(sps), sps)

    @cached_property
    def matched_isi(self) -> float:
        """The power of the ISI after a matched filter, over that of the wanted symbol."""
        lags = range(0, len(self.taps), self.sps)
        power = abs(np.array([inner(self.taps[: -k or None], self.taps[k:]) for k in lags])) ** 2
        return float(2 * power[1:].sum() / power[0])

    def shape(self, symbols: ArrayLike) -> np.ndarray:
        """`sps` samples for each symbol; tap `delay` of symbol n falls on sample n sps."""
        return shaping.shaper(self)(symbols)

    def match(self, samples: ArrayLike, decimate: bool = True) -> np.ndarray:
        """The output of the matched filter at each symbol's time, or else at every sample."""
        return shaping.matched_filter(self, decimate)(samples)

    @classmethod
    def _truncated(
        cls,
        shape: Callable[[np.ndarray, float], np.ndarray],
        sps: int,
        rolloff: float,
        span: int | None,
        is_enough: Callable[[Pulse], bool],
    ) -> Pulse:
        sps = check.integer("sps", sps, 2, MAX_SPS)
        rolloff = check.number("rolloff", rolloff, 0, 1)
        for symbols in _SPANS if span is None else [check.integer("span", span, 2, 255)]:
            half = symbols * sps // 2
            pulse = cls(shape(np.arange(-half, half + 1) / sps, rolloff), sps)
            if is_enough(pulse):
                break
        return pulse


def root_raised_cosine(times: np.ndarray, rolloff: float) -> np.ndarray:
    """At `times` in symbols. Written as three sincs, it has no singular points."""
    angle, reach = np.pi * times, rolloff * times
    edges = np.cos(angle + np.pi / 4) * np.sinc(reach + 0.25)
    edges += np.cos(angle - np.pi / 4) * np.sinc(reach - 0.25)
    return (1 - rolloff) * np.sinc(times - reach) + rolloff * edges


def raised_cosine(times: np.ndarray, rolloff: float) -> np.ndarray:
    reach = rolloff * times
    return np.sinc(times) * np.pi / 4 * (np.sinc(reach + 0.5) + np.sinc(reach - 0.5))
