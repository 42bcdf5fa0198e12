"""The compiled loop that turns symbols into LLRs."""

from typing import Any

import numpy as np

from .._items import LIMIT
from ..jit import inlined, kernel
from ..jit.simd import (
    LANES,
    aligned_zeros,
    bits_of,
    evens,
    exp,
    less,
    load,
    log,
    maximum,
    minimum,
    odds,
    splat,
    store,
    zip_high,
    zip_low,
)


@kernel
def demap_four_levels(
    values: np.ndarray, points: np.ndarray, energies: np.ndarray, variance: np.float32
) -> np.ndarray:
    """What `demap` gives for the max-log rule on an axis of 16-QAM, with all scores in registers.

    It takes `LANES` values or more, and gives nothing if one of them is NaN or beyond `LIMIT`.
    """
    llrs, precision = np.empty(2 * len(values), np.float32), np.float32(1) / variance
    a, b, c, d = points[0, 0], points[1, 0], points[2, 0], points[3, 0]
    e, f, g, h = energies[0], energies[1], energies[2], energies[3]
    largest = splat(np.int32(0))
    for block in range(0, len(values), LANES):
        start = min(block, len(values) - LANES)
        x = load(values, start)
        largest = maximum(largest, bits_of(x) & 0x7FFFFFFF)
        s00, s01, s10, s11 = x * (2 * a) - e, x * (2 * b) - f, x * (2 * c) - g, x * (2 * d) - h
        first = _limited((maximum(s10, s11) - maximum(s00, s01)) * precision)
        second = _limited((maximum(s01, s11) - maximum(s00, s10)) * precision)
        store(llrs, 2 * start, zip_low(first, second))
        store(llrs, 2 * start + LANES, zip_high(first, second))
    return llrs[:0] if less(bits_of(splat(np.float32(LIMIT))), largest) else llrs


@inlined
def _limited(llrs: Any) -> Any:
    return minimum(maximum(llrs, -LIMIT), LIMIT)


@kernel
def demap(
    values: np.ndarray,
    points: np.ndarray,
    energies: np.ndarray,
    halves: np.ndarray,
    log_priors: np.ndarray,
    variances: np.ndarray,
    bit_priors: np.ndarray,
    exact: bool,
) -> np.ndarray:
    """The LLRs of observations with 1 or 2 real dimensions, `LANES` at a time.

    `points[label, dimension]` are the candidates, and `halves[bit, value]` lists the labels whose
    bit has that value. `energies` are those of the points, less any constant. `variances` has one
    item or one for each observation. `bit_priors` is empty or shaped as the result.
    """
    order, dimensions = points.shape
    width = len(halves)
    count = len(values) // dimensions
    llrs = np.empty(count * width, np.float32)
    scores = aligned_zeros(order * LANES, values.dtype)
    tile = aligned_zeros(width * LANES, values.dtype)
    for start in range(0, count, LANES):
        variance = load(variances, start) if len(variances) > 1 else splat(variances[0])
        precision = 1 / variance
        x = y = load(values, start * dimensions)
        if dimensions == 2:
            second = load(values, 2 * start + LANES)
            x, y = evens(x, second), odds(x, second)
        # A score is N0 times a log-probability, less the |y|^2 that all points share.
        for label in range(order):
            score = x * (2 * points[label, 0]) - energies[label] + variance * log_priors[label]
            if dimensions == 2:
                score += y * (2 * points[label, 1])
            store(scores, label * LANES, score)
        for bit in range(width if len(bit_priors) else 0):
            for lane in range(LANES):
                tile[lane] = bit_priors[(start + lane) * width + bit]
            for label in halves[bit, 1]:
                store(scores, label * LANES, load(scores, label * LANES) + load(tile, 0) * variance)

        for bit in range(width):
            zero = load(scores, halves[bit, 0, 0] * LANES)
            one = load(scores, halves[bit, 1, 0] * LANES)
            for i in range(1, order // 2):
                zero = maximum(zero, load(scores, halves[bit, 0, i] * LANES))
                one = maximum(one, load(scores, halves[bit, 1, i] * LANES))
            ratio = (one - zero) * precision
            if exact and order > 2:
                zeros = ones = splat(np.float32(0))
                for i in range(order // 2):
                    zeros += exp((load(scores, halves[bit, 0, i] * LANES) - zero) * precision)
                    ones += exp((load(scores, halves[bit, 1, i] * LANES) - one) * precision)
                ratio += log(ones / zeros)
            store(tile, bit * LANES, _limited(ratio))

        if width == 1:
            store(llrs, start, load(tile, 0))
        elif width == 2:
            store(llrs, 2 * start, zip_low(load(tile, 0), load(tile, LANES)))
            store(llrs, 2 * start + LANES, zip_high(load(tile, 0), load(tile, LANES)))
        else:
            for bit in range(width):
                for lane in range(LANES):
                    llrs[np.uint64((start + lane) * width + bit)] = tile[
                        np.uint64(bit * LANES + lane)
                    ]
    return llrs
