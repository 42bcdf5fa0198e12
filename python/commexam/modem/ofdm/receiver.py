"""The OFDM receiver: one state machine from samples to frames."""

import numpy as np

from ..frame import Frame
from ..mode import Receiver
from . import _preamble
from .header import Header, Sighting, read_headers
from .layout import Layout
from .payload import Payload, figures

_HISTORY = _preamble.SPAN + _preamble.REACH + 3  # periods kept before the search's place


class OfdmReceiver(Receiver):
    """The search never pauses, so a frame that was cut short cannot hide the next one.

    Each step happens at a fixed place in the stream, whatever the chunks are.
    """

    def __init__(self, layout: Layout, max_offset: float) -> None:
        self._layout, self._max_offset = layout, max_offset
        profile = layout.profile
        #: The samples that the search needs after its place.
        self._ahead = (_preamble.REACH + 10) * layout.period + profile.cp_len
        #: From the first FFT window to the end of the SIGNAL field's last.
        self._header_len = int(layout.windows(layout.signal_symbols)[-1]) + profile.fft_len
        self._reset()

    def _reset(self) -> None:
        history = _HISTORY * self._layout.period
        #: The stream from sample `_origin` on, which is a multiple of the period.
        self._samples, self._origin = np.zeros(history, np.complex64), -history
        self._place = 0
        self._sightings: list[Sighting] = []
        self._payload: Payload | None = None

    def _process(self, samples: np.ndarray) -> list[Frame]:
        self._samples = np.concatenate([self._samples, samples])
        end = self._origin + len(self._samples)
        self._search(end)
        frames = []
        for header in self._headers(end):
            frames += self._finish(header.sighting.ready)
            frames += self._begin(header)
        frames += self._finish(end)
        self._forget()
        return frames

    def _flush(self) -> list[Frame]:
        """Zeros stand in for the last samples, which a delay may have pushed off the end."""
        frames = self._process(np.zeros(self._layout.profile.fft_len // 2, np.complex64))
        if self._payload:
            frames.append(self._payload.cut())
        return frames + [Frame("cut", sighting.sample) for sighting in self._sightings]

    def _search(self, end: int) -> None:
        layout, period, origin = self._layout, self._layout.period, self._origin
        first, stop = (self._place - origin) // period, (end - self._ahead - origin) // period + 1
        if stop <= first:
            return
        found, resume = _preamble.find(
            self._samples,
            first,
            stop,
            layout.long_training[:-1],
            layout.profile.cp_len,
            len(layout.carriers),
            self._max_offset,
        )
        self._place = origin + resume * period
        for place, sample, window, offset in found.tolist():
            ready = origin + int(max(place * period + self._ahead, window + self._header_len))
            self._sightings.append(
                Sighting(ready, origin + int(sample), origin + int(window), offset)
            )

    def _headers(self, end: int) -> list[Header]:
        count = sum(sighting.ready <= end for sighting in self._sightings)
        ready, self._sightings = self._sightings[:count], self._sightings[count:]
        return read_headers(self._layout, self._samples, self._origin, ready) if ready else []

    def _begin(self, header: Header) -> list[Frame]:
        if header.signal is None:
            # Inside a frame, that is no evidence of another.
            return [] if self._payload else [Frame("bad_header", **figures(header))]
        interrupted = [self._payload.cut()] if self._payload else []
        self._payload = Payload(self._layout, header, *header.signal)
        return interrupted

    def _finish(self, end: int) -> list[Frame]:
        while self._payload and self._payload.due <= end:
            if frame := self._payload.advance(self._samples, self._origin):
                self._payload = None
                return [frame]
        return []

    def _forget(self) -> None:
        period = self._layout.period
        needed = [self._place, *(sighting.window for sighting in self._sightings)]
        if self._payload:
            needed.append(self._payload.start)
        origin = max((min(needed) // period - _HISTORY) * period, self._origin)
        self._samples, self._origin = self._samples[origin - self._origin :], origin
