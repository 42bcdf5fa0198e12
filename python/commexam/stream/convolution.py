"""The symbols of tracked frames with their multipath left in, for an equalizer that follows."""

from typing import NamedTuple

import numpy as np

from ..dsp.interpolation import resampled
from ..dsp.linear_algebra import inner
from ..sync import multipath
from .layout import Segments
from .payload import SINGLE_TAP, StreamPayload, equalized
from .responses import matching_timing, mean_energy, strongest_timing, symbol_taps
from .segments import convolved_segments, kept_taps, of_segments
from .synchronizer import TrackedFrame

_TIMING_STEP = 1 / 32  # symbols; the timing moves no further from one frame to the next


class _Continuity(NamedTuple):
    """What one frame hands to the next, so that the output stays one convolution."""

    #: The last response, at the timing and the phase of the output.
    response: np.ndarray
    #: The index of the first tap given, among those of the response.
    first: int


class Convolution:
    """Joins the segments of one frame after another, with their multipath left in."""

    def __init__(self, rolloff: float) -> None:
        self._rolloff = rolloff
        self.interrupt()

    def interrupt(self) -> None:
        """The next frame does not follow on the last."""
        self._before: _Continuity | None = None
        self._tail = np.empty(0, np.complex64)

    def __call__(self, frame: TrackedFrame, segments: Segments) -> StreamPayload:
        track, before = frame.track, self._before
        if track.responses is None:
            responses = multipath.single_path(track.reach, self._rolloff)[None]
            if before is None or (before.first == track.reach and not len(self._tail)):
                self._before = _Continuity(responses[0], track.reach)
                return equalized(frame, segments)
        else:
            responses = of_segments(track.responses, segments)

        timing, held = self._timing(responses)
        all_taps = symbol_taps(responses, timing)
        taps, first, noise = kept_taps(
            frame, all_taps, track.noise[segments.which], held.first if held else None
        )
        rows, power = convolved_segments(frame, segments, timing, taps, first, noise, weighted=True)

        # The phase goes on from the last frame, or else the strongest tap is made real.
        if held and taps.shape[1] > 1:
            turn = inner(held.response[::2], all_taps[0])
        else:
            turn = taps[0, abs(taps[0]).argmax()]
        factors = (np.exp(-1j * np.angle(turn)) / np.linalg.norm(taps, axis=1))[:, None]
        last = resampled(responses[-1], 2 * timing, 1, responses.shape[1]) * factors[-1]
        self._before = _Continuity(last.astype(np.complex64), first)
        symbols = self._overlapped(rows * factors, segments, taps.shape[1] - 1, frame.header.scale)
        given = (taps * factors).astype(np.complex64) if taps.shape[1] > 1 else SINGLE_TAP
        return StreamPayload(
            symbols, given, noise * abs(factors[:, 0]) ** 2, power, mean_energy(taps)
        )

    def _timing(self, responses: np.ndarray) -> tuple[float, _Continuity | None]:
        """The sampling time in symbols, and the last frame's state if this one continues it."""
        best, before = strongest_timing(responses), self._before
        if not before or (last := matching_timing(responses[0], before.response)) is None:
            return best, None
        step = (best - last + 0.5) % 1 - 0.5
        return last + np.clip(step, -_TIMING_STEP, _TIMING_STEP), before

    def _overlapped(
        self, rows: np.ndarray, segments: Segments, tail: int, scale: float
    ) -> np.ndarray:
        """Adds the tail of each row to the start of the next, and keeps the last one."""
        step, count = segments.lengths[0], len(segments.at)
        symbols = np.zeros(len(rows) * step + max(tail, len(self._tail)) + step, np.complex64)
        symbols[: len(self._tail)] = self._tail / scale
        for start in range(0, rows.shape[1], step):
            part = rows[:, start : start + step]
            symbols[start:][: len(rows) * step].reshape(-1, step)[:, : part.shape[1]] += part
        self._tail = symbols[count : max(count + tail, len(self._tail))] * scale
        return symbols[:count]
