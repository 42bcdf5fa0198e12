"""The OFDM receiver."""

import numpy as np

from ...sync.burst import Band, BurstReceiver, Candidate, View
from ...sync.frame import Frame
from . import preamble
from .header import TRAINING_BEFORE, Detection, read_header
from .layout import OfdmLayout
from .payload import OfdmPayload

_LONG_CHUNK = 1 << 15


class OfdmReceiver(BurstReceiver[OfdmPayload]):
    """A frame's place in the stream is the start of its first FFT window."""

    def __init__(self, layout: OfdmLayout, max_offset: float) -> None:
        self._layout, self._max_offset = layout, max_offset
        period, profile = layout.period, layout.profile
        self._threshold = preamble.match_threshold(layout.carriers, profile.fft_len)
        #: The samples that the search needs before and after its place.
        self._behind = (preamble.SPAN + 3) * period
        self._ahead = (preamble.AFTER + 10) * period + profile.cp_len
        earliest_window = (preamble.BEFORE - 2) * period + profile.cp_len // 2
        self._header_end = int(layout.windows(layout.signal_symbols)[-1]) + profile.fft_len
        edge = (abs(layout.carriers).max() + 0.5) / profile.fft_len
        super().__init__(
            Band(edge + max_offset, len(layout.carriers) / profile.fft_len),
            lookback=self._behind + period,
            lookahead=max(earliest_window + self._ahead, self._header_end),
            flush_padding=profile.fft_len // 2,
            grid=period,
        )

    def _reset(self) -> None:
        super()._reset()
        self._searched = self._place = 0
        self._detections: dict[int, Detection] = {}

    def _search(self, samples: np.ndarray) -> list[Candidate]:
        unread = self._searched - self._lookahead
        self._detections = {at: each for at, each in self._detections.items() if at > unread}
        # Searching the seam between two chunks first lets the rest be read without a copy.
        seam = self._searched + 2 * (self._behind + self._ahead)
        self._searched += len(samples)
        stops = [seam, self._searched] if len(samples) > _LONG_CHUNK else [self._searched]
        found = {
            each.window: each for stop in stops for each in self._detect(min(stop, self._searched))
        }
        self._detections.update(found)
        return list(map(Candidate, found))

    def _detect(self, stop: int) -> list[Detection]:
        layout, origin = self._layout, self._place - self._behind
        if self._place + self._ahead > stop:
            return []
        found, resume = preamble.find(
            self._history.between(origin, stop),
            self._behind // layout.period,
            (stop - self._ahead - origin) // layout.period + 1,
            layout.long_training[:-1],
            layout.profile.cp_len,
            self._threshold,
            self._max_offset,
        )
        self._place = origin + resume * layout.period
        return [
            Detection(origin + int(sample), origin + int(window), offset, bool(inverted))
            for sample, window, offset, inverted in found
        ]

    def _acquire(self, view: View, start: int) -> OfdmPayload | Frame | None:
        if (found := self._detections[start]).inverted != view.inverted:
            return None
        first = start - TRAINING_BEFORE * self._layout.period
        header = read_header(self._layout, view.between(first, start + self._header_end), found)
        if header.signal is None:
            return Frame("bad_header", **header.figures())
        return OfdmPayload(self._layout, header, *header.signal)

    def _extend(self, view: View, burst: OfdmPayload) -> None:
        if not burst.is_placed:
            burst.place_windows(view.between(burst.start, burst.end))

    def _demodulate(self, view: View, burst: OfdmPayload) -> Frame:
        return burst.demodulate(view.between(burst.start, burst.end))
