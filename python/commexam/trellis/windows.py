"""Long frames and endless streams, decoded in overlapping windows."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._items import padded
from .._streaming import Processor, joined
from ..jit.simd import LANES
from .trellis import ANY_STATE

#: (observations, starts, steps, first states) to results [window, step, ...]
WindowDecoder = Callable[[np.ndarray, np.ndarray, int, np.ndarray], np.ndarray]

#: In depths. A longer hop wastes less work on the overlap, and a shorter one answers sooner.
HOP = 10


def window_table(
    starts: np.ndarray, steps: int, first: ArrayLike, last: ArrayLike, total: int
) -> np.ndarray:
    """For the kernels, a row for each window: its first step, its first state, its last state."""
    spans = np.empty((len(starts), 3), np.int64)
    spans[:, 0], spans[:, 1], spans[:, 2] = starts, first, last
    if len(starts) and not 0 <= starts.min() <= starts.max() <= total - steps:
        raise ValueError("starts must keep every window within what was observed")
    return spans


class CutFrame(NamedTuple):
    """The windows of one long frame. Each has `depth` spare steps at its inner ends."""

    spans: np.ndarray
    steps: int
    depth: int
    #: How far the last window was moved back to end with the frame.
    moved: int

    def joined(self, results: np.ndarray) -> np.ndarray:
        """Results [window, step, ...] as those of the frame, [step, ...]."""
        depth = self.depth
        middle = results[:-1, depth:-depth].reshape(-1, *results.shape[2:])
        return np.concatenate([results[0, :depth], middle, results[-1, depth + self.moved :]])


@lru_cache(64)
def cut_frame(total: int, hop: int, depth: int, first: int, last: int) -> CutFrame:
    starts, steps = np.arange(0, total - 2 * depth, hop), hop + 2 * depth
    moved = int(starts[-1]) + steps - total
    starts[-1] -= moved
    spans = window_table(starts, steps, ANY_STATE, ANY_STATE, total)
    spans[0, 1], spans[-1, 2] = first, last
    return CutFrame(spans, steps, depth, moved)


class SlidingWindows(Processor):
    """Keeps the middle of each window, `depth` steps or more from both of its ends.

    The windows lie at fixed places in the stream, so chunk sizes cannot change a decision.
    A partial last step is completed with zeros.
    """

    def __init__(
        self,
        decode: WindowDecoder,
        dimensions: int,
        step_out: tuple[int, DTypeLike],
        depth: int,
        start: int,
        hop: int = HOP,
    ) -> None:
        self._decode = decode
        self._dimensions = dimensions
        self._depth, self._hop = depth, hop * depth
        self._start = start
        super().__init__(np.float32, step_out[1], Fraction(step_out[0], dimensions))

    def _reset(self) -> None:
        self._held = np.empty(0, np.float32)
        self._at_start = True

    def _process(self, items: np.ndarray) -> np.ndarray:
        # Only the first windows of a long chunk are copied, to join them to what was held.
        batch = LANES * self._hop * self._dimensions - len(self._held)
        reach = batch + 2 * self._depth * self._dimensions
        if len(self._held) and reach < len(items):
            first = self._whole_windows(joined(self._held, items[:reach]))
            return joined(first, self._whole_windows(items[batch:]))
        return self._whole_windows(joined(self._held, items))

    def _whole_windows(self, observed: np.ndarray) -> np.ndarray:
        depth, hop = self._depth, self._hop
        count = max(0, (len(observed) // self._dimensions - 2 * depth) // hop)
        self._held = observed[count * hop * self._dimensions :].copy()
        if not count:
            return np.empty(0, self.output_type)
        return self._windows(observed, np.arange(count) * hop, hop + 2 * depth, depth + hop)

    def _flush(self) -> np.ndarray:
        observed = padded(self._held, self._dimensions)
        steps = len(observed) // self._dimensions
        if not steps:
            return np.empty(0, self.output_type)
        return self._windows(observed, np.zeros(1, np.int64), steps, steps)

    def _windows(
        self, observed: np.ndarray, starts: np.ndarray, steps: int, keep_until: int
    ) -> np.ndarray:
        first = np.full(len(starts), ANY_STATE)
        if self._at_start:
            first[0] = self._start
        results = self._decode(observed, starts, steps, first)
        head = results[0, : self._depth if self._at_start else 0].ravel()
        self._at_start = False
        return joined(head, results[:, self._depth : keep_until].ravel())
