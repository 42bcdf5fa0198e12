"""The state machine of a burst receiver: search, read the header, wait, demodulate."""

from abc import abstractmethod
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from .._streaming import Processor, feed
from .frame import Frame
from .history import History
from .receiver import Receiver


class Burst(Protocol):
    """A frame whose header has been read."""

    @property
    def end(self) -> int:
        """The samples that the stream must have before the frame is demodulated."""

    @property
    def cut(self) -> Frame:
        """The report for when the stream ends, or another frame begins, before `end`."""


B = TypeVar("B", bound=Burst)


class Candidate(NamedTuple):
    """A place where a frame may start."""

    start: int
    #: Inside a frame, a doubtful one is taken for that frame's payload.
    is_doubtful: bool = False


class View(NamedTuple):
    """The stream as it is, or conjugated for a transmitter whose spectrum is inverted."""

    history: History
    inverted: bool

    def between(self, start: int, stop: int) -> np.ndarray:
        """To read and not to keep. Before the stream there are zeros."""
        samples = self.history.between(start, stop)
        return samples.conj() if self.inverted else samples


class Band(NamedTuple):
    """Where the signal lies, in cycles per sample of the input."""

    #: The highest frequency that it reaches at any allowed carrier offset.
    edge: float
    #: The width over which its spectrum is within about 3 dB of its peak.
    width: float


class Heard(NamedTuple):
    """A frame, and about which samples of the input it took."""

    frame: Frame
    start: int
    stop: int


@dataclass
class _Job:
    start: int
    view: View
    #: A burst to demodulate, or the report of a bad header.
    found: Any
    #: Where another frame, or the end of the stream, cut the burst short.
    cut_at: int | None = None
    bad_headers_inside: list["_Job"] = field(default_factory=list)


class BurstReceiver(Receiver, Generic[B]):
    """The search goes on inside a frame, so one that is cut short does not cost the next.

    Things happen in the order of the sample that completes them, whatever the chunks are. Where
    no header can be read, the conjugate samples are tried, for a spectrum that is inverted.

    Args:
        lookback: the samples before a candidate start that a subclass may read.
        lookahead: those from it on that `_acquire` needs. `_search` must have reported the
            candidate when they are in.
        flush_padding: the zeros that may stand in for the end of a stream's last frame.
        front: a filter that the stream passes first. `lookback`, `lookahead` and every place
            that a subclass sees then count its output.
        grid: dropping a multiple of so many input samples changes nothing in the search.
    """

    def __init__(
        self,
        band: Band,
        lookback: int,
        lookahead: int,
        flush_padding: int = 0,
        front: Processor | None = None,
        grid: int = 2,
    ) -> None:
        self._lookback, self._lookahead, self._flush_padding = lookback, lookahead, flush_padding
        self._front, self._ratio = front, 1.0 if front is None else float(1 / front.rate)
        self.band = band
        #: About the input samples that a preamble and a header take.
        self.header_span = int((lookback + lookahead) * self._ratio)
        self.grid = grid
        self._reset()

    @abstractmethod
    def _search(self, samples: np.ndarray) -> Iterable[Candidate]:
        """Take the next chunk; give places in the stream where a frame may start, in order."""

    @abstractmethod
    def _acquire(self, view: View, start: int) -> B | Frame | None:
        """Read the header there: a burst, the report of a bad header, or None for a false alarm."""

    @abstractmethod
    def _demodulate(self, view: View, burst: B) -> Frame: ...

    def _cut(self, view: View, burst: B, stop: int) -> Frame:
        """The report for a burst that another frame, or the stream's end, stopped at `stop`."""
        return burst.cut

    def _extend(self, view: View, burst: B) -> None:
        """Called when the stream reaches `burst.end`, which it may move further on."""

    @property
    def is_in_frame(self) -> bool:
        return self._pending is not None

    @property
    def settled(self) -> int:
        """No frame that is still to be heard starts before this sample of the input."""
        return self._input_start(self._oldest())

    def scan(self, samples: np.ndarray) -> list[Heard]:
        """`process` for samples that are known to be valid, with the place of each frame."""
        self.taken += len(samples)
        if self._front is not None:
            samples = feed(self._front, samples)
        self._history.append(samples)
        self._candidates.extend(self._search(samples))
        now = self._history.end
        while self._candidates and self._candidates[0].start + self._lookahead <= now:
            start, is_doubtful = self._candidates.popleft()
            self._finish_by(start + self._lookahead)
            if self._pending is None or not is_doubtful:
                self._begin(start)
        self._finish_by(now)
        self._history.keep_from(self._oldest() - self._lookback)
        heard = self._heard.copy()
        self._heard.clear()
        return heard

    def finish(self) -> list[Heard]:
        """`flush`, with the place of each frame."""
        heard = self.scan(np.zeros(self._flush_padding, np.complex64))
        self._interrupt(self._history.end)
        heard += self._heard
        self._reset()
        return heard

    def _reset(self) -> None:
        if self._front is not None:
            self._front.flush()
        self._history = History()
        self._candidates: deque[Candidate] = deque()
        self._pending: _Job | None = None
        self._heard: list[Heard] = []
        self._was_inverted = False
        #: The samples of the input so far.
        self.taken = 0

    def _process(self, samples: np.ndarray) -> list[Frame]:
        return [heard.frame for heard in self.scan(samples)]

    def _flush(self) -> list[Frame]:
        return [heard.frame for heard in self.finish()]

    def _oldest(self) -> int:
        unread = self._history.end - self._lookahead
        return unread if self._pending is None else min(self._pending.start, unread)

    def _input_start(self, start: int) -> int:
        return int((start - self._lookback) * self._ratio)

    def _begin(self, start: int) -> None:
        view = View(self._history, self._was_inverted)
        found = self._acquire(view, start)
        if self._pending is None and not _is_burst(found):
            mirrored = View(self._history, not view.inverted)
            other = self._acquire(mirrored, start)
            if found is None or _is_burst(other):
                found, view = other, mirrored
        if found is None:
            return
        job = _Job(start, view, found)
        if _is_burst(found):
            self._interrupt(start)
            self._pending, self._was_inverted = job, view.inverted
        elif self._pending is None:
            self._report(job)
        else:
            self._pending.bad_headers_inside.append(job)

    def _interrupt(self, stop: int) -> None:
        if (job := self._pending) is not None:
            job.cut_at, self._pending = stop, None
            self._report(job)

    def _finish_by(self, time: int) -> None:
        if (job := self._pending) is None or job.found.end > time:
            return
        self._extend(job.view, job.found)
        if job.found.end <= time:
            self._pending = None
            self._report(job)

    def _report(self, job: _Job) -> None:
        self._heard.append(self._hear(job))
        if not self._heard[-1].frame.ok:  # In a sound frame, they were its payload.
            self._heard += map(self._hear, job.bad_headers_inside)

    def _hear(self, job: _Job) -> Heard:
        if isinstance(job.found, Frame):
            frame, stop = job.found, job.start + self._lookahead
        elif job.cut_at is not None:
            frame, stop = self._cut(job.view, job.found, job.cut_at), job.cut_at
        else:
            frame, stop = self._demodulate(job.view, job.found), job.found.end
        if job.view.inverted:
            offset = frame.frequency_offset
            frame = replace(frame, inverted=True, frequency_offset=offset and -offset)
        return Heard(frame, self._input_start(job.start), int(stop * self._ratio))


def _is_burst(found: Any) -> bool:
    return found is not None and not isinstance(found, Frame)
