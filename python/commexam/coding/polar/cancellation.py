"""Successive cancellation, with or without a list, on vectors. Read `plain.py` first.

Each vector lane holds one path of one word. The decoder walks the code's tree once, in an order
that is worked out beforehand. The node of size s that is in hand has its LLRs in vectors s to 2 s.
Below the root a positive LLR means 0. The decided code bits are masks, with a bit for each lane.
Nodes that are simple codes are decided at once, as in Sarkis and others, IEEE JSAC 32 (5), 2014.

A path that forks takes over the lane of a path that drops out. Nothing is copied then: each level
of the tree only notes in which lane the path's values are, and fetches them when it needs them.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from ...jit import inlined, kernel
from ...jit.simd import (
    LANES,
    aligned_empty,
    bits_of,
    evens,
    exp,
    from_bits,
    less,
    load,
    log,
    maximum,
    minimum,
    odds,
    select,
    splat,
    store,
    windows_to_lanes,
)

MAX_LIST_SIZE = LANES

_LEFT, _RIGHT, _COMBINE, _FROZEN, _REPETITION, _UNCODED, _PARITY = range(7)
_UNUSED = np.float32(1e30)  # the metric of a lane that holds no path yet
_ALL = np.uint32((1 << LANES) - 1)
_EACH_ITS_OWN = np.arange(LANES, dtype=np.int8)
_SIGN, _SIZE = np.int32(-(1 << 31)), np.int32((1 << 31) - 1)


class ListDecoder:
    def __init__(self, is_frozen: np.ndarray) -> None:
        self._free = np.flatnonzero(~is_frozen).astype(np.uint32)
        self._steps = cache(lambda last: np.array(list(_split(is_frozen, 0, last)), np.int64))

    def __call__(self, llrs: np.ndarray, paths: int, exact: bool) -> tuple[np.ndarray, np.ndarray]:
        """The bits that are not frozen, [word, path, bit], and the metrics, [word, path]."""
        bits = np.empty((len(llrs), paths, len(self._free)), np.uint8)
        metrics = np.empty((len(llrs), paths), np.float32)
        steps = self._steps(_REPETITION if paths > 1 else _UNCODED if exact else _PARITY)
        flat = llrs.ravel() if llrs.flags.writeable else llrs.flatten()
        _decode(flat, steps, self._free, exact, bits, metrics)
        return bits, metrics


def _split(is_frozen: np.ndarray, first: int, last_kind: int) -> Iterator[tuple[int, int, int]]:
    """The steps for one node: what to do, the node's level, and its first bit."""
    half, level = len(is_frozen) // 2, len(is_frozen).bit_length() - 1
    for side, start in (_LEFT, 0), (_RIGHT, half):
        yield side, level, first
        part = is_frozen[start : start + half]
        fits = {
            _FROZEN: part.all(),
            _REPETITION: part[:-1].all(),
            _UNCODED: not part.any(),
            _PARITY: not part[1:].any(),
        }
        if kinds := [kind for kind in fits if fits[kind] and kind <= last_kind]:
            yield kinds[0], level - 1, first + start
        else:
            yield from _split(part, first + start, last_kind)
    yield _COMBINE, level, first


