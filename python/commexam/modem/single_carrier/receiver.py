"""The single-carrier receiver."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ... import framing
from ..._items import look_up
from ...dsp.interpolation import resampled
from ...dsp.mixer import to_baseband
from ...equalization.feedback import DecisionLoop
from ...equalization.refinement import refined
from ...modulation import Constellation
from ...sync import adaptive, equalizers, tracking
from ...sync.acquisition import Lock, PreambleReceiver
from ...sync.burst import View
from ...sync.clock import clock_slack
from ...sync.frame import Frame
from ...sync.phase_loop import UNKNOWN
from ...sync.preamble import LEAD
from . import layout, mappings

_TURNS = 3
_LEAST_TO_FIT = 400  # symbols; with fewer, the second equalizer would fit the noise
# These are noise variances, for symbols of unit energy.
_HOPELESS_NOISE = 1e6
_NOISE_FOR_DECISIONS = 0.5  # With more, single symbols say too little about the carrier.


class _Plan(NamedTuple):
    """What a header says about its burst."""

    name: str
    mapping: mappings.PayloadMapping
    length: int
    #: The symbols from the preamble to the end of the payload.
    symbols: int
    #: The preamble, the header and the pilots.
    known: np.ndarray
    data_at: np.ndarray

    def with_unknown_data(self) -> np.ndarray:
        return layout.with_pilots(self.known[:LEAD], np.full(len(self.data_at), UNKNOWN))


class _Burst(NamedTuple):
    lock: Lock
    end: int
    plan: _Plan

    @property
    def cut(self) -> Frame:
        return replace(self.lock.report, status="cut", mode=self.plan.name)


class _Symbols(NamedTuple):
    """The equalized payload symbols, and what was measured on the way."""

    data: np.ndarray
    #: One figure, or one for each symbol.
    noise_variance: float | np.ndarray
    evm: float
    #: The carrier offset that the preamble left, in cycles per symbol.
    offset: float
    clock_ppm: float | None
    #: False where the channel changed during the burst.
    is_steady: bool


class SingleCarrierReceiver(PreambleReceiver[_Burst]):
    def __init__(self, sps: int, rolloff: float, max_offset: float, equalizer: str) -> None:
        super().__init__(sps, rolloff, max_offset, flush_padding=2 * layout.guard_symbols(0) * sps)
        self._fit_clock = tracking.ClockFit(self._sps, rolloff)
        self._equalizer = equalizer

    def _read_header(self, symbols: np.ndarray, lock: Lock) -> _Burst | None:
        header = framing.read_header(symbols.view(np.float32))
        if header is None or header[0] not in mappings.NAMES:
            return None
        plan = _plan(*header)
        end = lock.start + (plan.symbols + clock_slack(plan.symbols)) * self._sps + self._margin
        return _Burst(lock, end, plan)

    def _demodulate(self, view: View, burst: _Burst) -> Frame:
        lock, plan = burst.lock, burst.plan
        samples = view.between(lock.start - self._margin, burst.end)
        found, payload = self._by_pilots(burst, samples), None
        is_usable = found.evm**2 < _HOPELESS_NOISE
        if is_usable:
            payload = plan.mapping.decode(found.data, found.noise_variance, plan.length)
        if payload is None and is_usable and lock.channel.response is not None:
            payload = _by_iteration(plan, found)
        if payload is None and not found.is_steady:
            found = found._replace(clock_ppm=None)
            if lock.channel.noise_variance < _NOISE_FOR_DECISIONS * lock.channel.energy:
                for again in self._by_decisions(burst, samples):
                    payload = plan.mapping.decode(again.data, again.noise_variance, plan.length)
                    if payload is not None:
                        found, is_usable = again, True
                        break
        return Frame(
            "bad_payload" if payload is None else "ok",
            lock.report.sample,
            snr_db=lock.report.snr_db,
            level_db=lock.report.level_db,
            payload=payload or b"",
            mode=plan.name,
            evm=found.evm if is_usable else None,
            frequency_offset=(lock.frequency + found.offset / self._sps) / self._decimation,
            clock_ppm=found.clock_ppm,
            symbols=found.data,
        )

    def _by_pilots(self, burst: _Burst, samples: np.ndarray) -> _Symbols:
        """With the preamble's equalizer, and the gain and the timing that the pilots show."""
        lock, channel, plan, known = burst.lock, burst.lock.channel, burst.plan, burst.plan.known
        mixing = samples, lock.frequency, -self._margin, channel.dc
        equalized, table = lock.linear.for_resampling(*mixing)
        first, noise = (
            self._margin + lock.linear.timing_error,
            channel.noise_variance / channel.energy,
        )
        for wander in (tracking.STEADY_PHASE, tracking.NOISY_PHASE):
            timing = self._fit_clock(equalized, table, first, known, noise, wander)
            symbols = resampled(equalized, timing.first, timing.step, plan.symbols, table)
            carrier = tracking.fit_carrier(symbols, known, timing.turn)
            if carrier.is_steady or noise > _NOISE_FOR_DECISIONS:
                break

        # The MMSE equalizer steers the clock and the carrier, whichever gives the data.
        chosen = lock.linear
        if self._equalizer != "mmse" and channel.response is not None:
            chosen = equalizers.design(self._equalizer, channel, self._pulse)
            symbols = resampled(chosen(*mixing), timing.first, timing.step, plan.symbols)
        noise, lead_noise = tracking.remove_carrier(symbols, known, carrier)
        if chosen.feedback is not None:
            given = plan.with_unknown_data()
            symbols, _ = _decision_loop(plan.mapping.constellation)(
                symbols, chosen.feedback, known=given
            )
            noise = lead_noise = float(np.nanmean(abs(symbols - given) ** 2)) + 1e-9
        clock_ppm = (self._sps / timing.step - 1) * 1e6
        is_steady = carrier.is_steady and noise < 1.3 * lead_noise
        data = look_up(symbols, plan.data_at)
        return _Symbols(data, noise, noise**0.5, carrier.offset, clock_ppm, is_steady)

    def _by_decisions(self, burst: _Burst, samples: np.ndarray) -> Iterator[_Symbols]:
        """With an equalizer that follows the channel through the burst."""
        lock, channel, plan = burst.lock, burst.lock.channel, burst.plan
        baseband = to_baseband(samples, channel.dc, lock.frequency, channel.energy**-0.5, 0)
        first = self._margin - adaptive.MARGIN * self._sps
        count = 2 * (len(samples) - first) // self._sps
        halves = resampled(baseband, first, self._sps / 2, count, self._matched)
        known, points = plan.with_unknown_data(), plan.mapping.constellation.points
        for tuning in (adaptive.FOR_FADING, adaptive.FOR_PHASE_NOISE):
            found = adaptive.equalize(halves, known, points, tuning)
            data, variances = found.symbols[plan.data_at], found.noise_variances[plan.data_at]
            evm = float(variances.mean()) ** 0.5
            yield _Symbols(data, variances, evm, found.offset, -1e6 * found.drift, is_steady=False)


