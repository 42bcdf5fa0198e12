"""The Viterbi kernel for any trellis, in float32, with one window in each vector lane.

It finds the same paths as `textbook.viterbi_steps`, which is the place to start reading.
"""

from typing import Any

import numpy as np

from ..jit import inlined, kernel
from ..jit.simd import (
    LANES,
    aligned_empty,
    less,
    load,
    maximum,
    minimum,
    splat,
    store,
    windows_to_lanes,
)
from .trellis import ANY_STATE

_BARRED = np.float32(1e30)  # This is the metric of an impossible state or branch.
_ONE = np.uint64(1)  # Unsigned indices spare Numba the test for negative ones.


@kernel
def best_paths(
    states: int,
    origin: np.ndarray,
    output: np.ndarray,
    emit: np.ndarray,
    weights: np.ndarray,
    bias: np.ndarray,
    takes_llrs: bool,
    observed: np.ndarray,
    spans: np.ndarray,
    paths: np.ndarray,
) -> None:
    """Fill `paths[window, step]` with `emit` of the branches on the best path of each window.

    `origin`, `output` and `emit` are flat tables of the branches into each state. The next three
    arguments are those of a `Metric`, and `spans` is a `window_table`.
    """
    count, steps = paths.shape
    outputs, dimensions = weights.shape
    fan_in, size = len(origin) // states, states * LANES
    seen = aligned_empty(steps * dimensions * LANES, np.float32)
    metrics = aligned_empty(2 * size, np.float32)
    costs = aligned_empty((outputs + 1) * LANES, np.float32)
    store(costs, outputs * LANES, splat(_BARRED))
    # A bit of `wins` says that in this lane a branch beat those ranked before it.
    wins = aligned_empty(steps * states * (fan_in - 1), np.uint32)
    places = aligned_empty(LANES, np.int64)

    for group in range(0, count, LANES):
        lanes = LANES if count - group > LANES else count - group
        for lane in range(LANES):
            places[lane] = spans[group + (lane if lane < lanes else 0), 0] * dimensions
        windows_to_lanes(observed, places, steps * dimensions, seen)
        start_metrics(metrics, states, spans, group, lanes, np.float32(0), _BARRED)

        old, new, decision, lowest = 0, size, np.uint64(0), splat(np.float32(0))
        for step in range(steps):
            # Taking off the best path metric keeps the numbers small for ever.
            _branch_metrics(weights, bias, takes_llrs, seen, step * dimensions, lowest, costs)
            lowest = splat(_BARRED)
            for state in range(states):  # add, compare, select
                i = np.uint64(fan_in * state)
                best = load(metrics, old + origin[i] * LANES) + load(costs, output[i] * LANES)
                for _ in range(1, fan_in):
                    i += _ONE
                    rival = load(metrics, old + origin[i] * LANES) + load(costs, output[i] * LANES)
                    wins[decision] = less(rival, best)
                    best, decision = minimum(rival, best), decision + _ONE
                store(metrics, new + state * LANES, best)
                lowest = minimum(lowest, best)
            old, new = new, old

        for lane in range(lanes):
            places[lane] = end_state(metrics, old + lane, states, spans[group + lane, 2])
        _traceback(origin, emit, states, wins, places, paths, group, lanes)


@inlined
def start_metrics(
    metrics: np.ndarray,
    states: int,
    spans: np.ndarray,
    group: int,
    lanes: int,
    allowed: float,
    barred: float,
) -> None:
    """Give each state the path metric `allowed` in the lanes that may start there."""
    for state in range(states):
        store(metrics, state * LANES, splat(allowed))
    for lane in range(lanes):
        if spans[group + lane, 1] != ANY_STATE:
            for state in range(states):
                if state != spans[group + lane, 1]:
                    metrics[state * LANES + lane] = barred


@inlined
def end_state(metrics: np.ndarray, at: int, states: int, last: int) -> int:
    """`last`, or where that is not known, the best state of the lane whose metrics start `at`."""
    best, least = 0, metrics[at]
    for state in range(states if last == ANY_STATE else 0):
        metric = metrics[np.uint64(at + state * LANES)]
        best, least = (state, metric) if metric < least else (best, least)
    return best if last == ANY_STATE else last


@inlined
def _branch_metrics(
    weights: np.ndarray,
    bias: np.ndarray,
    takes_llrs: bool,
    seen: np.ndarray,
    at: int,
    offset: np.ndarray,
    costs: np.ndarray,
) -> None:
    """The cost of each output above the cheapest, less `offset`."""
    outputs, dimensions = weights.shape
    cheapest = splat(_BARRED)
    for label in range(outputs):
        cost = splat(bias[label])
        for axis in range(dimensions):
            value = load(seen, (at + axis) * LANES)
            if takes_llrs:  # An LLR that agrees adds 0, so a huge one cannot swamp the others.
                cost += value * weights[label, axis] + maximum(value, 0)
            else:
                cost += value * weights[label, axis]
        store(costs, label * LANES, cost)
        cheapest = minimum(cheapest, cost)
    for label in range(outputs):
        store(costs, label * LANES, load(costs, label * LANES) - cheapest - offset)


@inlined
def _traceback(
    origin: np.ndarray,
    emit: np.ndarray,
    states: int,
    wins: np.ndarray,
    current: np.ndarray,
    paths: np.ndarray,
    group: int,
    lanes: int,
) -> None:
    """`current` comes with the last state of each lane."""
    rivals = np.uint64(len(origin) // states - 1)
    for back in range(paths.shape[1] - 1, -1, -1):
        step = np.uint64(back)
        row = step * np.uint64(states)
        for lane in range(np.uint64(lanes)):
            state = np.uint64(current[lane])
            if rivals == _ONE:
                rank: Any = np.uint64(wins[row + state]) >> lane & _ONE
            else:
                rank = np.uint64(0)
                for rival in range(rivals):
                    won = np.uint64(wins[(row + state) * rivals + rival]) >> lane & _ONE
                    rank += won * (rival + _ONE - rank)  # A branch would be mispredicted.
            branch = state * (rivals + _ONE) + rank
            paths[np.uint64(group) + lane, step] = emit[branch]
            current[lane] = origin[branch]
