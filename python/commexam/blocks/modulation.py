"""Blocks between bits, symbols and samples."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._streaming import FrameProcessor, Processor
from ..dsp.fir import FirFilter
from ..modulation import shaping
from ..modulation.constellation import METHODS, Constellation, as_constellation
from ..modulation.pulse import Pulse
from ._base import StreamBlock
from ._noise import NoiseWeighted

__all__ = [
    "demapper",
    "mapper",
    "matched_filter",
    "pulse_shaper",
    "rrc_matched_filter",
    "rrc_shaper",
    "soft_demapper",
    "symbol_posteriors",
]

_SYMBOL = (1, np.complex64)


class mapper(StreamBlock):
    """Bits to symbols. A partial last label is completed with zeros."""

    def __init__(self, constellation: Constellation | str) -> None:
        points = as_constellation(constellation)
        super().__init__(FrameProcessor(points.map, (points.bits_per_symbol, np.uint8), _SYMBOL))


class demapper(StreamBlock):
    """Symbols to the bits of the nearest points."""

    def __init__(self, constellation: Constellation | str) -> None:
        points = as_constellation(constellation)
        super().__init__(FrameProcessor(points.demap, _SYMBOL, (points.bits_per_symbol, np.uint8)))


class soft_demapper(NoiseWeighted):
    """Symbols to soft bits, as `Constellation.soft_demap` gives them."""

    def __init__(
        self,
        constellation: Constellation | str,
        noise_variance: float,
        method: str = "exact",
        priors: ArrayLike | None = None,
    ) -> None:
        points = as_constellation(constellation)
        demap = points._demapper_with(priors)
        exact = check.choice("method", method, METHODS) == "exact"
        soft_bits = points.bits_per_symbol, np.float32

        def build(n0: Callable[[], float]) -> Processor:
            return FrameProcessor(lambda y: demap(y, n0(), exact), _SYMBOL, soft_bits)

        super().__init__(build, noise_variance)


class symbol_posteriors(NoiseWeighted):
    """Each symbol to a vector: the probability of each point, in the order of `points`."""

    def __init__(
        self,
        constellation: Constellation | str,
        noise_variance: float,
        priors: ArrayLike | None = None,
    ) -> None:
        points = as_constellation(constellation)
        weights = None if priors is None else points._checked_priors(priors)

        def build(n0: Callable[[], float]) -> Processor:
            return FrameProcessor(
                lambda y: points.posteriors(y, n0(), weights).astype(np.float32),
                _SYMBOL,
                (points.order, np.float32),
            )

        super().__init__(build, noise_variance, vector=points.order)


class pulse_shaper(StreamBlock):
    """Each symbol to `sps` samples. Symbol n has its own time at sample n sps."""

    def __init__(self, pulse: Pulse) -> None:
        self._filter = shaping.shaper(check.instance("pulse", pulse, Pulse))
        super().__init__(self._filter)


class matched_filter(StreamBlock):
    """Samples to symbols, one for each `sps` begun; or without `decimate`, to filtered samples."""

    def __init__(self, pulse: Pulse, decimate: bool = True) -> None:
        check.instance("pulse", pulse, Pulse)
        self._filter = (
            shaping.MatchedFilter(pulse) if decimate else FirFilter(*shaping.matched_taps(pulse))
        )
        super().__init__(self._filter)


class rrc_shaper(pulse_shaper):
    """`pulse_shaper` with `Pulse.rrc`."""

    def __init__(self, sps: int, rolloff: float, span: int | None = None) -> None:
        super().__init__(Pulse.rrc(sps, rolloff, span))
        self._sps, self._span = sps, span

    def set_rolloff(self, rolloff: float) -> None:
        pulse = Pulse.rrc(self._sps, rolloff, self._span)
        with self._lock:
            self._filter.set_taps(pulse.taps, pulse.delay)


class rrc_matched_filter(matched_filter):
    """`matched_filter` with `Pulse.rrc`."""

    def __init__(
        self, sps: int, rolloff: float, span: int | None = None, decimate: bool = True
    ) -> None:
        super().__init__(Pulse.rrc(sps, rolloff, span), decimate)
        self._sps, self._span = sps, span

    def set_rolloff(self, rolloff: float) -> None:
        pulse = Pulse.rrc(self._sps, rolloff, self._span)
        with self._lock:
            if isinstance(self._filter, shaping.MatchedFilter):
                self._filter.set_pulse(pulse)
            else:
                self._filter.set_taps(*shaping.matched_taps(pulse))
