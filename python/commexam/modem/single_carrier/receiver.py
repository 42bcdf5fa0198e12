"""The single-carrier receiver."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from math import ceil, log10

import numpy as np

from ...dsp.fir import FirFilter
from ...dsp.interpolation import resampled
from ...equalization.feedback import DecisionLoop
from ...modulation import Pulse
from .. import framing
from ..burst import BurstReceiver
from ..frame import Frame
from ..repetition import RepetitionDetector
from . import equalizers, layout, schemes, tracking
from .estimator import Estimate, Estimator
from .locator import SEARCH, Locator

_MARGIN = 16  # symbols around a burst that its pulses, echoes and equalizer reach
_USABLE_BAND = 0.74  # of the sample rate, for interpolation
_WORTH_READING = 0.1  # of a window's power, at 2 samples a symbol
_SURELY_A_PREAMBLE = 0.2
_HOPELESS_NOISE = 1e6  # times the symbols' energy
# Near 0 dB the preamble leaves the carrier so uncertain that other guesses are worth a try.
_HEADER_TURNS = np.exp(
    1j * np.outer([0, 2e-3, -2e-3], np.arange(layout.HEADER_SYMBOLS) + len(layout.PREAMBLE) / 2)
).astype(np.complex64)


@dataclass(frozen=True)
class _Burst:
    cut: Frame
    start: int
    end: int
    frequency: float
    channel: Estimate
    linear: equalizers.Filter
    number: int
    length: int


class SingleCarrierReceiver(BurstReceiver[_Burst]):
    """Works at the fewest samples a symbol that hold the signal at any allowed offset."""

    def __init__(self, sps: int, rolloff: float, max_offset: float, equalizer: str) -> None:
        self._sps = min(sps, ceil((1 + rolloff) / _USABLE_BAND + 2 * max_offset * sps))
        self._decimation = sps / self._sps
        front = _low_pass(sps, self._sps) if sps > self._sps else None
        self._pulse = layout.pulse(self._sps, rolloff)
        self._locator = Locator(self._pulse, max_offset * self._decimation)
        self._estimator = _estimator(self._pulse)
        self._fit_clock = tracking.ClockFit(self._sps, rolloff)
        self._equalizer = equalizer
        self._margin = _MARGIN * self._sps
        super().__init__(
            lookback=self._margin + SEARCH * self._sps + self._pulse.delay,
            lookahead=self._margin + (layout.LEAD + SEARCH) * self._sps,
            patience=2 * layout.guard_symbols(0) * sps,
            front=front,
        )

    def _reset(self) -> None:
        super()._reset()
        self._detector = RepetitionDetector(len(layout.SEGMENT) * self._sps)

    def _search(self, samples: np.ndarray) -> list[int]:
        return self._detector.search(samples)

    def _acquire(self, start: int) -> _Burst | Frame | None:
        first, last = self._locator.window(start)
        found = self._locator.locate(self._samples(first, last))
        if not found.score > _WORTH_READING * 2 / self._sps:
            return None
        start, sps = first + found.sample, self._sps
        samples = self._samples(start - self._margin, start + layout.LEAD * sps + self._margin)
        training = samples[self._margin :][: self._estimator.training]
        channel = self._estimator.estimate(training, found.frequency)
        if not channel.energy > 1e-60:
            return None
        linear = equalizers.design("mmse", channel, self._pulse)
        report = Frame(
            "bad_header",
            max(0, round((start - self._pulse.delay) * self._decimation)),
            snr_db=10 * log10(channel.energy / channel.noise_variance),
            frequency_offset=found.frequency / self._decimation,
            level_db=10 * log10((channel.energy / sps + channel.noise_variance) / self._decimation),
        )

        equalized = linear(samples - np.complex64(channel.dc), found.frequency, -self._margin)
        header_time = self._margin + linear.lateness + len(layout.PREAMBLE) * sps
        header = _read_header(resampled(equalized, header_time, sps, layout.HEADER_SYMBOLS))
        if header is None:
            return report if found.score > _SURELY_A_PREAMBLE else None
        number, length = header
        symbols = layout.LEAD + layout.body(schemes.scheme(number).symbols(length)).length
        end = start + (symbols + symbols // 8000) * sps + self._margin
        report = replace(report, status="cut", mode=schemes.NAMES[number])
        return _Burst(report, start, end, found.frequency, channel, linear, number, length)

    def _demodulate(self, burst: _Burst) -> Frame:
        scheme = schemes.scheme(burst.number)
        body = layout.body(scheme.symbols(burst.length))
        known = np.concatenate([layout.lead_symbols(burst.number, burst.length), body.pilots])
        channel, filters = burst.channel, [burst.linear]
        if self._equalizer != "mmse" and channel.response is not None:
            filters.append(equalizers.design(self._equalizer, channel, self._pulse))

        # The MMSE equalizer steers the clock and the carrier, whichever gives the data.
        samples = self._samples(burst.start - self._margin, burst.end) - np.complex64(channel.dc)
        outputs = [apply(samples, burst.frequency, -self._margin) for apply in filters]
        first, step = self._fit_clock(
            outputs[0],
            self._margin + burst.linear.lateness,
            body.known_at,
            known,
            channel.noise_variance / channel.energy,
        )
        rows = np.array([resampled(row, first, step, layout.LEAD + body.length) for row in outputs])
        offset, noise = tracking.remove_carrier(rows, body.known_at, known)
        symbols = rows[-1]
        if (feedback := filters[-1].feedback) is not None:
            given = np.full(len(symbols), np.nan, np.complex64)
            given[body.known_at] = known
            symbols, _ = _decision_loop(burst.number)(symbols, feedback, known=given)
        if len(filters) > 1:
            noise = max(float(np.mean(abs(symbols[body.known_at] - known) ** 2)), 1e-9)

        data = symbols.take(body.data_at)
        payload = scheme.decode(data, noise, burst.length) if noise < _HOPELESS_NOISE else None
        return replace(
            burst.cut,
            status="bad_payload" if payload is None else "ok",
            payload=payload or b"",
            evm=noise**0.5 if noise < _HOPELESS_NOISE else None,
            frequency_offset=(burst.frequency + offset / self._sps) / self._decimation,
            clock_ppm=(self._sps / step - 1) * 1e6,
            symbols=data,
        )


def _read_header(symbols: np.ndarray) -> tuple[int, int] | None:
    for turn in _HEADER_TURNS:
        header = framing.read_header((symbols * turn).view(np.float32))
        if header is not None and header[0] in schemes.NAMES:
            return header
    return None


def _low_pass(sps: int, kept: int) -> FirFilter:
    """From `sps` samples a symbol to `kept`, with the energy of a symbol unchanged."""
    half = 8 * sps
    taps = np.sinc(np.arange(-half, half + 1) / sps) * np.kaiser(2 * half + 1, 6)
    return FirFilter(taps * (kept * sps) ** 0.5 / taps.sum(), half, up=kept, down=sps)


@lru_cache(8)
def _estimator(pulse: Pulse) -> Estimator:
    return Estimator(pulse)


@cache
def _decision_loop(number: int) -> DecisionLoop:
    return DecisionLoop(schemes.scheme(number).constellation.points)
