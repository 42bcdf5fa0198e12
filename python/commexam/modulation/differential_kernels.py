"""The compiled loops of differential PSK.

A detector gets one symbol more than it answers: the first is only the phase reference.
"""

from typing import Any

import numpy as np

from .._items import LIMIT
from ..jit import inlined, kernel
from ..jit.simd import LANES, aligned_zeros, exp, load, log, maximum, minimum, store


@kernel
def accumulate(
    bits: np.ndarray, steps: np.ndarray, phase: int, phasors: np.ndarray, symbols: np.ndarray
) -> int:
    """Steps and phases are in eighths of a turn. Gives the last phase."""
    for k in range(len(symbols)):
        if len(steps) == 8:
            label = 4 * bits[3 * k] + 2 * bits[3 * k + 1] + bits[3 * k + 2]
        else:
            label = bits[k] if len(steps) == 2 else 2 * bits[2 * k] + bits[2 * k + 1]
        phase += steps[np.uint64(label)]
        symbols[k] = phasors[np.uint64(phase & 7)]
    return phase & 7


@kernel
def decide(y: np.ndarray, turn_i: float, turn_q: float, bits: np.ndarray) -> None:
    """`y` has I and Q in turn. (i, q) is y[k] conj(y[k + 1]), the mirrored phase step."""
    count, before, after = len(y) // 2 - 1, y[:-2], y[2:]
    if len(bits) == count:
        for k in range(count):
            bits[k] = before[2 * k] * after[2 * k] + before[2 * k + 1] * after[2 * k + 1] < 0
        return
    for k in range(count):
        i = before[2 * k] * after[2 * k] + before[2 * k + 1] * after[2 * k + 1]
        q = before[2 * k + 1] * after[2 * k] - before[2 * k] * after[2 * k + 1]
        bits[2 * k] = i * turn_i - q * turn_q < 0
        bits[2 * k + 1] = i * turn_q + q * turn_i < 0


@kernel
def weigh(y: np.ndarray, steps: np.ndarray, scale: float, llrs: np.ndarray) -> None:
    """The likelihood of the step s is I0(scale |y[k + 1] + s y[k]|)."""
    width = len(llrs) // max(len(y) - 1, 1)
    tile, result = aligned_zeros(8 * LANES, llrs.dtype), aligned_zeros(LANES, llrs.dtype)
    for start in range(0, len(y) - 1, LANES):
        part = y[start : start + LANES + 1]
        for label in range(len(steps)):
            row = tile[label * LANES :]
            for k in range(len(part) - 1):
                total = part[k + 1] + steps[label] * part[k]
                row[k] = np.sqrt(total.real * total.real + total.imag * total.imag)
            store(row, 0, _log_bessel_i0(minimum(load(row, 0) * scale, LIMIT)))
        for bit in range(width):
            mask = len(steps) >> bit + 1
            zero, one = load(tile, 0), load(tile, mask * LANES)
            for label in range(1, len(steps)):
                if not label & mask:
                    zero = _max_star(zero, load(tile, label * LANES))
                    one = _max_star(one, load(tile, (label | mask) * LANES))
            store(result, 0, one - zero)
            for k in range(len(part) - 1):
                llrs[np.uint64((start + k) * width + bit)] = result[k]


@inlined
def _log_bessel_i0(x: Any) -> Any:
    """ln I0(x) within 0.0032, from cosh(x) times a fitted factor."""
    square = x * x
    factor = (1 + 0.2504 * square) / (2 + 0.8884 * square)
    return x + log((1 + exp(-2 * x)) * factor) - 0.25 * log(1 + 0.246 * square)


@inlined
def _max_star(a: Any, b: Any) -> Any:
    """ln(exp(a) + exp(b))."""
    larger = maximum(a, b)
    return larger + log(1 + exp(minimum(a, b) - larger))
