"""Successive cancellation, with or without a list, on vectors. Read `plain.py` first.

Each vector lane holds one path of one word. The decoder walks the code's tree once, in an order
that is worked out beforehand. The node of size s that is in hand has its LLRs in vectors s to 2 s.
A positive LLR means 0, and a decided bit is +1 for 0 and -1 for 1.

A path that forks takes over the lane of a path that drops out. Nothing is copied then: each level
of the tree only notes in which lane the path's values are, and fetches them when it needs them.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...jit import inlined, kernel
from ...jit.simd import (
    LANES,
    aligned_empty,
    exp,
    less,
    load,
    log,
    maximum,
    minimum,
    select,
    splat,
    store,
    windows_to_lanes,
)
from .plain import transform

MAX_LIST_SIZE = LANES

_LEFT, _RIGHT, _COMBINE, _FROZEN, _DECIDE = range(5)
_UNUSED = np.float32(1e30)  # the metric of a lane that holds no path yet


class ListDecoder:
    def __init__(self, is_frozen: np.ndarray) -> None:
        self._free = np.flatnonzero(~is_frozen)
        self._steps = np.array(list(_walk(is_frozen, 0)), np.int64)

    def __call__(self, llrs: np.ndarray, paths: int, exact: bool) -> tuple[np.ndarray, np.ndarray]:
        """The bits that are not frozen, [word, path, bit], and the metrics, [word, path]."""
        n, together = llrs.shape[1], LANES // paths
        groups = -(-len(llrs) // together)
        masks, metrics = np.empty((groups, n), np.uint32), np.empty((groups, LANES), np.float32)
        _decode(
            np.require(llrs.ravel(), requirements="W"), self._steps, paths, exact, metrics, masks
        )
        u = np.unpackbits(transform(masks.T)[self._free].view(np.uint8), axis=1, bitorder="little")
        lanes = np.arange(groups * LANES).reshape(groups, LANES)[:, : together * paths]
        lanes = lanes.reshape(-1, paths)[: len(llrs)]
        return u.T[lanes], metrics.ravel()[lanes]


def _walk(is_frozen: np.ndarray, first: int) -> Iterator[tuple[int, int, int]]:
    """The steps for one node: what to do, the node's level, and its first bit."""
    half, level = len(is_frozen) // 2, len(is_frozen).bit_length() - 1
    if is_frozen.all() or not half:
        yield _FROZEN if is_frozen[0] else _DECIDE, level, first
        return
    yield _LEFT, level, first
    yield from _walk(is_frozen[:half], first)
    yield _RIGHT, level, first
    yield from _walk(is_frozen[half:], first + half)
    yield _COMBINE, level, first


