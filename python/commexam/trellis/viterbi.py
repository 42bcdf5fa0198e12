"""Fast Viterbi decoding of frames and streams. `textbook.viterbi_steps` is the plain form."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._items import LIMIT
from .._streaming import Processor
from ..jit.simd import LANES
from .arguments import checked_costs, checked_ends
from .butterflies import JUMP
from .metric import Metric
from .survivors import best_paths
from .trellis import ANY_STATE, Trellis, incoming
from .windows import HOP, SlidingWindows, cut_frame, window_table

#: Frames up to this many steps are searched whole. Longer ones are cut into windows.
EXACT_STEPS = 2048
_MAX_DECISIONS = 1 << 27  # Each takes 4 bytes.


def viterbi(
    trellis: Trellis, costs: ArrayLike, start: int | None = 0, end: int | None = None
) -> np.ndarray:
    """The inputs along the cheapest path, where `costs[step, output]` is the cost of a branch.

    `start` and `end` are the first and last state, or None for any. The search is exact (in
    float32), for up to 1024 outputs and 2^27 branches in all.

    >>> accumulator = Trellis(next_state=[[0, 1], [1, 0]], output=[[0, 1], [1, 0]])
    >>> viterbi(accumulator, [[1, 0], [1, 0], [0, 1]]).tolist()
    [1, 0, 1]
    """
    costs = checked_costs(trellis, costs, _MAX_DECISIONS).clip(-LIMIT, LIMIT).astype(np.float32)
    first, last = checked_ends(trellis, start, end, len(costs))
    search = PathSearch(trellis, Metric.given(trellis.outputs))
    return search.windows(costs.ravel(), np.zeros(1, np.int64), len(costs), first, last)[0]


class PathSearch:
    """Finds best paths through one trellis under one metric, in float32."""

    def __init__(self, trellis: Trellis, metric: Metric, emit: np.ndarray | None = None) -> None:
        """`emit[state, input]` is the byte reported for a branch: by default, its input."""
        self.metric = metric
        into = incoming(trellis)
        emitted = into.input if emit is None else emit[into.state, into.input]
        self._branches = into.state.ravel(), into.output.ravel(), emitted.astype(np.uint8).ravel()
        self._costs = metric.weights, metric.bias, metric.takes_llrs
        self._states = trellis.states

    def windows(
        self,
        observed: np.ndarray,
        starts: np.ndarray,
        steps: int,
        first: ArrayLike = ANY_STATE,
        last: ArrayLike = ANY_STATE,
    ) -> np.ndarray:
        """The best path [window, step] through `steps` steps from each of the steps `starts`."""
        spans = window_table(starts, steps, first, last, len(observed) // self.metric.dimensions)
        return self._paths(as_plain(observed), spans, steps)

    def frames(self, observed: np.ndarray, steps: int, first: int, last: int) -> np.ndarray:
        """The best path through each of the frames of `steps` steps that lie end to end."""
        total = len(observed) // self.metric.dimensions
        return self._paths(as_plain(observed), whole_frames(total, steps, first, last), steps)

    def long_frame(self, observed: np.ndarray, depth: int, first: int, last: int) -> np.ndarray:
        """The path through one frame, cut into enough overlapping windows to fill the lanes."""
        total = len(observed) // self.metric.dimensions
        hop = min(max(-(-(total - 2 * depth) // LANES), depth // 2), 16 * depth)
        hop += -(hop + 2 * depth) % JUMP
        if total <= hop + 2 * depth:
            return self.frames(observed, total, first, last)[0]
        cut = cut_frame(total, hop, depth, first, last)
        return cut.joined(self._paths(as_plain(observed), cut.spans, cut.steps))

    def _paths(self, observed: np.ndarray, spans: np.ndarray, steps: int) -> np.ndarray:
        paths = np.empty((len(spans), steps), np.uint8)
        best_paths(self._states, *self._branches, *self._costs, observed, spans, paths)
        return paths


@lru_cache(16)
def whole_frames(total: int, steps: int, first: int, last: int) -> np.ndarray:
    return window_table(np.arange(total // steps) * steps, steps, first, last, total)


def as_plain(observed: np.ndarray) -> np.ndarray:
    """The one type of array that the kernels are compiled for."""
    is_plain = observed.dtype == np.float32 and observed.flags.carray
    return observed if is_plain else np.array(observed, np.float32)


def viterbi_stream(search: PathSearch, depth: int, start: int = 0, hop: int = HOP) -> Processor:
    """Observations (floats) to one byte per step, each decided `depth` steps or more later."""
    return SlidingWindows(
        search.windows, search.metric.dimensions, (1, np.uint8), depth, start, hop
    )
