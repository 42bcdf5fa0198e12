"""Frequency shifts and resampling between a device or a recording and the modem."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, exp, log10

import numpy as np
from numpy.typing import ArrayLike

from .._streaming import Cascade, Processor
from ..dsp.clock import SampleClock
from ..dsp.fir import FirFilter
from ..dsp.limiter import count_beyond, count_on_rails
from ..dsp.mixer import Mixer
from ..text.units import spelled

MAX_RATIO = 1000
HARMFUL_CLIPPING = 0.002  # of all samples, the pauses between bursts included
_HALF_LENGTH = 14  # in periods of the lower rate: flat to 0.42 of it, and 60 dB down from 0.58
_FULL_SCALE = 0.98  # the largest value of 8 bits is 0.992
_EXCERPT = 1 << 18
_DC_BLOCK = 1 << 12
_DC_MEMORY = 1 << 16


def down_converter(meter: Meter, rate: float, shift: float, modem_rate: float) -> Processor:
    """For a signal that lies `shift` above 0 Hz at `rate`. `meter` measures the input."""
    # The modem removes DC, but only where it has not been shifted.
    moving = [_DcBlocker(), Mixer(-shift / rate)] if shift else []
    return _Metered(meter, *moving, *_resampling(rate, modem_rate))


def up_converter(modem_rate: float, shift: float, rate: float) -> Processor | None:
    """None if there is nothing to do."""
    stages = [*_resampling(modem_rate, rate), *([Mixer(shift / rate)] if shift else [])]
    return Cascade(*stages) if stages else None


class Meter(Processor):
    """Passes samples on, and measures them. Levels are without DC, in dB relative to 1."""

    def __init__(self, bounded: bool) -> None:
        self._bounded = bounded
        self.samples = self.clipped = self.not_finite = 0
        self.level_db = self.loudest_db = -200.0
        #: The start of the loudest chunk, from which advice is drawn.
        self.excerpt = np.empty(0, np.complex64)
        self._excerpt_energy = 0.0
        super().__init__(np.complex64, np.complex64, 1)

    def _process(self, items: np.ndarray) -> np.ndarray:
        self.samples += len(items)
        at_full_scale = count_beyond(items, _FULL_SCALE) if self._bounded else 0
        self.clipped += at_full_scale or count_on_rails(items)
        if len(items) > 1:
            varying = (items - items.mean()).view(np.float32)
            power = float(np.einsum("i,i", varying, varying)) / len(items)
            self.level_db = 10 * log10(min(max(power, 1e-20), 1e30))
            self.loudest_db = max(self.loudest_db, self.level_db)
            if (energy := power * min(len(items), _EXCERPT)) > 1.1 * self._excerpt_energy:
                self._excerpt_energy, self.excerpt = energy, items[:_EXCERPT].copy()
        return items


class _Metered(Cascade):
    """A chain that counts NaN and infinity for its meter, before they are replaced."""

    def __init__(self, meter: Meter, *stages: Processor) -> None:
        self._meter = meter
        super().__init__(meter, *stages)

    def process(self, items: ArrayLike) -> np.ndarray:
        samples = np.ascontiguousarray(items, np.complex64)
        if not np.isfinite(samples.view(np.float32)).all():
            self._meter.not_finite += int(np.count_nonzero(~np.isfinite(samples)))
        return super().process(samples)


class _DcBlocker(Processor):
    """Subtracts from each block an exponentially weighted mean of the blocks before it."""

    def __init__(self) -> None:
        super().__init__(np.complex64, np.complex64, 1)

    def _reset(self) -> None:
        self._dc, self._sum, self._weight, self._taken = 0j, 0j, 0.0, 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        result = items.copy()
        for part in np.split(result, range(-self._taken % _DC_BLOCK, len(items), _DC_BLOCK)):
            self._sum += complex(part.sum())
            part -= np.complex64(self._dc)
            self._taken += len(part)
            if len(part) and not self._taken % _DC_BLOCK:
                self._weight = self._weight * exp(-_DC_BLOCK / _DC_MEMORY) + 1
                self._dc += (self._sum / _DC_BLOCK - self._dc) / self._weight
                self._sum = 0j
        return result


def _resampling(old: float, new: float) -> list[Processor]:
    """One filter for a simple ratio. Others are filtered to a higher rate, then interpolated."""
    if not 1 / MAX_RATIO <= new / old <= MAX_RATIO:
        rates = f"{spelled(old, 'S/s')} and {spelled(new, 'S/s')}"
        raise ValueError(f"the rates must be within a factor of {MAX_RATIO}; not {rates}")
    ratio = Fraction(new / old).limit_denominator(MAX_RATIO)
    lower = min(old, new)
    if abs(ratio * old / new - 1) < 1e-9 and min(ratio.numerator, ratio.denominator) <= 5:
        up, down = ratio.numerator, ratio.denominator
        return [] if ratio == 1 else [_low_pass(up, down, old * up / lower)]
    up, down = (2, 1) if old < 1.3 * lower else (1, int(old / (1.3 * lower)))
    step = old * up / down / new
    return [_low_pass(up, down, old * up / lower), SampleClock((step - 1) * 1e6, 0)]


def _low_pass(up: int, down: int, period: float) -> FirFilter:
    half = ceil(_HALF_LENGTH * period)
    taps = np.sinc(np.arange(-half, half + 1) / period) * np.kaiser(2 * half + 1, 6.5)
    return FirFilter(taps * up / taps.sum(), half, up, down)