@kernel
def _decode(
    llrs: np.ndarray,
    steps: np.ndarray,
    paths: int,
    exact: bool,
    metrics: np.ndarray,
    masks: np.ndarray,
) -> None:
    """Bit l of `masks[group, i]` becomes code bit i of lane l."""
    n, together = masks.shape[1], LANES // paths
    tree, signs = aligned_empty(2 * n * LANES, np.float32), aligned_empty(n * LANES, np.float32)
    origins = aligned_empty((steps[0, 1] + 1) * LANES, np.uint8).reshape(-1, LANES)
    starts, spare = aligned_empty(LANES, np.int64), aligned_empty(LANES, np.float32)
    for group in range(len(masks)):
        for lane in range(LANES):
            starts[lane] = min((group * together + lane // paths) * n, len(llrs) - n)
            metrics[group, lane] = _UNUSED if lane % paths else 0
        windows_to_lanes(llrs, starts, n, tree[n * LANES :])
        for at in range(n * LANES, 2 * n * LANES, LANES):
            store(tree, at, 0 - load(tree, at))
        _follow(steps, paths, exact, tree, signs, origins, metrics[group], spare)
        for i in range(n):
            masks[group, i] = less(load(signs, i * LANES), 0)


@inlined
def _follow(
    steps: np.ndarray,
    paths: int,
    exact: bool,
    tree: np.ndarray,
    signs: np.ndarray,
    origins: np.ndarray,
    metrics: np.ndarray,
    spare: np.ndarray,
) -> None:
    one = splat(np.float32(1))
    for step in range(len(steps)):
        kind, level, first = steps[step, 0], steps[step, 1], steps[step, 2] * LANES
        size, half = LANES << level, LANES << level >> 1
        if paths > 1 and kind <= _COMBINE:
            if kind == _COMBINE:
                _fetch(signs, first, half, origins[level], spare)
            elif kind == _RIGHT and size < len(signs):  # All paths share the channel's LLRs.
                _fetch(tree, size, size, origins[level], spare)
            for lane in range(LANES):
                origins[level, lane] = lane
        if kind == _LEFT and (paths > 1 or steps[step + 1, 0] != _FROZEN):
            for i in range(0, half, LANES):
                store(tree, half + i, _f(load(tree, size + i), load(tree, size + half + i), exact))
        elif kind == _RIGHT:
            for i in range(0, half, LANES):
                left = load(tree, size + i) * load(signs, first + i)
                store(tree, half + i, load(tree, size + half + i) + left)
        elif kind == _COMBINE:
            for i in range(first, first + half, LANES):
                store(signs, i, load(signs, i) * load(signs, i + half))
        elif kind >= _FROZEN:
            for i in range(0, size, LANES):
                llrs = load(tree, size + i)
                sign = one if kind == _FROZEN else select(less(llrs, 0), 0 - one, one)
                store(signs, first + i, sign)
                if paths > 1:
                    store(metrics, 0, load(metrics, 0) + _penalty(sign * llrs, exact))
            if kind == _DECIDE and paths > 1:
                llrs = load(tree, LANES)
                store(spare, 0, load(metrics, 0) + maximum(llrs, 0 - llrs))
                for lane in range(0, LANES - paths + 1, paths):
                    _fork(lane, paths, metrics, spare, signs[first:], origins)


@inlined
def _f(a: Any, b: Any, exact: bool) -> Any:
    """The LLR of the sum of two bits."""
    x, y = maximum(a, 0 - a), maximum(b, 0 - b)
    size = minimum(x, y)
    if exact:
        correction = log((1 + _small_exp(x + y)) / (1 + _small_exp(maximum(x, y) - size)))
        size = maximum(size + correction, size * 1e-3)  # Rounding must not change the sign.
    return select(np.uint32(less(a, 0) ^ less(b, 0)), 0 - size, size)


@inlined
def _penalty(llrs: Any, exact: bool) -> Any:
    """-ln P(0)."""
    against = maximum(0 - llrs, 0)
    return against + log(1 + _small_exp(maximum(llrs, 0 - llrs))) if exact else against


@inlined
def _small_exp(x: Any) -> Any:
    """e^-x, to be added to 1."""
    return exp(0 - minimum(x, 20))


@inlined
def _fork(
    first: int,
    paths: int,
    metrics: np.ndarray,
    flipped: np.ndarray,
    signs: np.ndarray,
    origins: np.ndarray,
) -> None:
    """`flipped` is each path's metric with the other decision. Those replace worse paths."""
    while True:
        best: Any = np.uint64(first)  # Unsigned indices need no check for negative ones.
        worst = best
        for lane in range(np.uint64(first + 1), np.uint64(first + paths)):
            best = lane if flipped[lane] < flipped[best] else best
            worst = lane if metrics[lane] > metrics[worst] else worst
        if flipped[best] >= metrics[worst]:
            return
        metrics[worst], signs[worst] = flipped[best], -signs[best]
        flipped[best] = flipped[worst] = _UNUSED
        for level in range(1, len(origins)):
            origins[level, worst] = origins[level, best]


@inlined
def _fetch(
    values: np.ndarray, first: int, size: int, origin: np.ndarray, spare: np.ndarray
) -> None:
    """Bring the values of each path into its own lane."""
    is_moved = False
    for lane in range(LANES):
        is_moved |= origin[lane] != lane
    for at in range(first, first + size if is_moved else first, LANES):
        store(spare, 0, load(values, at))
        for lane in range(LANES):
            values[np.uint64(at + lane)] = spare[origin[lane]]
