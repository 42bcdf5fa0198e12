"""The Viterbi kernel of the usual rate 1/n codes, in 16-bit integers, a window in each lane.

`textbook.viterbi_steps` is the plain form. States s and s + states/2 of such a code share their
origins, 2s and 2s + 1, and their outputs, swapped. So a jump of four steps shifts out just the
four low bits of a state. Each path metric carries those bits as a tag below its value, where
`minimum` passes them on with the survivor. No decision is ever compared or stored, and the
traceback takes four steps at a time.

Integers can go wrong in two ways, and a window in which either is possible is marked as doubtful.
Rounding matters only if the LLRs of a whole error event are small, and clipping only if the best
path contradicts a clipped LLR.
"""

from typing import Any

import numpy as np

from ..jit import inlined, kernel
from ..jit.simd import LANES, aligned_empty, load, maximum, minimum, splat, store, windows_to_lanes
from .quantizer import quantize, typical_size
from .survivors import end_state, start_metrics
from .trellis import Trellis, incoming

JUMP = 4
_TAGS = (1 << JUMP) - 1
_FLOOR = -32768  # The best path metric starts each jump here.
_LEVELS = 65535 >> JUMP
_SMALL = 3  # Up to this level, an LLR has lost much by rounding.
_HEADROOM = 5  # LLRs are clipped at this many times their typical size.