def _by_iteration(plan: _Plan, found: _Symbols) -> bytes | None:
    """Across multipath, the decoder and a second equalizer take turns."""
    mapping, data, noise = plan.mapping, found.data, float(np.mean(found.noise_variance))
    if not isinstance(mapping, mappings.BitInterleaved) or len(data) < _LEAST_TO_FIT:
        return None
    heard, decided = (layout.with_pilots(plan.known[:LEAD], data) for _ in range(2))
    for _ in range(_TURNS):
        if (guess := mapping.likeliest(data, noise, plan.length)) is None:
            return None
        decided[plan.data_at] = guess
        symbols, noise = refined(heard[LEAD:], decided[LEAD:])
        data = symbols[plan.data_at - LEAD]
        if (payload := mapping.decode(data, noise, plan.length)) is not None:
            return payload
    return None


@lru_cache(16)
def _plan(number: int, length: int) -> _Plan:
    mapping = mappings.mapping(number)
    body = layout.body(mapping.symbols(length))
    known = np.concatenate([layout.lead_symbols(number, length), body.pilots])
    return _Plan(mappings.NAMES[number], mapping, length, LEAD + body.length, known, body.data_at)


@cache
def _decision_loop(constellation: Constellation) -> DecisionLoop:
    return DecisionLoop(constellation.points)
