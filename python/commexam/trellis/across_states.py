"""The exact Viterbi kernel of the usual rate 1/n codes, in float32, a state in each vector lane.

`survivors.py` gives each lane a frame of its own, so one frame would leave most of them idle.
States s and s + states/2 share their origins, 2s and 2s + 1, and their outputs, swapped.
"""

from typing import Any

import numpy as np

from .._items import bit_table
from ..jit import inlined, kernel
from ..jit.simd import (
    LANES,
    aligned_empty,
    evens,
    from_bits,
    less,
    load,
    maximum,
    minimum,
    odds,
    splat,
    store,
)
from .trellis import ANY_STATE

_BARRED = np.float32(1e30)  # the metric of an impossible state
# Path metrics are lowered before the best is 2^12 times the next LLRs, which it would swamp.
_GROWTH = 12 << 23  # Added to a float's bit pattern, it multiplies by that.
_ONE = np.uint64(1)


def butterfly_weights(outputs: np.ndarray, width: int) -> np.ndarray | None:
    """[LANES states, origin, code bit, lane]: -1 where a branch sends a 1. None for few states.

    `outputs` are those of the two branches into each state.
    """
    if len(outputs) < 4 * LANES:
        return None
    bits = bit_table(width)[outputs[: len(outputs) // 2].reshape(-1, LANES, 2)]
    return np.array(-1.0 * bits.transpose(0, 2, 3, 1), np.float32, order="C")


@kernel
def exact_paths(
    weights: np.ndarray, emit: np.ndarray, llrs: np.ndarray, spans: np.ndarray, paths: np.ndarray
) -> None:
    """Fill `paths[window, step]` with `emit` of the branches on the best path of each window."""
    groups, steps, width = len(weights), paths.shape[1], weights.shape[2]
    states = 2 * groups * LANES
    metrics = aligned_empty(2 * states, np.float32)
    # Bit s of a step's words says that state s came from its odd origin.
    wins = aligned_empty(steps * 2 * groups + 1, np.uint32)
    for window in range(len(spans) if steps else 0):
        start, first, state = spans[window, 0] * width, spans[window, 1], spans[window, 2]
        for i in range(states):
            metrics[i] = 0 if first in (i, ANY_STATE) else _BARRED
        if groups == 1 and width == 2:  # With constants, K=7 stays in registers.
            end = _forward(weights, np.int64(1), np.int64(2), llrs, start, steps, metrics, wins)
        else:
            end = _forward(weights, groups, width, llrs, start, steps, metrics, wins)
        if state == ANY_STATE:
            state = 0
            for i in range(states):
                state = i if metrics[end + i] < metrics[end + state] else state
        _traceback(wins, groups, emit, np.uint64(state), paths[window])


@inlined
def _forward(
    weights: np.ndarray,
    groups: int,
    width: int,
    llrs: np.ndarray,
    start: int,
    steps: int,
    metrics: np.ndarray,
    wins: np.ndarray,
) -> int:
    """Add, compare and select. Gives the place of the last path metrics."""
    half, old, new = groups * LANES, 0, 2 * groups * LANES
    low, high, patterns = load(metrics, 0), load(metrics, LANES), llrs.view(np.int32)
    for step in range(steps):
        following, size = start + min(step + 1, steps - 1) * width, 0
        for bit in range(width):
            size = max(size, patterns[np.uint64(following + bit)] & 0x7FFFFFFF)
        is_small, limit = np.uint32(0), from_bits(splat(np.int32(size + _GROWTH)))
        for group in range(groups):
            at = group * LANES
            if groups > 1:
                low, high = load(metrics, old + 2 * at), load(metrics, old + 2 * at + LANES)
            even, odd = evens(low, high), odds(low, high)
            straight = _cost(weights, 2 * group * width, width, llrs, start + step * width)
            crossed = _cost(weights, (2 * group + 1) * width, width, llrs, start + step * width)
            wins[np.uint64(2 * step * groups + group)] = less(odd + crossed, even + straight)
            wins[np.uint64((2 * step + 1) * groups + group)] = less(odd + straight, even + crossed)
            low, high = (
                minimum(odd + crossed, even + straight),
                minimum(odd + straight, even + crossed),
            )
            if groups > 1:
                store(metrics, new + at, low)
                store(metrics, new + half + at, high)
            is_small |= less(minimum(low, high), limit)
        old, new = new, old
        if not is_small or step == steps - 1:
            if groups == 1:
                store(metrics, old, low)
                store(metrics, old + LANES, high)
            _lower(metrics, old, 2 * half)
            low, high = load(metrics, old), load(metrics, old + LANES)
    return old


@inlined
def _cost(weights: np.ndarray, row: int, width: int, llrs: np.ndarray, at: int) -> Any:
    """An LLR that agrees adds 0, so a huge one cannot swamp the others."""
    llr = splat(llrs[np.uint64(at)])
    cost = llr * load(weights, row * LANES) + maximum(llr, 0)
    for bit in range(1, width):
        llr = splat(llrs[np.uint64(at + bit)])
        cost += llr * load(weights, (row + bit) * LANES) + maximum(llr, 0)
    return cost


@inlined
def _lower(metrics: np.ndarray, first: int, count: int) -> None:
    least = metrics[first]
    for i in range(first, first + count):
        least = metrics[np.uint64(i)] if metrics[np.uint64(i)] < least else least
    for i in range(first, first + count, LANES):
        store(metrics, i, load(metrics, i) - least)


@inlined
def _traceback(
    wins: np.ndarray, groups: int, emit: np.ndarray, state: Any, path: np.ndarray
) -> None:
    last = np.uint64(2 * groups * LANES - 1)
    for step in range(len(path) - 1, -1, -1):
        word = np.uint64(2 * step * groups)
        if groups > 1:
            word += state >> np.uint64(6) << _ONE
        both = np.uint64(wins[word]) | np.uint64(wins[word + _ONE]) << np.uint64(32)
        branch = state << _ONE | both >> (state & np.uint64(63)) & _ONE
        path[np.uint64(step)], state = emit[branch], branch & last