@kernel
def _decode(
    llrs: np.ndarray,
    steps: np.ndarray,
    free: np.ndarray,
    exact: bool,
    bits: np.ndarray,
    metrics: np.ndarray,
) -> None:
    (words, paths), n = metrics.shape, 1 << steps[0, 1]
    tree, masks = (
        aligned_empty(2 * n * LANES, np.float32),
        aligned_empty(2 * max(n, 2 * LANES), np.uint32),
    )
    origins = aligned_empty((steps[0, 1] + 1) * LANES, np.int8).reshape(-1, LANES)
    starts, costs = aligned_empty(LANES, np.int64), aligned_empty(3 * LANES, np.float32)
    for word in range(0, words, LANES // paths):
        lanes = min(words - word, LANES // paths) * paths
        for lane in range(LANES):
            starts[lane] = min(word + lane // paths, words - 1) * n
            costs[lane] = _UNUSED if lane % paths else 0
        if words > 1:
            windows_to_lanes(llrs, starts, n, tree[n * LANES :])
        for i in range(n if words == 1 else 0):
            store(tree, (n + i) * LANES, splat(llrs[i]))
        for i in range(n, len(masks) // 2):
            masks[i] = 0
        _follow(steps, paths, lanes, exact, tree, masks, origins, costs)
        inputs = _transform(masks)
        kept = len(masks) // 2 - inputs
        for i in range(len(free)):
            masks[np.uint64(kept + i)] = masks[np.uint64(inputs + free[i])]
        for lane in range(lanes):
            row = bits[word + lane // paths, lane % paths]
            metrics[word + lane // paths, lane % paths] = costs[lane]
            for i in range(len(free)):
                row[i] = masks[np.uint64(kept + i)] >> np.uint32(lane) & np.uint32(1)


@inlined
def _follow(
    steps: np.ndarray,
    paths: int,
    lanes: int,
    exact: bool,
    tree: np.ndarray,
    masks: np.ndarray,
    origins: np.ndarray,
    costs: np.ndarray,
) -> None:
    """`costs` has three vectors: the path metrics, those with the other decision, and a spare."""
    for step in range(len(steps)):
        kind, level, first = steps[step, 0], steps[step, 1], steps[step, 2]
        count = 1 << level
        size, half, is_root = count * LANES, count * LANES // 2, level == steps[0, 1]
        if paths > 1 and kind <= _COMBINE:
            if kind == _COMBINE:
                _fetch_bits(masks, first, count // 2, origins, level, lanes)
            elif kind == _RIGHT and not is_root:  # All paths share the channel's LLRs.
                _fetch_llrs(tree, size, origins, level, lanes, costs)
            store(origins, level * LANES, load(_EACH_ITS_OWN, 0))
        if kind == _LEFT and (paths > 1 or steps[step + 1, 0] != _FROZEN):
            for i in range(0, half, LANES):
                store(tree, half + i, _f(load(tree, size + i), load(tree, size + half + i), exact))
        elif kind == _RIGHT:
            sign = np.float32(-1 if is_root else 1)
            for i in range(count // 2):
                a, b = load(tree, size + i * LANES), load(tree, size + half + i * LANES)
                store(
                    tree, half + i * LANES, select(masks[np.uint64(first + i)], b - a, b + a) * sign
                )
        elif kind == _COMBINE:
            for i in range(first, first + count // 2):
                masks[np.uint64(i)] ^= masks[np.uint64(i + count // 2)]
        elif kind >= _UNCODED:
            _decide_each(tree, count, masks, first, kind == _PARITY)
        elif kind >= _FROZEN:
            total = if_0 = if_1 = splat(np.float32(0))
            for i in range(size, 2 * size if paths > 1 or kind == _REPETITION else 0, LANES):
                total += load(tree, i)
                if paths > 1:
                    if_0 += _penalty(load(tree, i), exact)
                    if_1 += _penalty(0 - load(tree, i), exact)
            ones = less(total, 0) if kind == _REPETITION else np.uint32(0)
            if paths > 1:
                store(costs, LANES, load(costs, 0) + select(ones, if_0, if_1))
                store(costs, 0, load(costs, 0) + select(ones, if_1, if_0))
                for lane in range(0, lanes if kind == _REPETITION else 0, paths):
                    ones = _fork(lane, paths, costs, ones, origins)
            for i in range(first, first + count):
                masks[np.uint64(i)] = ones


@inlined
def _decide_each(
    tree: np.ndarray, count: int, masks: np.ndarray, first: int, is_even: bool
) -> None:
    """Each bit by its sign. Where the parity must be even and is not, the weakest one flips."""
    odd, weakest = np.uint32(0), splat(_UNUSED)
    for i in range(count):
        llrs = load(tree, (count + i) * LANES)
        masks[np.uint64(first + i)] = less(llrs, 0)
        odd, weakest = np.uint32(odd ^ less(llrs, 0)), minimum(weakest, _size(llrs))
    for i in range(count if is_even else 0):
        flips = odd & (less(weakest, _size(load(tree, (count + i) * LANES))) ^ _ALL)
        masks[np.uint64(first + i)] ^= flips
        odd = np.uint32(odd ^ flips)


@inlined
def _transform(masks: np.ndarray) -> int:
    """Of the first half of `masks`, to and fro with the second. Gives the place of the result.

    Each stage sums neighbours and deals the bits out, so all stages are alike.
    """
    n, source, target, size = len(masks) // 2, 0, len(masks) // 2, 1
    while size < n:
        for i in range(0, n // 2, LANES):
            low, high = load(masks, source + 2 * i), load(masks, source + 2 * i + LANES)
            store(masks, target + i, evens(low, high) ^ odds(low, high))
            store(masks, target + n // 2 + i, odds(low, high))
        source, target, size = target, source, 2 * size
    return source


@inlined
def _size(llrs: Any) -> Any:
    return from_bits(bits_of(llrs) & _SIZE)


@inlined
def _f(a: Any, b: Any, exact: bool) -> Any:
    """The LLR of the sum of two bits."""
    x, y = _size(a), _size(b)
    size = minimum(x, y)
    if exact:
        correction = log((1 + _small_exp(x + y)) / (1 + _small_exp(maximum(x, y) - size)))
        size = maximum(size + correction, size * 1e-3)  # Rounding must not change the sign.
    return from_bits(bits_of(size) | (bits_of(a) ^ bits_of(b)) & _SIGN)


@inlined
def _penalty(llrs: Any, exact: bool) -> Any:
    """-ln P(0)."""
    against = maximum(0 - llrs, 0)
    return against + log(1 + _small_exp(_size(llrs))) if exact else against


@inlined
def _small_exp(x: Any) -> Any:
    """e^-x, to be added to 1."""
    return exp(0 - minimum(x, 20))


@inlined
def _fork(first: int, paths: int, costs: np.ndarray, ones: Any, origins: np.ndarray) -> Any:
    """Paths with the other decision replace worse ones. Gives the decisions after that."""
    flipped, one = np.uint64(LANES), np.uint64(1)
    while True:
        best: Any = np.uint64(first)  # Unsigned indices need no check for negative ones.
        worst, least, most = best, costs[flipped + best], costs[best]
        for lane in range(np.uint64(first + 1), np.uint64(first + paths)):
            best, least = (
                (lane, costs[flipped + lane]) if costs[flipped + lane] < least else (best, least)
            )
            worst, most = (lane, costs[lane]) if costs[lane] > most else (worst, most)
        if least >= most:
            return ones
        costs[worst], costs[flipped + best], costs[flipped + worst] = least, _UNUSED, _UNUSED
        other = (np.uint64(ones) >> best & one) ^ one
        ones = np.uint32(np.uint64(ones) & (one << worst ^ _ALL) | other << worst)
        for level in range(1, len(origins)):
            origins[level, worst] = origins[level, best]


@inlined
def _fetch_llrs(
    tree: np.ndarray, size: int, origins: np.ndarray, level: int, lanes: int, spare: np.ndarray
) -> None:
    """Bring the LLRs of each path into its own lane."""
    moved = _moved(origins, level)
    for at in range(size, 2 * size if moved else size, LANES):
        store(spare, 2 * LANES, load(tree, at))
        for lane in range(lanes):
            tree[np.uint64(at + lane)] = spare[np.uint64(2 * LANES + origins[level, lane])]


@inlined
def _fetch_bits(
    masks: np.ndarray, first: int, count: int, origins: np.ndarray, level: int, lanes: int
) -> None:
    """The same for decided bits. The second half of `masks` is spare."""
    moved, spare = _moved(origins, level), len(masks) // 2
    for i in range(first, first + count):
        masks[np.uint64(spare + i)] = masks[np.uint64(i)]
        masks[np.uint64(i)] &= moved ^ _ALL
    for lane in range(lanes):
        origin = np.uint32(origins[level, lane])
        for i in range(first, first + count if origin != lane else first):
            masks[np.uint64(i)] |= (masks[np.uint64(spare + i)] >> origin & 1) << lane


@inlined
def _moved(origins: np.ndarray, level: int) -> Any:
    origin, own = load(origins, level * LANES), load(_EACH_ITS_OWN, 0)
    return np.uint32(less(origin, own) | less(own, origin))
