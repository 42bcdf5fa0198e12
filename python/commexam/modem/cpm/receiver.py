"""The receiver of MSK and GMSK bursts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from math import ceil, log10

import numpy as np

from ... import framing
from ...dsp.fir import FirFilter
from ...dsp.interpolation import REACH, resampled
from ...dsp.mixer import shifted
from ...modulation import Pulse
from ...sync import adaptive, equalizers, preamble
from ...sync.burst import Band, BurstReceiver, Candidate, View
from ...sync.clock import clock_slack
from ...sync.frame import Frame
from ...sync.phase_loop import UNKNOWN
from ...sync.repetition import RepetitionDetector
from . import layout
from .sounding import FILTER, SEARCH, Sounder, Sounding
from .tracking import PhaseTrack, track

_BAND = 1.8  # in bit rates: the main lobe, and the skirts of the filter in front
_MAIN_LOBE = 0.6  # in bit rates, either way: it holds 99 % of the power
_SNR_FOR_DECISIONS = 2.0
_SIGNS = np.array([-1, 1], np.complex64)
_SURELY_A_PREAMBLE = 0.2  # of a window's power, at 2 samples per bit


@dataclass(frozen=True)
class _Burst:
    cut: Frame
    start: int
    end: int
    sounding: Sounding
    number: int
    length: int


class CpmReceiver(BurstReceiver[_Burst]):
    """Takes both modes, and is matched to the pulse of mode `number`.

    It works at the fewest samples per bit that hold the signal at any allowed offset.
    """

    def __init__(self, number: int, sps: int, max_offset: float) -> None:
        self._sps = sps
        self._rate = rate = min(sps, ceil(_BAND + 2 * max_offset * sps))
        front = None
        if rate < sps:  # a root-Nyquist filter leaves the noise white
            pulse = Pulse.rrc(sps, 0.2, 12)
            front = FirFilter(pulse.taps * rate**0.5, pulse.delay, up=rate, down=sps)
        self._sounder = _sounder(number, rate, max_offset * sps / rate)
        self._margin = FILTER * rate + REACH
        super().__init__(
            Band(_MAIN_LOBE / sps + max_offset, 0.5 / sps),
            lookback=self._margin + SEARCH * rate,
            lookahead=self._margin + (layout.LEAD + SEARCH) * rate,
            flush_padding=2 * layout.guard_bits(0) * sps,
            front=front,
            grid=len(layout.SEGMENT) * sps,
        )

    def _reset(self) -> None:
        super()._reset()
        self._detector = RepetitionDetector(len(layout.SEGMENT) * self._rate, doubtful=1.8)

    def _search(self, samples: np.ndarray) -> list[Candidate]:
        return self._detector.search(samples)

    def _acquire(self, view: View, start: int) -> _Burst | Frame | None:
        rate, length = self._rate, len(layout.PREAMBLE) * self._rate
        window = view.between(start - SEARCH * rate, start + length + SEARCH * rate)
        if (found := self._sounder.sound(window)) is None:
            return None
        lag, score, sounding = found
        start += lag - SEARCH * rate
        report = Frame(
            "bad_header",
            max(0, round((start + sounding.timing_error - rate) * self._sps / rate) + 1),
            snr_db=10 * log10(sounding.energy / sounding.noise_variance),
            frequency_offset=sounding.frequency * rate / self._sps,
            level_db=10 * log10(sounding.energy / self._sps + sounding.noise_variance),
        )
        end, is_sure = (
            start + layout.LEAD * rate + self._margin,
            score * rate > 2 * _SURELY_A_PREAMBLE,
        )
        lead = self._track(view, sounding, start, end, layout.LEAD)
        header = framing.read_header(lead.values[len(layout.PREAMBLE) :])
        if header is None and is_sure and _is_strong(sounding):
            again = next(
                self._by_decisions(view, sounding, start, end, layout.PREAMBLE, layout.LEAD)
            )
            header = framing.read_header(_llrs(again)[len(layout.PREAMBLE) :])
        if header is None or header[0] not in layout.NAMES:
            return report if is_sure else None
        number, length = header
        bits = layout.LEAD + layout.CODE.code_bits(length)
        end = start + (bits + clock_slack(bits)) * rate + self._margin
        report = replace(report, status="cut", mode=layout.NAMES[number])
        return _Burst(report, start, end, sounding, number, length)

    def _demodulate(self, view: View, burst: _Burst) -> Frame:
        bits = layout.LEAD + layout.CODE.code_bits(burst.length)
        found = self._track(view, burst.sounding, burst.start, burst.end, bits)
        known = layout.lead_bits(burst.number, burst.length)
        errors = found.values[FILTER : layout.LEAD] - (
            2.0 * known[FILTER:] - 1
        )  # The first are cut.
        evm = float(np.mean(errors**2)) ** 0.5
        payload = layout.CODE.decode(found.values[layout.LEAD :], burst.length)
        if payload is None and _is_strong(burst.sounding):
            for again in self._by_decisions(
                view, burst.sounding, burst.start, burst.end, known, bits
            ):
                payload = layout.CODE.decode(_llrs(again)[layout.LEAD :], burst.length)
                if payload is not None:
                    found = PhaseTrack(again.symbols.real.copy(), again.offset, -1e6 * again.drift)
                    evm = float(again.noise_variances.mean()) ** 0.5
                    break
        return replace(
            burst.cut,
            status="bad_payload" if payload is None else "ok",
            payload=payload or b"",
            evm=evm,
            frequency_offset=(burst.sounding.frequency * self._rate + found.frequency) / self._sps,
            # The loops run on decisions, so a failed frame's clock may be anything.
            clock_ppm=None if payload is None else found.clock_ppm,
            symbols=found.values[layout.LEAD :].view(np.complex64) * np.float32(0.5**0.5),
        )

    def _by_decisions(
        self, view: View, sounding: Sounding, start: int, end: int, known: np.ndarray, bits: int
    ) -> Iterator[adaptive.Equalized]:
        """With an equalizer that follows the channel. `known` are the first bits."""
        rate, first = self._rate, self._margin - adaptive.MARGIN * self._rate
        baseband = sounding.baseband(view.between(start - self._margin, end), 0)
        table = equalizers.matched_table(preamble.pulse(rate, 1.0))
        halves = resampled(baseband, first, rate / 2, 2 * (len(baseband) - first) // rate, table)
        symbols = np.pad(
            2 * known.astype("c8") - 1, (0, bits - len(known)), constant_values=UNKNOWN
        )
        # A quarter turn per bit makes the pseudo-symbols real.
        halves = shifted(halves, 1 / 8, 0.0, 0)
        for tuning in (adaptive.FOR_PHASE_NOISE, adaptive.FOR_FADING):
            yield adaptive.equalize(halves, symbols, _SIGNS, tuning)

    def _track(self, view: View, sounding: Sounding, start: int, end: int, bits: int) -> PhaseTrack:
        equalized = sounding.equalized(view.between(start - self._margin, end), -self._margin)
        return track(
            equalized, self._margin + sounding.timing_error, self._rate, bits, sounding.error
        )


def _is_strong(sounding: Sounding) -> bool:
    return sounding.energy > _SNR_FOR_DECISIONS * sounding.noise_variance


def _llrs(found: adaptive.Equalized) -> np.ndarray:
    return found.symbols.real * (2 / found.noise_variances)


@lru_cache(8)
def _sounder(number: int, rate: int, max_offset: float) -> Sounder:
    return Sounder(layout.waveform(number, 256), rate, max_offset)
