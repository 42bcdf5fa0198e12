"""The BCJR kernel for any trellis. `textbook.bcjr_steps` is the plain form.

Its alpha, beta and gamma are costs (negative logarithms), so min* takes the place of max*.
In float32 it works on many windows at once, one in each vector lane; in float64, on one.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload

from .._items import LIMIT
from ..jit import inlined, kernel
from ..jit.simd import LANES, aligned_zeros, load, maximum, minimum, store
from .trellis import ANY_STATE

_BARRED = 1e30
_KEPT_METRICS = 1 << 18  # Longer windows compute alpha twice, in segments.
# The 8th power of this polynomial is ln(1 + e^-x) within 6e-6, for x from 0 to 16.
_ROOT = (
    *(-1.48911933e-09, 8.64490009e-08, -2.01097444e-06, 2.37845255e-05, -0.000144495609),
    *(0.000301284482, 0.00136753479, -0.00570940584, -0.0861111654, 0.955218681),
)


class Tables(NamedTuple):
    """Branches with the same input and output share a label. One more label bars a branch."""

    #: [state, rank, 2]: the other state and the label of each branch in, and of each branch out.
    incoming: np.ndarray
    outgoing: np.ndarray
    #: A label costs `bias[label] + weights[label] @ observation[axes[label]]`.
    bias: np.ndarray
    weights: np.ndarray
    axes: np.ndarray
    #: Each term counts only where it is positive: a label then costs the LLRs that it contradicts,
    #: and a huge one cannot swamp the others.
    takes_llrs: bool
    #: Set i holds the labels `members[bounds[i] : bounds[i + 1]]`.
    members: np.ndarray
    bounds: np.ndarray
    #: Result c is the cost of set `sets[c, 0]`, less that of `sets[c, 1]`, less
    #: `own[c] @ observation`.
    sets: np.ndarray
    own: np.ndarray


def _get(array: np.ndarray, index: Any) -> Any:
    """Item `index` of every lane."""


def _put(array: np.ndarray, index: Any, value: Any) -> None:
    """Set item `index` of every lane."""


def _min_star(a: Any, b: Any, exact: bool) -> Any:
    """min*(a, b) = -ln(e^-a + e^-b) if `exact`, and otherwise the lesser."""


@overload(_get, jit_options={"forceinline": True}, strict=False)
def _typed_get(array: Any, index: Any) -> Any:
    if array.dtype == types.float64:
        return lambda array, index: array[index]
    return lambda array, index: load(array, index * LANES)


@overload(_put, jit_options={"forceinline": True}, strict=False)
def _typed_put(array: Any, index: Any, value: Any) -> Any:
    def one(array: Any, index: Any, value: Any) -> None:
        array[index] = value

    def many(array: Any, index: Any, value: Any) -> None:
        store(array, index * LANES, value)

    return one if array.dtype == types.float64 else many


@overload(_min_star, jit_options={"forceinline": True}, strict=False)
def _typed_min_star(a: Any, b: Any, exact: Any) -> Any:
    def one(a: Any, b: Any, exact: bool) -> Any:
        return min(a, b) - math.log1p(math.exp(-abs(a - b))) if exact else min(a, b)

    def many(a: Any, b: Any, exact: bool) -> Any:
        low = minimum(a, b)
        if not exact:
            return low
        gap = minimum(maximum(a, b) - low, 16.0)
        root = gap * _ROOT[0] + _ROOT[1]
        for coefficient in _ROOT[2:]:
            root = root * gap + coefficient
        root *= root
        root *= root
        return low - root * root

    return one if a == types.float64 else many


@kernel
def posteriors(
    tables: Tables,
    exact: bool,
    observed: np.ndarray,
    spans: np.ndarray,
    steps: int,
    results: np.ndarray,
) -> None:
    """Fill `results[window, step * columns + column]`. `spans` is a `window_table`."""
    kind, width = observed.dtype, LANES if observed.itemsize == 4 else 1
    states, labels = len(tables.incoming), len(tables.bias)
    columns, dimensions = tables.own.shape
    segment = _KEPT_METRICS // (states * width) + int(math.sqrt(steps)) + 1
    segment = segment if segment <= steps else steps + 1
    segments = (steps + segment - 1) // segment
    size = states * width

    seen = aligned_zeros(segment * dimensions * width, kind)
    found = aligned_zeros(segment * columns * width, kind)
    entries = aligned_zeros((segments + 1) * size, kind)
    alpha, beta = aligned_zeros((segment + 1) * size, kind), aligned_zeros(2 * size, kind)
    scratch = aligned_zeros((2 * labels + 2 + len(tables.bounds)) * width, kind)
    for i in range(width):
        scratch[labels * width + i] = _BARRED

    for group in range(0, len(spans), width):
        lanes = width if len(spans) - group > width else len(spans) - group
        for state in range(states):
            for lane in range(lanes):
                first, last = spans[group + lane, 1], spans[group + lane, 2]
                entries[state * width + lane] = _BARRED * (first != ANY_STATE and first != state)
                beta[state * width + lane] = _BARRED * (last != ANY_STATE and last != state)
        for visit in range(2 * segments - 1):  # out to the last segment, and back again
            part = visit if visit < segments else 2 * segments - 2 - visit
            begin = part * segment
            count = segment if steps - begin > segment else steps - begin
            for lane in range(lanes):
                row = observed[(spans[group + lane, 0] + begin) * dimensions :]
                for i in range(count * dimensions):
                    seen[np.uint64(i * width + lane)] = row[i]
            for i in range(size):
                alpha[i] = entries[part * size + i]
            _forward(tables, exact, seen, count, scratch, alpha)
            if visit < segments - 1:
                for i in range(size):
                    entries[(part + 1) * size + i] = alpha[count * size + i]
                continue
            _backward(tables, exact, seen, count, scratch, alpha, beta, found)
            for lane in range(lanes):
                row = results[group + lane, begin * columns :]
                for i in range(count * columns):
                    value = found[np.uint64(i * width + lane)]
                    row[i] = LIMIT if value > LIMIT else -LIMIT if value < -LIMIT else value


@inlined
def _forward(
    tables: Tables, exact: bool, seen: np.ndarray, steps: int, costs: np.ndarray, alpha: np.ndarray
) -> None:
    incoming, bias, weights, axes = tables.incoming, tables.bias, tables.weights, tables.axes
    states, dimensions = len(incoming), tables.own.shape[1]
    for step in range(steps):
        _branch_metrics(bias, weights, axes, tables.takes_llrs, seen, step * dimensions, costs)
        old, new = step * states, (step + 1) * states
        lowest = _get(costs, len(bias))
        for state in range(states):
            total = _get(alpha, old + incoming[state, 0, 0]) + _get(costs, incoming[state, 0, 1])
            for rank in range(1, incoming.shape[1]):
                origin, label = incoming[state, rank, 0], incoming[state, rank, 1]
                total = _min_star(total, _get(alpha, old + origin) + _get(costs, label), exact)
            _put(alpha, new + state, total)
            lowest = _min_star(lowest, total, False)
        for state in range(new, new + states):  # This keeps the numbers small for ever.
            _put(alpha, state, _get(alpha, state) - lowest)


@inlined
def _backward(
    tables: Tables,
    exact: bool,
    seen: np.ndarray,
    steps: int,
    costs: np.ndarray,
    alpha: np.ndarray,
    beta: np.ndarray,
    found: np.ndarray,
) -> None:
    outgoing, bias, weights, axes = tables.outgoing, tables.bias, tables.weights, tables.axes
    members, bounds, sets, own = tables.members, tables.bounds, tables.sets, tables.own
    states, labels = len(outgoing), len(bias)
    columns, dimensions = own.shape
    of_label, of_set = labels + 1, 2 * labels + 2  # places in `costs`
    barred = _get(costs, labels)
    for step in range(steps - 1, -1, -1):
        _branch_metrics(bias, weights, axes, tables.takes_llrs, seen, step * dimensions, costs)
        for label in range(labels):
            _put(costs, of_label + label, barred)
        lowest = barred
        for state in range(states):
            past, total = _get(alpha, step * states + state), barred
            for rank in range(outgoing.shape[1]):
                label = outgoing[state, rank, 1]
                future = _get(beta, outgoing[state, rank, 0]) + _get(costs, label)
                total = _min_star(total, future, exact and rank > 0)
                so_far = _get(costs, of_label + label)
                _put(costs, of_label + label, _min_star(so_far, past + future, exact))
            _put(beta, states + state, total)
            lowest = _min_star(lowest, total, False)
        for state in range(states):
            _put(beta, state, _get(beta, states + state) - lowest)

        for i in range(len(bounds) - 1):
            total = barred
            for j in range(bounds[i], bounds[i + 1]):
                total = _min_star(
                    total, _get(costs, of_label + members[j]), exact and j > bounds[i]
                )
            _put(costs, of_set + i, total)
        for column in range(columns):
            result = _get(costs, of_set + sets[column, 0]) - _get(costs, of_set + sets[column, 1])
            for axis in range(dimensions):
                if own[column, axis]:
                    result -= _get(seen, step * dimensions + axis) * own[column, axis]
            _put(found, step * columns + column, result)


@inlined
def _branch_metrics(
    bias: np.ndarray,
    weights: np.ndarray,
    axes: np.ndarray,
    takes_llrs: bool,
    seen: np.ndarray,
    at: int,
    costs: np.ndarray,
) -> None:
    """The cost of each label above the cheapest."""
    cheapest = _get(costs, len(bias))
    zero = cheapest - cheapest
    for label in range(len(bias)):
        cost = zero + bias[label]
        for i in range(axes.shape[1]):
            term = _get(seen, at + axes[label, i]) * weights[label, i]
            cost += term - _min_star(term, zero, False) if takes_llrs else term
        _put(costs, label, cost)
        cheapest = _min_star(cheapest, cost, False)
    for label in range(len(bias)):
        _put(costs, label, _get(costs, label) - cheapest)
