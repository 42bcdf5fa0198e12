"""The work on one point, in batches whose results do not depend on who runs them, or when.

Batch n has its own seed. Batches are counted in order, up to the first that reaches a limit.
"""

import pickle
import time
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import cloudpickle
import numpy as np

from ... import __version__
from .._scheme import Scheme, setup_of
from ..links.link import Link, Tally

_GROWTH = 8  # the work handed out is at most this many times the work counted


class Task(NamedTuple):
    version: str
    scheme: bytes
    ebn0_db: float
    seed: int
    batches: range
    #: The frames of the whole point, of which the last batch has only what is left.
    max_frames: int
    #: After this many frame errors, no later batch can count.
    enough: int


def perform(task: Task) -> tuple[list[Tally], float]:
    """The tally of each batch, and the seconds that one took."""
    if task.version != __version__:
        raise OSError(f"a worker has commexam {__version__}, but the sweep needs {task.version}")
    link, start = _link(task.scheme), time.perf_counter()
    point = round(task.ebn0_db * 1e6) % 2**32
    tallies, errors = [], 0
    for batch in task.batches:
        frames = min(link.batch_frames, task.max_frames - batch * link.batch_frames)
        seed = np.random.SeedSequence(task.seed, spawn_key=(point, batch))
        tallies.append(link.run(frames, task.ebn0_db, seed))
        if (errors := errors + tallies[-1].frame_errors) >= task.enough:
            break
    return tallies, (time.perf_counter() - start) / len(tallies)


def packed(scheme: Scheme) -> bytes:
    """A scheme for its tasks. It is unpacked once here, so that forked workers have it ready."""
    try:
        pickled = cloudpickle.dumps(setup_of(scheme).link, protocol=5)  # 5 keeps arrays read-only
    except (TypeError, pickle.PicklingError) as error:
        raise ValueError(
            f"scheme {scheme.name}: a stage cannot be sent to workers ({error}); make what it "
            "holds when it is first used"
        ) from None
    _link(pickled)
    return pickled


@lru_cache(128)
def _link(scheme: bytes) -> Link:
    # Once glibc has freed a large block, it keeps smaller ones instead of mapping them anew for
    # each batch, which would halve the speed.
    np.empty(30 << 20, np.uint8)
    return pickle.loads(scheme)


@dataclass
class Counted:
    """What is saved. A short last batch is kept apart, since a larger budget replaces it."""

    whole: Tally = field(default_factory=Tally)
    short: Tally = field(default_factory=Tally)

    @property
    def total(self) -> Tally:
        return self.whole.plus(self.short)


class Job:
    """Hands out the batches of one point, and counts their results."""

    def __init__(
        self, scheme: Scheme, template: Task, errors: int, max_bits: int, counted: Counted
    ) -> None:
        self.counted, self._errors = counted, errors
        self._size = setup_of(scheme).link.batch_frames
        self._template = template._replace(max_frames=-(-max_bits // scheme.frame_bits))
        self._handed_out = self._next
        self._early: dict[int, Tally] = {}
        self._seconds = np.inf  # for a batch

    @property
    def progress(self) -> float:
        """1 when the point is done."""
        total = self.counted.total
        by_errors = self.counted.whole.frame_errors / self._errors
        return min(1, max(by_errors, total.frames / self._template.max_frames))

    def task(self, seconds: float, share: float) -> Task | None:
        """At most `seconds` of work, and at most `share` of what seems to be left, or None."""
        if self.progress == 1:
            return None
        found = self.counted.whole.frame_errors
        expected = max(1, self._next * min(_GROWTH, self._errors / max(found, 0.1)))
        end = min(int(np.ceil(expected)), -(-self._template.max_frames // self._size))
        if (left := end - self._handed_out) <= 0:
            return None
        count = max(1, int(min(seconds / self._seconds, share * left)))
        self._handed_out += count
        batches = range(self._handed_out - count, self._handed_out)
        return self._template._replace(batches=batches, enough=self._errors - found)

    def count(self, task: Task, tallies: list[Tally], seconds: float) -> None:
        self._seconds = max(seconds, 1e-6)
        self._early.update(zip(task.batches, tallies, strict=False))
        while self.progress < 1 and (tally := self._early.pop(self._next, None)):
            if tally.frames < self._size:
                self.counted.short = tally
            else:
                self.counted.whole, self.counted.short = self.counted.whole.plus(tally), Tally()

    @property
    def _next(self) -> int:
        return self.counted.whole.frames // self._size
