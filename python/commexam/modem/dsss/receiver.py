"""The spread-spectrum receiver."""

from dataclasses import dataclass, replace
from math import ceil, log10

import numpy as np

from ... import framing
from ...dsp.fir import filtered
from ...dsp.interpolation import resampled
from ...dsp.linear_algebra import inner
from ...dsp.mixer import shifted
from ...modulation import Pulse
from ...spreading.rake import Correlator
from ...spreading.tracking import TrackingRake
from ...sync.burst import Band, BurstReceiver, Candidate, View
from ...sync.clock import MAX_CLOCK_ERROR
from ...sync.frame import Frame
from . import layout
from .acquisition import SEARCH, Despreader
from .detector import Detector
from .layout import CODE, HEADER_SYMBOLS, PERIOD, PILOT_SPACING, PREAMBLE, SAMPLES_PER_CHIP

_DELAY_SPREAD = 15  # chips before and after the preamble's strongest path
_FINGERS = 6
#: In pilots, tried in turn: the first loses least to noise, the last follows the fastest fading.
_MEMORIES = (48, 12, 4)
_MARGIN = PERIOD  # samples around a burst that its multipath and the filters reach
_WORTH_READING = 0.12  # scores of `Location`; the weakest preamble that is detected has 0.4
_SURELY_A_PREAMBLE = 0.3
_PILOT_LAG = 8
_CLIP = 6  # times the median size of a sample


@dataclass(frozen=True)
class _Burst:
    cut: Frame
    time: float
    frequency: float
    length: int
    end: int