def butterflies(
    trellis: Trellis, emit: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """The tables of `jumping_paths`; None without butterflies, or with fewer than 16 states."""
    into, states = incoming(trellis), trellis.states
    shifted = np.arange(2 * states).reshape(-1, 2) % states
    if states <= _TAGS or not np.array_equal(into.state, shifted):
        return None
    outputs, swapped = np.split(into.output, 2)
    if not np.array_equal(outputs, swapped[:, ::-1]):
        return None
    four = np.arange(states // 4)
    two_steps = np.c_[2 * four, 2 * four + 1, four, four + states // 4]
    registers = np.arange(states << JUMP)[:, None] >> np.arange(JUMP)
    emitted = emit[registers % (2 * states)]
    cost_at = outputs[two_steps].reshape(-1, 8) * np.uint32(LANES)
    return cost_at, emitted.view(np.uint32).ravel(), into.output.ravel()


@kernel
def jumping_paths(
    cost_at: np.ndarray,
    emitted: np.ndarray,
    outputs: np.ndarray,
    width: int,
    free_distance: int,
    llrs: np.ndarray,
    spans: np.ndarray,
    paths: np.ndarray,
    doubtful: np.ndarray,
) -> bool:
    """Fill `paths[window, jump]` with four emitted bytes each; tell if any window is `doubtful`.

    A register is the last state of a step or a jump, followed by the bits that it shifted out.

    Args:
        cost_at: for two steps from each four states, where the costs of their butterflies lie.
        emitted: the bytes that are reported for the steps of a jump, by its register.
        outputs: that of a step, by its register; a word of `width` bits.
        spans: a `window_table`.
    """
    count, jumps = paths.shape
    states, memory, length = len(outputs) // 2, 0, jumps * JUMP * width
    while 1 << memory < states:
        memory += 1
    # The best state reaches any other in `memory` steps, and a barred one starts two behind.
    top = _LEVELS // ((memory + 2) * width)
    barred = np.int16(_FLOOR + (2 * width * top << JUMP))
    rows, levels = aligned_empty(length * LANES, np.int16), aligned_empty(length * LANES, np.int16)
    metrics = aligned_empty(2 * states * LANES, np.int16)
    costs = aligned_empty(JUMP * LANES << width, np.int16)
    tags = aligned_empty(jumps * len(cost_at) * LANES, np.int16)
    registers = aligned_empty((jumps + 1) * LANES, np.int16)
    largest, crowded = aligned_empty(LANES, np.int16), aligned_empty(LANES, np.int16)
    places = aligned_empty(LANES, np.int64)
    is_any_doubtful = False

    for group in range(0, count, LANES):
        lanes = LANES if count - group > LANES else count - group
        for lane in range(LANES):
            places[lane] = length * lane if lane < lanes else 0
            if lane < lanes:
                start = spans[group + lane, 0] * width
                scale = top / (_HEADROOM * typical_size(llrs, start, length))
                quantize(llrs, start, length, scale, top, rows, places[lane])
        windows_to_lanes(rows, places, length, levels)
        _survey(levels, JUMP * width, largest, crowded)
        start_metrics(metrics, states, spans, group, lanes, np.int16(_FLOOR), barred)
        _forward(cost_at, levels, width, jumps, costs, metrics, tags)
        store(registers, jumps * LANES, splat(np.int16(0)))
        for lane in range(lanes):
            registers[jumps * LANES + lane] = end_state(
                metrics, lane, states, spans[group + lane, 2]
            )
        _traceback(emitted, memory, tags, registers, paths, group, lanes)

        for lane in range(lanes):
            is_doubtful = crowded[lane] >= free_distance
            for i in range(length if largest[lane] == top else 0):
                level = rows[np.uint64(places[lane] + i)]
                if abs(level) == top:
                    step = i // width
                    register = registers[step // JUMP * LANES + lane] >> step % JUMP
                    bit = outputs[register % (2 * states)] >> width - 1 - i % width & 1
                    is_doubtful |= bit != (level > 0)
            doubtful[group + lane] = is_doubtful
            is_any_doubtful |= is_doubtful
    return is_any_doubtful


@inlined
def _survey(levels: np.ndarray, per_jump: int, largest: np.ndarray, crowded: np.ndarray) -> None:
    """For each lane, its largest level, and the most small ones within four jumps."""
    zero = splat(np.int16(0))
    peak = most = one_ago = two_ago = three_ago = zero
    for first in range(0, len(levels), per_jump * LANES):
        small = zero
        for i in range(per_jump):
            size = load(levels, first + i * LANES)
            size = maximum(size, zero - size)
            peak = maximum(peak, size)
            small -= (size - (_SMALL + 1) & zero - size) >> 15  # Both are negative if it is small.
        most = maximum(most, small + one_ago + two_ago + three_ago)
        one_ago, two_ago, three_ago = small, one_ago, two_ago
    store(largest, 0, peak)
    store(crowded, 0, most)


@inlined
def _forward(
    cost_at: np.ndarray,
    levels: np.ndarray,
    width: int,
    jumps: int,
    costs: np.ndarray,
    metrics: np.ndarray,
    tags: np.ndarray,
) -> None:
    """A word of `tags` holds those of four states, a quarter of all the states apart."""
    fours, row = len(cost_at), LANES << width
    quarter, lowest = fours * LANES, splat(np.int16(_FLOOR))
    for jump in range(jumps):
        # A branch costs the levels that it contradicts. The first step also takes off the best
        # path metric, which keeps the numbers small for ever.
        for step in range(JUMP):
            first = (jump * JUMP + step) * width
            all_zeros = _FLOOR - (lowest & ~_TAGS)
            for bit in range(width):
                all_zeros += maximum(load(levels, (first + bit) * LANES), 0) << JUMP
            store(costs, step * row, all_zeros)
            for bit in range(width):
                level = load(levels, (first + width - 1 - bit) * LANES) << JUMP
                for word in range(1 << bit):
                    at = step * row + word * LANES
                    store(costs, at + (LANES << bit), load(costs, at) - level)
            lowest = splat(np.int16(_FLOOR))

        for four in range(fours):
            at, tag = 4 * four * LANES, splat(np.int16(4 * four & _TAGS))
            a = load(metrics, at) & ~_TAGS | tag
            b = load(metrics, at + LANES) & ~_TAGS | tag + 1
            c = load(metrics, at + 2 * LANES) & ~_TAGS | tag + 2
            d = load(metrics, at + 3 * LANES) & ~_TAGS | tag + 3
            a, b, c, d = _two_steps(a, b, c, d, costs, np.int64(0), row, cost_at, four)
            _store_quarters(metrics, 4 * quarter + four * LANES, quarter, a, b, c, d)
        lowest = splat(np.int16(32767))
        for four in range(fours):
            at = 4 * quarter + 4 * four * LANES
            a, b = load(metrics, at), load(metrics, at + LANES)
            c, d = load(metrics, at + 2 * LANES), load(metrics, at + 3 * LANES)
            a, b, c, d = _two_steps(a, b, c, d, costs, 2 * row, 3 * row, cost_at, four)
            _store_quarters(metrics, four * LANES, quarter, a, b, c, d)
            word = a & _TAGS | (b & _TAGS) << 4 | (c & _TAGS) << 8 | d << 12
            store(tags, jump * quarter + four * LANES, word)
            lowest = minimum(lowest, minimum(minimum(a, b), minimum(c, d)))


@inlined
def _two_steps(
    a: Any, b: Any, c: Any, d: Any, costs: Any, now: int, then: int, at: Any, four: int
) -> tuple[Any, Any, Any, Any]:
    a, b = _butterfly(a, b, load(costs, now + at[four, 0]), load(costs, now + at[four, 1]))
    c, d = _butterfly(c, d, load(costs, now + at[four, 2]), load(costs, now + at[four, 3]))
    a, c = _butterfly(a, c, load(costs, then + at[four, 4]), load(costs, then + at[four, 5]))
    b, d = _butterfly(b, d, load(costs, then + at[four, 6]), load(costs, then + at[four, 7]))
    return a, b, c, d


@inlined
def _butterfly(even: Any, odd: Any, straight: Any, crossed: Any) -> tuple[Any, Any]:
    """Add, compare and select for the two states that share these origins."""
    return minimum(even + straight, odd + crossed), minimum(even + crossed, odd + straight)


@inlined
def _store_quarters(metrics: Any, at: int, quarter: int, a: Any, b: Any, c: Any, d: Any) -> None:
    store(metrics, at, a)
    store(metrics, at + quarter, b)
    store(metrics, at + 2 * quarter, c)
    store(metrics, at + 3 * quarter, d)


@inlined
def _traceback(
    emitted: np.ndarray,
    memory: int,
    tags: np.ndarray,
    registers: np.ndarray,
    paths: np.ndarray,
    group: int,
    lanes: int,
) -> None:
    """`registers[jump, lane]` comes with the last states in a spare row at its end."""
    states, fours = 1 << memory, 1 << memory - 2
    state = load(registers, paths.shape[1] * LANES)
    for jump in range(paths.shape[1] - 1, -1, -1):
        row = np.uint64(jump * LANES)
        store(registers, row, state & fours - 1)
        for lane in range(np.uint64(LANES)):
            four = np.uint64(jump * fours + registers[row + lane])
            registers[row + lane] = tags[four * np.uint64(LANES) + lane]
        tag = load(registers, row) >> (state >> memory - 2) * JUMP & _TAGS
        store(registers, row, state << JUMP | tag)
        state = (state << JUMP | tag) & states - 1
    for lane in range(np.uint64(lanes)):
        path = paths[np.uint64(group) + lane]
        for jump in range(np.uint64(len(path))):
            path[jump] = emitted[np.uint16(registers[jump * np.uint64(LANES) + lane])]
