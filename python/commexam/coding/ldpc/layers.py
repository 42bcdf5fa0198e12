"""One iteration of layered belief propagation, on vectors. Read `plain.py` first.

`posteriors` is L and `messages` is R there, and a positive LLR means 0. Each layer makes two
passes. The first reads all its bits and leaves q in the place of R. The second writes R and L.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...jit import inlined
from ...jit.simd import LANES, exp, less, load, log, maximum, minimum, select, splat, store
from .layout import SlotLayout

#: Min-sum counts in this many steps per unit of LLR.
STEPS = 16
_REACH = 3 * STEPS  # The correction is 0 from here on.


def _min_sum(product_sign: Callable[..., Any], quarter: Callable[..., Any]) -> Callable[..., None]:
    """The iteration for one type of number, from the two operations that depend on the type."""

    @inlined
    def box_plus(a: Any, b: Any) -> Any:
        """For magnitudes a <= b. It equals the one in `plain.py`."""
        return a - quarter(minimum(maximum(_REACH - (b - a), 0), a + a))

    @inlined
    def iterate(
        layout: SlotLayout,
        limit: Any,
        posteriors: np.ndarray,
        messages: np.ndarray,
        scratch: np.ndarray,
    ) -> None:
        """No message exceeds `limit`, which is chosen so that no posterior can overflow."""
        slot = np.uint32(0)
        for layer in range(len(layout.row_starts) - 1):
            first, end = layout.row_starts[layer], layout.row_starts[layer + 1]
            # A layer that is not decisive begins with a bit that no other check reads. Nothing
            # needs its posterior, so it keeps its channel LLR, which is always its q.
            leaves = np.int64(layer < layout.first_decisive)
            for vector in range(layout.vectors):
                least = second = third = signs = splat(limit)
                if leaves:
                    q = load(posteriors, layout.read_at[slot])
                    least, signs = maximum(q, 0 - q), product_sign(signs, q)
                    slot += np.uint32(1)
                for _ in range(first + leaves, end):
                    q = load(posteriors, layout.read_at[slot]) - load(messages, slot * LANES)
                    store(messages, slot * LANES, q)
                    size = maximum(q, 0 - q)
                    third = minimum(third, maximum(second, size))
                    second = minimum(second, maximum(least, size))
                    least, signs = minimum(least, size), product_sign(signs, q)
                    slot += np.uint32(1)
                without_least = box_plus(second, third)
                with_least = box_plus(minimum(least, without_least), maximum(least, without_least))
                store(scratch, 3 * vector * LANES, least)
                store(scratch, (3 * vector + 1) * LANES, _signed(without_least, signs))
                store(scratch, (3 * vector + 2) * LANES, _signed(with_least, signs))
            at = np.int64(first) * layout.vectors * LANES
            for vector in range(layout.vectors):
                least = load(scratch, 3 * vector * LANES)
                without_least = load(scratch, (3 * vector + 1) * LANES)
                with_least = load(scratch, (3 * vector + 2) * LANES)
                at += leaves * LANES
                for edge in range(np.uint64(first + leaves), np.uint64(end)):
                    q = load(messages, at)
                    is_other = less(least, maximum(q, 0 - q))
                    r = _signed(select(is_other, with_least, without_least), q)
                    store(messages, at, r)
                    store(posteriors, layout.column_at[edge] + vector * LANES, q + r)
                    at += LANES
            for edge in range(first, end):
                repeat_start(posteriors, layout.column_at[edge], layout.z)

    return iterate


@inlined
def _signed(values: Any, signs: Any) -> Any:
    """`values`, negated where `signs` is negative."""
    return select(less(signs, 0), 0 - values, values)


min_sum_in_16_bits = _min_sum(inlined(lambda a, b: a ^ b), inlined(lambda x: x >> 2))
min_sum_in_floats = _min_sum(_signed, inlined(lambda x: x * 0.25))


@inlined
def sum_product(
    layout: SlotLayout,
    limit: Any,
    posteriors: np.ndarray,
    messages: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Works on e^-|q|, the odds that a bit is wrong. Unlike tanh, they keep large LLRs apart.

    Beyond an LLR of 80 the odds underflow. There the least of the other LLRs, less ln(degree),
    takes over: the exact rule is never below that, nor above the least itself.
    """
    zero = splat(np.float32(0))
    for layer in range(len(layout.row_starts) - 1):
        first, end = np.int64(layout.row_starts[layer]), np.int64(layout.row_starts[layer + 1])
        degree = end - first
        margin = np.float32(np.log(degree + 1))
        for slot in range(first * layout.vectors, end * layout.vectors):
            q = load(posteriors, layout.read_at[slot]) - load(messages, slot * LANES)
            store(messages, slot * LANES, q)
        for vector in range(layout.vectors):
            at = (first * layout.vectors + vector * degree) * LANES
            before = after = zero + 1e-35
            least = second = splat(limit)
            signs = np.uint32(0)
            for i in range(degree):
                q = load(messages, at + i * LANES)
                size = maximum(q, 0 - q)
                least, second = minimum(least, size), minimum(second, maximum(least, size))
                odds = exp(0 - size)
                store(scratch, 2 * i * LANES, odds)
                store(scratch, (2 * i + 1) * LANES, before)
                before, signs = _odd_one_wrong(before, odds), signs ^ less(q, 0)
            for i in range(degree - 1, -1, -1):
                q = load(messages, at + i * LANES)
                r = log(_odd_one_wrong(load(scratch, (2 * i + 1) * LANES), after))
                r = minimum(r, margin - select(less(least, maximum(q, 0 - q)), least, second))
                r = select(np.uint32(signs ^ less(q, 0)), r, 0 - r)
                store(messages, at + i * LANES, r)
                store(posteriors, layout.column_at[first + i] + vector * LANES, q + r)
                after = _odd_one_wrong(after, load(scratch, 2 * i * LANES))
        for edge in range(first, end):
            repeat_start(posteriors, layout.column_at[edge], layout.z)


@inlined
def _odd_one_wrong(a: Any, b: Any) -> Any:
    """The odds that the sum of two bits is wrong, from the odds that each is."""
    return (a + b) / (1 + a * b)


@inlined
def repeat_start(posteriors: np.ndarray, column_at: int, z: int) -> None:
    if z > 1:
        store(posteriors, column_at + z, load(posteriors, column_at))