class DsssReceiver(BurstReceiver[_Burst]):
    """Brings a burst to one sample per chip; the tracking RAKE does the rest."""

    def __init__(self, pulse: Pulse, rolloff: float, max_offset: float) -> None:
        self._pulse, self._despreader = pulse, Despreader(pulse, max_offset)
        self._correlator = Correlator(CODE.chips)
        super().__init__(
            Band((1 + rolloff) / (2 * SAMPLES_PER_CHIP) + max_offset, 1 / SAMPLES_PER_CHIP),
            lookback=SEARCH + _MARGIN,
            lookahead=_end(SEARCH + 1, layout.body_length(None)),
            flush_padding=layout.guard_length(0) * PERIOD,
        )

    def _reset(self) -> None:
        super()._reset()
        self._detector = Detector(self._despreader)

    def _search(self, samples: np.ndarray) -> list[Candidate]:
        return list(map(Candidate, self._detector.search(samples)))

    def _acquire(self, view: View, start: int) -> _Burst | Frame | None:
        window = view.between(start - SEARCH, start + SEARCH + len(PREAMBLE) * PERIOD + _MARGIN)
        window, power = _levelled(window)
        time, frequency, score = self._despreader.locate(window)
        if not score > _WORTH_READING:
            return None
        time += start - SEARCH
        report = Frame(
            "bad_header",
            max(0, round(time - self._pulse.delay)),
            snr_db=10 * log10(score / max(1 - score, 1e-6)),
            frequency_offset=frequency,
            level_db=10 * log10(power),
        )
        body = layout.body_length(None)
        chips = self._chips(self._baseband(view, time, frequency, body), time, body, 0.0)
        for memory in _MEMORIES[1:]:
            header = framing.read_header(self._combined(chips, body, memory).view(np.float32))
            if header is not None and header[0] == layout.NUMBER:
                report = replace(report, status="cut", mode=layout.NAME)
                end = _end(time, layout.body_length(header[1]))
                return _Burst(report, time, frequency, header[1], end)
        return report if score > _SURELY_A_PREAMBLE else None

    def _demodulate(self, view: View, burst: _Burst) -> Frame:
        body = layout.body_length(burst.length)
        baseband = self._baseband(view, burst.time, burst.frequency, body)
        clock_error = self._despreader.clock_error(baseband)
        chips = self._chips(baseband, burst.time, body, clock_error)
        offset = self._offset_left(chips)
        chips = shifted(chips, -offset, 0.0, 0)
        for memory in _MEMORIES:
            symbols = self._combined(chips, body, memory)
            llrs = symbols[HEADER_SYMBOLS:].view(np.float32)
            if (payload := layout.PAYLOAD_CODE.decode(llrs, burst.length)) is not None:
                break
        sent = (
            layout.header_symbols(burst.length) if payload is None else layout.data_symbols(payload)
        )
        symbols /= np.float32(abs(np.mean(symbols[: len(sent)] * sent.conj())) + 1e-20)
        evm = max(float(np.mean(abs(symbols[: len(sent)] - sent).astype(float) ** 2)) ** 0.5, 1e-6)
        return replace(
            burst.cut,
            status="bad_payload" if payload is None else "ok",
            payload=payload or b"",
            snr_db=-20 * log10(evm),
            evm=evm,
            frequency_offset=burst.frequency + offset / SAMPLES_PER_CHIP,
            clock_ppm=(1 / (1 + clock_error) - 1) * 1e6,
            symbols=symbols[HEADER_SYMBOLS:],
        )

    def _baseband(self, view: View, time: float, frequency: float, body: int) -> np.ndarray:
        """A burst without its DC and its carrier, from `_MARGIN` samples before `time`."""
        samples, _ = _levelled(view.between(int(time // 1) - _MARGIN, _end(time, body)))
        return shifted(samples, -frequency, 0.0, 0)

    def _chips(
        self, baseband: np.ndarray, time: float, body: int, clock_error: float
    ) -> np.ndarray:
        """Those after the preamble, with the strongest path at a delay of `_DELAY_SPREAD`."""
        step, half = SAMPLES_PER_CHIP * (1 + clock_error), len(PREAMBLE) * CODE.length / 2
        first = _MARGIN + time % 1 + half * SAMPLES_PER_CHIP + (half - _DELAY_SPREAD) * step
        matched = filtered(baseband, self._pulse.taps, self._pulse.delay)
        return resampled(matched, first, step, body * CODE.length + 2 * _DELAY_SPREAD)

    def _offset_left(self, chips: np.ndarray) -> float:
        """In cycles per chip, from the pilots: the middle of the spectrum of a fading path."""
        period = (PILOT_SPACING + 1) * CODE.length
        pilots = self._correlator.fingers(
            chips, np.arange(_DELAY_SPREAD, len(chips) - period, period)
        )
        turn = inner(pilots[:-_PILOT_LAG], pilots[_PILOT_LAG:])
        return float(np.angle(turn)) / (2 * np.pi * _PILOT_LAG * period)

    @staticmethod
    def _combined(chips: np.ndarray, body: int, memory: int) -> np.ndarray:
        """The symbols without pilots, each weighted by the power of its paths."""
        rake = TrackingRake(
            CODE.chips, PILOT_SPACING, 2 * _DELAY_SPREAD, _FINGERS, memory, normalize=False
        )
        return rake(chips)[: rake.output_index(body * CODE.length)]


def _end(time: float, body: int) -> int:
    """The samples that the stream needs for a burst whose first chip comes at `time`."""
    return ceil(time + (len(PREAMBLE) + body) * PERIOD * (1 + MAX_CLOCK_ERROR)) + _MARGIN


def _levelled(samples: np.ndarray) -> tuple[np.ndarray, float]:
    """Without DC and at a power of 1, so that no product overflows; and the power before.

    Clipping does a spread signal little harm, and keeps a click from outweighing a whole burst.
    """
    few = samples[:: len(samples) // 500 | 1]
    middle = np.complex64(complex(np.median(few.real), np.median(few.imag)))
    levelled = samples - middle
    parts = levelled.view(np.float32)
    if limit := _CLIP * float(np.median(abs(few - middle))):
        parts.clip(-limit, limit, out=parts)
    levelled -= levelled.mean()
    power = float(np.einsum("i,i->", parts, parts, dtype=float)) / len(samples) + 1e-60
    parts *= np.float32(power**-0.5)
    return levelled, power
