"""Keeping both ends of a chain aligned when a setting that they share changes.

A slider calls the setters of both ends at the same moment, while the buffers between them still
hold items of the old format. So the transmitting block tags the item at which it switches, and a
receiving block that was asked for the same value waits for that tag.

Where no tag can come, as from another process, the receiver switches by itself. It finds the symbol
boundaries again because the transmitter keeps them at multiples of the symbol's length.
"""

import math
import secrets
import threading
import time
import weakref
from collections import deque
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..dsp.retuning import Stage
from ._base import Outputs
from ._tunable import Tunable

#: Setters that are called within this many seconds of each other belong together.
_GRACE = 0.25
_REMEMBERED = 1 << 12  # more changes than are ever in flight
_ROUNDING = 4  # the items by which changes of the rate can move a tag ahead
_MOST_IN_FLIGHT = 1 << 25  # more items than the buffers between two ends hold


class _Request(NamedTuple):
    name: str
    value: Any
    #: When the setter was called, and when it had done its work.
    called: float
    time: float

    def matches(self, other: "_Request") -> bool:
        gap = max(self.called - other.time, other.called - self.time)
        return gap <= _GRACE and (self.name, self.value) == (other.name, other.value)


@dataclass(eq=False)
class _Sender:
    """One stream of a transmitting block."""

    shared: tuple[str, ...]


@dataclass
class _Switch:
    """A transmitter's old format ends at its output `item`. The new one follows `pad` zeros."""

    sender: _Sender
    requests: list[_Request] = field(default_factory=list)
    item: int = 0
    pad: int = 0
    #: The value of its tags. It is random, so that another process's tag means nothing here.
    serial: int = field(default_factory=lambda: secrets.randbits(30))

    def answers(self, request: _Request) -> bool:
        return any(map(request.matches, self.requests))


_SWITCHES: deque[_Switch] = deque(maxlen=_REMEMBERED)
#: The transmitting blocks whose streams are under way.
_SENDING: "weakref.WeakKeyDictionary[Any, _Sender]" = weakref.WeakKeyDictionary()
_SENDING_LOCK = threading.Lock()


def _tag_key(name: str) -> str:
    return f"{name}_change"


def _senders(name: str) -> set[_Sender]:
    with _SENDING_LOCK:
        return {sender for sender in _SENDING.values() if name in sender.shared}


class Transmitting(Tunable):
    #: The settings that the receiving end must have too.
    _shared: tuple[str, ...] = ()
    _switch: _Switch | None = None  # planned, and not yet reached

    def _set(self, **changes: Any) -> None:
        called, (name, value) = time.monotonic(), next(iter(changes.items()))
        with self._lock:
            if name not in self._shared or not self._processor.taken:
                super()._set(**changes)
                return
            stage = self._build(**self._settings | changes)
            if value == self._settings[name]:
                return
            self._settings |= changes
            if not (switch := self._switch):
                _SWITCHES.append(switch := _Switch(_SENDING[self]))
            switch.item, switch.pad = self._switch_to(stage)
            switch.requests.append(_Request(name, value, called, time.monotonic()))
            self._switch = switch

    def _switch_to(self, stage: Stage) -> tuple[int, int]:
        end, pad = self._processor.grid_point(stage)
        item = self._processor.output_index(end)
        self._start(stage, end, pad=pad)
        return item, pad

    def _plan(self, count: int) -> None:
        stream, switch = self._processor, self._switch
        if not stream.taken:
            with _SENDING_LOCK:
                _SENDING[self] = _Sender(self._shared)
        if switch and stream.output_index(stream.taken + count - 1) >= switch.item:
            self._switch = None
            for name in {request.name for request in switch.requests}:
                self._tag(_tag_key(name), switch.serial, switch.item - stream.given)

    def _flush(self) -> Outputs:
        self._switch = None
        with _SENDING_LOCK:
            _SENDING.pop(self, None)
        return super()._flush()


