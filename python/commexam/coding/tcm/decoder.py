"""Viterbi decoding in three steps: each subset's best point, the best path, the points on it."""

import numpy as np

from ..._items import padded
from ...jit import kernel
from ...jit.simd import LANES, load, minimum, splat, store
from ...trellis.metric import Metric
from ...trellis.trellis import Trellis
from ...trellis.viterbi import PathSearch
from .bundles import Bundles


class PointSearch:
    """Symbols, as pairs of floats, to inputs. For a trellis without parallel branches."""

    def __init__(self, bundles: Bundles, points: np.ndarray) -> None:
        terms = _cost_terms(points)
        trellis = Trellis(bundles.next_state, bundles.points[bundles.kind, 0])
        metric = Metric.linear(terms[1:, : trellis.outputs].T, terms[0, : trellis.outputs])
        search = PathSearch(trellis, metric, bundles.inputs[bundles.kind, 0])
        self.windows, self.long_frame = search.windows, search.long_frame


class SubsetSearch:
    """The same with parallel branches, which the Viterbi algorithm sees as one."""

    def __init__(self, bundles: Bundles, points: np.ndarray) -> None:
        subsets, subset_of_kind = np.unique(bundles.points, axis=0, return_inverse=True)
        trellis = Trellis(bundles.next_state, subset_of_kind.ravel()[bundles.kind])
        self._search = PathSearch(trellis, Metric.given(len(subsets)), bundles.kind)
        self._subsets = len(subsets)
        across = np.array([padded(members, LANES) for members in subsets.T])
        self._by_member = _cost_terms(points[across]).transpose(1, 0, 2).copy()
        self._by_kind = _cost_terms(points[bundles.points]).transpose(1, 2, 0).copy()
        self._inputs = np.array(bundles.inputs, np.uint8, order="C")

    def windows(
        self, observed: np.ndarray, starts: np.ndarray, steps: int, first: np.ndarray
    ) -> np.ndarray:
        decided = np.empty((len(starts), steps), np.uint8)
        for low in range(0, len(starts), LANES):  # so that the costs stay in the cache
            batch = slice(low, low + LANES)
            costs = _subset_costs(observed, starts[batch], steps, self._by_member, self._subsets)
            rows = np.arange(len(starts[batch])) * steps
            kinds = self._search.windows(costs, rows, steps, first[batch])
            decided[batch] = _resolve(observed, starts[batch], kinds, self._by_kind, self._inputs)
        return decided

    def long_frame(self, observed: np.ndarray, depth: int, first: int, last: int) -> np.ndarray:
        start = np.zeros(1, np.int64)
        costs = _subset_costs(observed, start, len(observed) // 2, self._by_member, self._subsets)
        kinds = self._search.long_frame(costs, depth, first, last)
        return _resolve(observed, start, kinds[None], self._by_kind, self._inputs)[0]


def _cost_terms(points: np.ndarray) -> np.ndarray:
    """|y - p|^2 - |y|^2 is the first plus the others times the two parts of y."""
    return np.array([abs(points) ** 2, -2 * points.real, -2 * points.imag], np.float32)


@kernel
def _subset_costs(
    observed: np.ndarray, starts: np.ndarray, steps: int, terms: np.ndarray, subsets: int
) -> np.ndarray:
    """The least cost [window, step, subset], flat. `terms` is [member, term, subset]."""
    members, _, width = terms.shape
    size = len(starts) * steps * subsets
    costs = np.empty(size + LANES, np.float32)
    row = 0
    for start in starts:
        for step in range(np.uint64(start), np.uint64(start + steps)):
            x, y = observed[step + step], observed[step + step + np.uint64(1)]
            for group in range(width // LANES):
                best = splat(np.float32(np.inf))
                for member in range(members):
                    at = 3 * width * member + group * LANES
                    cost = load(terms, at) + load(terms, at + width) * x
                    best = minimum(cost + load(terms, at + 2 * width) * y, best)
                store(costs, row + group * LANES, best)
            row += subsets  # the next step overwrites the spare lanes
    return costs[:size]


@kernel
def _resolve(
    observed: np.ndarray,
    starts: np.ndarray,
    kinds: np.ndarray,
    terms: np.ndarray,
    inputs: np.ndarray,
) -> np.ndarray:
    """The input of the nearest branch in each of the bundles `kinds[window, step]`."""
    decided = np.empty(kinds.shape, np.uint8)
    for window in range(len(starts)):
        samples = observed[2 * starts[window] :]
        for step in range(kinds.shape[1]):
            x, y, kind = samples[2 * step], samples[2 * step + 1], kinds[window, step]
            best, chosen = np.float32(np.inf), 0
            for member in range(inputs.shape[1]):
                cost = terms[kind, member, 0] + terms[kind, member, 1] * x
                cost += terms[kind, member, 2] * y
                chosen += (member - chosen) * (cost < best)  # a branch would be mispredicted
                best = min(cost, best)
            decided[window, step] = inputs[kind, chosen]
    return decided
