"""Max-log turbo iterations in 16 or 8 bits, with a window of a frame in each vector lane.

`decoding.Decoder` has the same iterations in floats, which are easier to read.
"""

import numpy as np

from ...jit import inlined, kernel
from ...jit.simd import (
    LANES,
    REGISTER_BITS,
    aligned_empty,
    aligned_zeros,
    bit_width,
    bits_of,
    count_lanes,
    from_bits,
    less,
    load,
    load_register,
    maximum,
    minimum,
    splat,
    stack_vectors,
    store,
    times_fraction,
    total_of_pairs,
    windows_to_lanes,
)
from ...trellis.quantizer import quantize
from . import lte
from .component import branch_table, forward_backward
from .layout import Layout
from .shuffle import shuffle

_LTE_BRANCHES = branch_table(lte.COMPONENT.trellis)


@kernel
def iterate(
    layout: Layout,
    branches: np.ndarray | None,
    limits: tuple[int, int, int],
    frames: np.ndarray,
    iterations: int,
    early_stop: bool,
    scaling: float,
    results: np.ndarray,
    units: np.ndarray,
    smallest: np.ndarray,
) -> None:
    """Fill `results[frame, :, bit]` with the levels after the last iterations, in its own type.

    Args:
        branches: from `branch_table`, or None for LTE, whose table is compiled in.
        limits: the highest levels of the mean LLR, of any LLR, and of an extrinsic value.
        units: gets the size of a level in each frame.
        smallest: gets the share of each frame's LLRs that became the smallest level.
    """
    (total, length), kept, kind = frames.shape, results.shape[1], results.dtype
    cells, together = layout.priors.cells.shape[1], LANES // layout.windows
    outputs, size = layout.channel.cells.shape[1] // cells, layout.states * LANES
    levels = aligned_zeros(together * length, kind)
    received = aligned_empty((layout.length + 1) * LANES, kind)
    for lane in range(LANES):  # A known zero is as sure as an LLR and a prior can be together.
        received[layout.length * LANES + lane] = -limits[1] - limits[2] // outputs
    seen = aligned_empty(outputs * cells, kind), aligned_empty(outputs * cells, kind)
    edges = aligned_empty(2 * size + 2, kind), aligned_empty(2 * size + 2, kind)
    known, posterior = aligned_empty(cells, kind), aligned_empty(cells, kind)
    extrinsic, alpha = aligned_empty(cells, kind), aligned_empty(cells * layout.states, kind)
    if branches is None:
        work = stack_vectors(8 + 8 + 4, kind)
    else:
        work = aligned_empty(2 * size + (LANES << outputs), kind)
    part = REGISTER_BITS // bit_width(work) if bit_width(work) == 16 else LANES

    for group in range(0, total, together):
        count = together if total - group > together else total - group
        for i in range(count):
            found = _quantize_frame(frames[group + i], limits[0], limits[1], levels, i * length)
            units[group + i], smallest[group + i] = found
        windows_to_lanes(levels, layout.starts, layout.length, received)
        for half in range(2):
            shuffle(layout.channel, half, received, seen[half])
            _clear(edges[half])
        _clear(extrinsic)
        active = (1 << count) - 1
        for iteration in range(iterations):
            overturned = np.int64(0 if early_stop else -1)
            for half in range(2):
                shuffle(layout.priors, half, extrinsic, known)
                for i in range(0, cells, LANES):
                    store(known, i, load(known, i) + load(seen[half], i))
                data = layout.margin, layout.first_lanes, seen[half], known, edges[half]
                space = alpha, work, posterior
                if branches is None:  # With constants, loops unroll and a step stays in registers.
                    forward_backward(load_register, part, _LTE_BRANCHES, 2, *data, *space)
                else:
                    forward_backward(load, LANES, branches, outputs, *data, *space)
                _extrinsic(layout.margin, known, posterior, limits[2], scaling, extrinsic)
                if early_stop:
                    overturned |= _overturned(layout, known, posterior)
            row = iteration + kept - iterations
            for i in range(count):
                done = not overturned & ((1 << layout.windows) - 1) << i * layout.windows
                if active >> i & 1:
                    for j in range(row if row > 0 else 0, kept if done else row + 1):
                        source, target = posterior[i * layout.windows :], results[group + i, j]
                        for bit in range(len(target)):
                            target[bit] = source[layout.message[bit]]
                    active ^= done << i
            if not active:
                break


@inlined
def _quantize_frame(
    llrs: np.ndarray, mean_level: int, top: int, levels: np.ndarray, at: int
) -> tuple[np.float32, float]:
    """The results are the size of a level, and the share of the LLRs that got the smallest."""
    peaks = sums = counts = splat(np.float32(0))
    for block in range(0, len(llrs), LANES):
        llr = load(llrs, block if block + LANES < len(llrs) else len(llrs) - LANES)
        sizes = from_bits(bits_of(llr) & 0x7FFFFFFF)
        peaks, sums, counts = maximum(peaks, sizes), sums + sizes, counts + minimum(sizes * 1e38, 1)
    total, count = total_of_pairs(sums), total_of_pairs(counts)
    unit = np.float32(
        (total.real + total.imag + 1e-30) / (count.real + count.imag + 1) / mean_level
    )
    if bit_width(levels) == 16:  # Nothing is clipped, and a power of 2 keeps integers exact.
        unit = np.int32(np.float32(unit).view(np.int32) + 0x7FFFFF & 0x7F800000).view(np.float32)
        while less(unit * top, peaks):
            unit += unit
    quantize(llrs, 0, len(llrs), 1 / unit, top, levels, at)
    small = erasures = 0
    for i in range(0, len(llrs) - LANES + 1, LANES):
        level = maximum(load(levels, at + i), 0 - load(levels, at + i))
        small += count_lanes(less(level, 2))
        erasures += count_lanes(less(level, 1))
    return unit, (small - erasures) / (len(llrs) - erasures + 1)


@inlined
def _clear(array: np.ndarray) -> None:
    for i in range(len(array)):
        array[i] = 0


@inlined
def _extrinsic(
    margin: int,
    known: np.ndarray,
    posterior: np.ndarray,
    limit: int,
    scaling: float,
    extrinsic: np.ndarray,
) -> None:
    """What a decoder has added to the LLRs that it was given."""
    for i in range(margin * LANES, len(known) - margin * LANES, LANES):
        added = minimum(maximum(load(posterior, i) - load(known, i), -limit), limit)
        store(extrinsic, i, times_fraction(added, np.int16(scaling * (1 << 14) + 0.5)))


@inlined
def _overturned(layout: Layout, known: np.ndarray, posterior: np.ndarray) -> np.int64:
    """A mask of the lanes in which a decoder has changed the sign of a message bit's LLR."""
    has_message, overturned = layout.priors.used[0], np.int64(0)
    for row in range(layout.margin, len(has_message) - layout.margin):
        before, after = load(known, row * LANES), load(posterior, row * LANES)
        upheld = less(maximum(before, after), 0) | less(0, minimum(before, after))
        overturned |= np.int64(has_message[row] & ~upheld)
    return overturned