class Receiving(Tunable):
    #: The settings that the transmitting end must have too.
    _shared: tuple[str, ...] = ()

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._followed = (*self._followed, *map(_tag_key, self._shared))
        self._requests: deque[_Request] = deque(maxlen=_REMEMBERED)
        #: The value last asked for. A change in flight may hold an older one for a while.
        self._wanted: dict[str, Any] = {}
        self._pending: list[_Request] = []
        #: When the setters were called that still wait for the lock.
        self._waiting: list[float] = []
        self._joined: deque[int] = deque(maxlen=_REMEMBERED)
        super().__init__(*arguments, **options)
        self._asked = threading.Condition(self._lock)

    def _set(self, **changes: Any) -> None:
        called, (name, value) = time.monotonic(), next(iter(changes.items()))
        if name not in self._shared:
            super()._set(**changes)
            return
        self._waiting.append(called)
        with self._lock:
            self._waiting.remove(called)
            self._asked.notify()
            wanted = self._settings | self._wanted
            self._build(**wanted | changes)  # so that a wrong value is refused at once
            if value == wanted[name]:
                return
            self._wanted |= changes
            self._requests.append(request := _Request(name, value, called, time.monotonic()))
            self._pending.append(request)
            if not _senders(name):
                self._realign(request)

    def _follow(self, tags: dict[str, Any]) -> dict[str, Any]:
        serials = [tags[key] for key in map(_tag_key, self._shared) if key in tags]
        for switch in list(_SWITCHES) if serials else ():
            if switch.serial in serials:
                self._join(switch, self._processor.taken // self._width)
        return super()._follow(tags)

    def _join(self, switch: _Switch, place: int) -> None:
        """Switch with the transmitter, in those settings for which this block was asked too."""
        changes = {}
        for name, theirs in {request.name: request for request in switch.requests}.items():
            if name in self._shared and (ours := self._await(theirs)):
                changes[name] = ours.value
                self._settle(ours)
        if changes:
            self._joined.append(switch.serial)
            item = switch.item if 0 <= switch.item - place <= _ROUNDING else place
            self._change(changes, item * self._width, switch.pad * self._width)

    def _await(self, theirs: _Request) -> _Request | None:
        """The tag may overtake this block's setter, if the transmitter's was called first."""
        self._asked.wait_for(lambda: min(self._waiting, default=math.inf) > theirs.time + _GRACE)
        return self._asked.wait_for(
            lambda: next(filter(theirs.matches, reversed(self._requests)), None),
            max(0, theirs.time + _GRACE - time.monotonic()),
        )

    def _plan(self, count: int) -> None:
        """Act on the requests for which no tag has come."""
        taken, count = self._processor.taken // self._width, count // self._width
        switches = list(_SWITCHES) if self._requests else []
        ahead = [each for each in switches if 0 <= each.item - taken < _MOST_IN_FLIGHT]
        for switch in ahead:
            is_reached = switch.item < taken + count and switch.serial not in self._joined
            if is_reached and self._must_be_upstream(switch, switches):
                self._join(switch, switch.item)
        for request in self._pending[:]:
            item = max((each.item for each in ahead if each.answers(request)), default=taken)
            if item < taken + count and (not taken or time.monotonic() > request.time + _GRACE):
                self._realign(request, item * self._width)

    def _must_be_upstream(self, switch: _Switch, switches: list[_Switch]) -> bool:
        """If no other transmitter can be meant, its count of items is as good as its tag."""
        if not (request := next(filter(switch.answers, reversed(self._requests)), None)):
            return False
        rivals = (each for each in switches if each.sender is not switch.sender)
        is_alone = _senders(request.name) <= {switch.sender}
        return is_alone and not any(each.answers(request) for each in rivals)

    def _realign(self, request: _Request, item: int = 0) -> None:
        self._settle(request)
        changes, stream = {request.name: request.value}, self._processor
        end, period = stream.boundary(item), self._build(**self._settings | changes).period
        self._change(changes, end, 0 if period == stream.latest.period else -end % period)

    def _settle(self, request: _Request) -> None:
        """It outdates the earlier requests for the same setting."""
        self._pending = [
            each for each in self._pending if each.name != request.name or each.time > request.time
        ]

    def _flush(self) -> Outputs:
        outputs = super()._flush()
        for request in self._pending[:]:
            self._realign(request)
        self._requests.clear()
        return outputs
