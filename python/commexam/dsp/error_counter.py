"""Counting bit errors, with the bits that were erased or out of alignment kept apart."""

from collections import deque
from collections.abc import Callable
from math import nan
from operator import sub
from typing import Any, NamedTuple

import numpy as np

from .. import _checks as check
from .._streaming import Framer
from .alignment import SEGMENT, Aligner, Comparison

#: So many segments wait for a first rate before NaN is given for them.
_LONGEST_WAIT = 64


class _Counts(NamedTuple):
    bits: int = 0
    errors: int = 0

    @property
    def rate(self) -> float:
        return self.errors / self.bits if self.bits else nan


class ErrorCounter:
    """From the signs of each input, in chunks of equal length, to the error rate so far."""

    #: The outputs that are still due, and those that were given ahead of their bits.
    _owed: int
    _early: int

    def __init__(self, new_aligner: Callable[[], Aligner], inputs: int, window: int) -> None:
        self._new_aligner, self._inputs, self._total = new_aligner, inputs, _Counts()
        self.set_window(window)
        self.reset()
        self._begin()
        self._reported = self._aligner  # it outlasts its stream

    def set_window(self, window: int) -> None:
        self._window = -(-check.integer("window", window, 0, 1 << 28) // SEGMENT)
        #: The totals at the start of the window, and after each of its segments.
        self._marks = deque([self._total], self._window + 1)

    def reset(self) -> None:
        self._total = self._confirmed = _Counts()
        self._slips = self._erased = self._skipped = 0
        self._marks = deque([self._total], self._window + 1)

    def report(self) -> dict[str, Any]:
        return {
            **self._total._asdict(),
            "error_rate": self._total.rate,
            "aligned": bool(self._reported.is_aligned),
            "delay": self._reported.delay,
            "inverted": self._reported.polarity < 0,
            "slips": self._slips,
            "erased_bits": self._erased,
            "skipped_bits": self._skipped,
        }

    def text(self) -> str:
        """The rate in the window, and the bits that it leaves out."""
        recent = self._recent()
        counts = f"BER {recent.rate:.2e}: {recent.errors:,} errors in {recent.bits:,} bits"
        parts = [counts if recent.bits else "No bits counted"]
        if recent.bits and not self._reported.is_aligned:
            parts.insert(0, "Not aligned")
        if self._erased:
            parts.append(f"{self._erased:,} erased")
        if self._slips:
            parts.append(f"{self._skipped:,} skipped at slips")
        return "; ".join(parts)

    def process(self, *signs: np.ndarray) -> np.ndarray:
        self._erased += len(signs[0]) - int(np.count_nonzero(signs[0] * signs[-1]))
        self._owed += len(signs[-1])
        return self._rates(
            [framer.push(new) for framer, new in zip(self._framers, signs, strict=True)]
        )

    def interrupt(self) -> np.ndarray:
        """The input has stalled. The next output comes early, as NaN, for a display to show."""
        if self._early:
            return np.empty(0, np.float32)
        self._early, self._owed = 1, self._owed - 1
        return np.full(1, nan, np.float32)

    def flush(self) -> np.ndarray:
        owed = max(self._owed, 0)
        rates = self._rates([framer.flush() for framer in self._framers])
        rest = np.full(max(0, owed - len(rates)), nan, np.float32)
        self._begin()
        return np.concatenate([rates[:owed], rest])

    def _begin(self) -> None:
        self._aligner = self._new_aligner()
        self._framers = [Framer(SEGMENT, np.int8) for _ in range(self._inputs)]
        self._owed, self._waiting, self._has_matched = 0, 0, False
        self._early = 0
        self._confirmed = self._total

    def _rates(self, signs: list[np.ndarray]) -> np.ndarray:
        """While nothing is counted, the output waits rather than show a rate."""
        rates: list[float] = []
        for segments in np.stack([each.reshape(-1, SEGMENT) for each in signs], axis=1):
            self._reported = self._aligner
            self._count(self._aligner.compare(segments))
            self._waiting += 1
            if (recent := self._recent()).bits or self._waiting >= _LONGEST_WAIT:
                rates += [recent.rate] * self._waiting
                self._waiting = 0
        due = np.array(rates, np.float32).repeat(SEGMENT)[self._early :]
        self._early *= not rates
        self._owed -= len(due)
        return due

    def _recent(self) -> _Counts:
        return _Counts(*map(sub, self._total, self._marks[0]))

    def _count(self, found: Comparison) -> None:
        if found.has_slipped:
            # The slip may lie anywhere from the last segment that matched to this one.
            self._slips += self._has_matched
            self._skipped += self._total.bits - self._confirmed.bits + found.bits
            self._total = self._confirmed
            while self._marks and self._marks[-1].bits > self._total.bits:
                self._marks.pop()
            if not self._marks:
                self._marks.append(self._total)
        elif found.bits:
            if found.begins_aligned:
                self._confirmed = self._total
            self._total = _Counts(self._total.bits + found.bits, self._total.errors + found.errors)
            if self._window:
                self._marks.append(self._total)
        self._has_matched |= found.matches
