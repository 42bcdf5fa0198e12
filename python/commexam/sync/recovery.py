"""A second pass, on cleaned samples, over whatever the first pass could not read."""

from collections import Counter, deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .burst import BurstReceiver, Heard
from .cleaning import Cleaned, Cleaner, envelope_fault
from .frame import Frame, Impairment
from .history import History
from .receiver import Receiver, restart
from .screening import Screen

_LEAST_BLOCK = 16384
_MOST_REUSES = 32  # of known spurs, before the samples are examined afresh
_SNR_DROP_DB = 1.0
_TELLING_SHARE = 0.1  # of the energy; less interference than this is not blamed for a failure


class RecoveringReceiver(Receiver):
    """Makes any burst receiver survive clicks, spurs and neighbouring signals.

    The first pass takes the samples as they are, so a sound frame costs nothing extra and comes
    out at once. The gaps between frames are screened block by block, and a failed frame is
    examined closely. Where something foreign is found, a second receiver gets the cleaned samples.
    Blocks begin where frames end, so nothing depends on the chunks.

    Args:
        make: builds the burst receiver.
        checked: False for frames whose payload can be any signal and has no check sum. All of
            them are screened, and the cleaned one is kept unless its SNR is worse.
    """

    def __init__(self, make: Callable[[], BurstReceiver[Any]], checked: bool = True) -> None:
        self._first, self._second, self._checked = make(), make(), checked
        self._screen = Screen(self._first.band)
        self._clean = Cleaner(self._first.band, any_payload=not checked)
        #: How many stretches without a sound frame held clicks, or a spur in the band.
        self.disturbances: Counter[str] = Counter()
        self._span = self._first.header_span
        self._block = max(_LEAST_BLOCK, 4 * self._span)
        #: The samples that cleaning needs beyond a stretch. Two frames start further apart.
        self._context = self._span // 3
        #: How many samples before a sound frame can still matter after it.
        self.memory = self._block // 2 + 2 * self._span
        self.grid = self._first.grid
        self._reset()

    def _reset(self) -> None:
        restart(self._first)
        restart(self._second)
        self._history = History()
        self._queue: deque[Heard] = deque()  # from the first pass
        self._doubtful: deque[Heard] = deque()  # from there too, until the second pass gets by
        self._frames: list[Frame] = []
        self._done = 0  # All samples before this one have been dealt with.
        self._latest_start = -self._block
        #: Where the second pass began, or None while it rests.
        self._origin: int | None = None
        self._latest = Cleaned(np.empty(0, np.complex64))
        #: The SNR of the latest frame, and of the latest that was cleaned in full.
        self._latest_snr_db = self._cleaned_snr_db = -np.inf
        self._reuses = 0
        self._causes: deque[tuple[int, Impairment, float]] = deque(maxlen=64)

    def _process(self, samples: np.ndarray) -> list[Frame]:
        self._queue.extend(self._first.scan(samples))
        self._history.append(samples)
        self._advance(is_final=False)
        self._history.keep_from(self._unfinished() - self.memory)
        frames, self._frames = self._frames, []
        return frames

    def _flush(self) -> list[Frame]:
        self._queue.extend(self._first.finish())
        self._advance(is_final=True)
        self._cross_gap(self._history.end, is_whole=True)
        self._end_second_pass()
        return self._frames

    def _advance(self, is_final: bool) -> None:
        while self._queue:
            heard = self._queue[0]
            self._cross_gap(heard.start, is_whole=True)
            if self._checked and heard.frame.ok:
                self._end_second_pass()
                self._give(heard)
                self._done = max(self._done, heard.stop)
            elif not self._review(heard, is_final):
                return
            self._queue.popleft()
        self._cross_gap(self._first.settled, is_whole=False)

    def _cross_gap(self, stop: int, is_whole: bool) -> None:
        """Screen the blocks before `stop`, and with `is_whole` the rest, if it can hold a frame."""
        while (length := min(stop - self._done, self._block)) > 0:
            if length < self._block and not is_whole:
                return
            if self._origin is None and length < self._span // 2:
                return
            end = self._done + length
            is_suspect = self._screen(self._samples(self._done - self._span // 2, end))
            if is_suspect or self._origin is not None:
                self._second_pass(end)
            self._done = end
            if not is_suspect and not self._second.is_in_frame:
                self._end_second_pass()

    def _review(self, heard: Heard, is_final: bool) -> bool:
        """Deal with a frame that failed or has no check. False if that needs more samples."""
        if self._origin is None and not self._is_disturbed(heard):
            self._give(heard)
            self._done = max(self._done, heard.stop)
            return True
        self._origin = self._start_of_second_pass()
        self._done = max(self._done, heard.start)
        # The second pass may place the end a little later, or lag behind its front filter.
        stop = heard.stop + self._context // 2
        if stop + self._context > self._history.end and not is_final:
            return False
        self._doubtful.append(heard)
        if not self._second_pass(min(stop, self._history.end)) and not self._second.is_in_frame:
            self._end_second_pass()
        return True

    def _is_disturbed(self, heard: Heard) -> bool:
        samples = self._samples(heard.start, heard.stop)
        if not self._checked:
            return bool(heard.frame.impairment) or self._screen(samples, spectrum_of=self._span)
        if not len(samples) or self._trusts_spurs():
            return len(samples) > 0
        # Frames that are merely too weak must not each cost a full cleaning.
        is_suspect = self._screen(samples) or self._clean.suspects(samples)
        return is_suspect and self._clean(samples).cause is not None

    def _second_pass(self, stop: int) -> bool:
        """Clean and receive the samples up to `stop`. Says whether anything was taken out."""
        origin = self._origin = self._start_of_second_pass()
        start = origin + self._second.taken
        if stop <= start:
            return True
        first = min(start - self._context, stop - self._block // 2)
        if not self._checked:  # The cleaner needs to see the preamble.
            first = min(first, self._unfinished())
        first = max(first, 0)
        self._latest = self._cleaned(self._samples(first, stop + self._context))
        cleaned, cause, share, foreign_share = self._latest[:4]
        if cause is not None:
            self._causes.append((stop, cause, share))
            self.disturbances[cause] += foreign_share > _TELLING_SHARE
        self._done = max(self._done, stop)
        self._merge(self._second.scan(cleaned[start - first : stop - first]), origin)
        self._release_before(origin + self._second.settled - self._context)
        return cause is not None

    def _cleaned(self, samples: np.ndarray) -> Cleaned:
        """A radio has spurs of its own, so subtracting those that are known must be cheap."""
        is_idle = self._checked and not (self._doubtful or self._second.is_in_frame)
        if self._latest.spurs and (is_idle or self._trusts_spurs()):
            cleaned = self._clean.without_spurs(samples, self._latest.spurs)
            self._reuses += 1
            if not self._screen(cleaned, None if is_idle else 0):  # A frame has a spectrum too.
                return self._latest._replace(samples=cleaned)
        self._reuses = 0
        return self._clean(samples)

    def _trusts_spurs(self) -> bool:
        """Whether frames arrive as well with the known spurs removed as after a full cleaning."""
        is_steady = self._latest_snr_db > self._cleaned_snr_db - _SNR_DROP_DB
        return self._latest.has_only_spurs and is_steady and self._reuses < _MOST_REUSES

    def _start_of_second_pass(self) -> int:
        return max(self._done - self._span, 0) if self._origin is None else self._origin

    def _end_second_pass(self) -> None:
        if self._origin is not None:
            self._merge(self._second.finish(), self._origin)
            self._release_before(self._history.end)
            self._origin = None
            self._causes.clear()

    def _merge(self, recovered: list[Heard], origin: int) -> None:
        """Of two reports of one frame, keep the second pass's unless it is worse."""
        for frame, start, stop in recovered:
            frame = replace(frame, sample=frame.sample + origin)
            heard = Heard(frame, start + origin, stop + origin)
            self._release_before(heard.start - self._context)
            if self._doubtful and self._doubtful[0].start < heard.start + self._context:
                rival = self._doubtful.popleft()
                heard = rival if _is_worse(frame, rival.frame, self._checked) else heard
            elif frame.status == "bad_header":  # What cleaning leaves may look like a preamble.
                continue
            if heard.start >= self._latest_start + self._context:
                self._give(heard)

    def _release_before(self, start: int) -> None:
        while self._doubtful and self._doubtful[0].start < start:
            self._give(self._doubtful.popleft())

    def _give(self, heard: Heard) -> None:
        frame, self._latest_start = heard.frame, heard.start
        is_read = frame.ok if self._checked else frame.status != "bad_header"
        self._latest_snr_db = frame.snr_db if is_read and frame.snr_db is not None else -np.inf
        if not self._reuses:
            self._cleaned_snr_db = self._latest_snr_db
        if self._causes or not frame.ok:
            frame = replace(frame, impairment=self._impairment(heard))
        self._frames.append(frame)

    def _impairment(self, heard: Heard) -> Impairment | None:
        for stop, cause, share in self._causes:
            if stop > heard.start and (heard.frame.ok or share > _TELLING_SHARE):
                return cause
        if heard.frame.status != "bad_payload":
            return None
        return envelope_fault(self._samples(heard.start, heard.stop), self._span // 5)

    def _unfinished(self) -> int:
        """The start of the earliest frame that may still be reported."""
        starts = [self._done, *(queue[0].start for queue in (self._queue, self._doubtful) if queue)]
        if self._origin is not None:
            starts.append(self._origin + self._second.settled)
        return min(starts)

    def _samples(self, start: int, stop: int) -> np.ndarray:
        return self._history.between(max(start, 0), min(stop, self._history.end))


def _is_worse(frame: Frame, rival: Frame, checked: bool) -> bool:
    if "bad_header" in (frame.status, rival.status):
        return rival.status != "bad_header"
    return not checked and (frame.snr_db or 0) < (rival.snr_db or 0) - 1
