"""Finds the frames of a stream and tracks each of them, on the packet modem's synchroniser."""

from dataclasses import dataclass, field
from math import log10, pi
from typing import Any

import numpy as np

from ..dsp.linear_algebra import inner
from ..dsp.mixer import to_baseband
from ..sync.acquisition import Lock, PreambleReceiver
from ..sync.block_tracking import BlockTracker, Track
from ..sync.burst import View
from ..sync.frame import Frame
from ..sync.sampling import SampledBurst
from .header import HEADER_SYMBOLS, StreamHeader, read_header
from .layout import LEAD, LEAD_GAIN, clock_slack, guard_symbols, layout_of

_LEAST_REACH, _MOST_REACH = 8, 32  # symbols
_PULSE_TAIL = 8  # symbols
_LINE = 14  # times the mean of a periodogram; noise exceeds that in one header of 5000
_LEAST_SPUR = 0.005  # of the header's power


@dataclass(frozen=True, kw_only=True)
class TrackedFrame(Frame):
    header: StreamHeader
    #: The symbol at each place of the layout's training.
    known: np.ndarray = field(repr=False, compare=False)
    track: Track = field(repr=False, compare=False)


@dataclass(frozen=True)
class _Burst:
    cut: Frame
    end: int
    lock: Lock
    header: StreamHeader
    header_symbols: np.ndarray


class StreamSynchronizer(PreambleReceiver[_Burst]):
    """Gives a `TrackedFrame` for each sound header. It keeps nothing from frame to frame."""

    def __init__(self, sps: int, rolloff: float, max_offset: float) -> None:
        padding = 2 * guard_symbols(0) * sps
        super().__init__(sps, rolloff, max_offset, padding, header_symbols=HEADER_SYMBOLS)
        self._rolloff = rolloff

    def _read_header(self, symbols: np.ndarray, lock: Lock) -> _Burst | None:
        if (header := read_header(symbols)) is None:
            return None
        count = layout_of(header).training.length
        end = lock.start + (count + clock_slack(count) + _PULSE_TAIL) * self._sps
        return _Burst(lock.report, end, lock, header, symbols)

    def _demodulate(self, view: View, burst: _Burst) -> Frame:
        return self._cut(view, burst, burst.end)

    def _cut(self, view: View, burst: _Burst, stop: int) -> Frame:
        """The tracker finds out for itself which part of the frame is missing."""
        lock, layout, sps = burst.lock, layout_of(burst.header), self._sps
        samples = view.between(lock.start - self._margin, min(stop, burst.end))
        # The preamble's gain includes that of the lead.
        gain = float(LEAD_GAIN) / lock.channel.gain
        baseband = to_baseband(samples, lock.channel.dc, lock.frequency, gain, -self._margin)
        known = layout.known(burst.header)
        first, dc_turn = self._margin + lock.channel.fraction, -2 * pi * lock.frequency
        reach = min(max(burst.header.training_len, _LEAST_REACH), _MOST_REACH)
        signal = SampledBurst(baseband, self._matched, sps, float(first), dc_turn)
        track = BlockTracker(signal, self._rolloff, layout.training, known, reach).track()
        some = baseband[::61]
        power = float(inner(some, some).real) / len(some) / abs(gain) ** 2
        fades = track.responses is not None and len(track.responses) > 1
        figures: dict[str, Any] = vars(lock.report) | {
            "status": "ok" if track.sound.all() else "cut",
            "frequency_offset": (lock.frequency + track.frequency / sps) / self._decimation,
            # Paths that fade and rise look like a drifting clock.
            "clock_ppm": None if fades else -1e6 * track.drift / (1 + track.drift),
            "level_db": 10 * log10(power / self._decimation + 1e-300),
        }
        if _has_spur(burst.header_symbols - known[LEAD - HEADER_SYMBOLS : LEAD] / LEAD_GAIN):
            figures["impairment"] = "interference"
        return TrackedFrame(**figures, header=burst.header, known=known, track=track)


def _has_spur(errors: np.ndarray) -> bool:
    """The header's errors hold no signal, so they show a spur that is too weak for the screen."""
    powers = abs(np.fft.fft(errors, 512)) ** 2
    return bool(powers.max() > max(_LINE * powers.mean(), _LEAST_SPUR * len(errors) ** 2 / 2))
