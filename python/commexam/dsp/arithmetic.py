"""Complex arithmetic for kernels. NumPy's own functions take far longer to compile."""

import math

import numpy as np

from ..jit import inlined, kernel
from ..jit.simd import LANES, load, splat, total_of_pairs


@inlined
def phasor(angle: float) -> complex:
    """exp(j angle)."""
    return complex(math.cos(angle), math.sin(angle))


@inlined
def power(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@inlined
def clamped(value: float, limit: float) -> float:
    """Within ±`limit`. NaN becomes 0."""
    if value > limit:
        return limit
    return value if value >= -limit else -limit if value < 0 else 0.0


@inlined
def clipped(value: complex, limit: float) -> complex:
    """With I and Q each within ±`limit`."""
    real = limit if value.real > limit else -limit if value.real < -limit else value.real
    imag = limit if value.imag > limit else -limit if value.imag < -limit else value.imag
    return complex(real, imag)


@kernel
def inner(left: np.ndarray, left_at: int, right: np.ndarray, right_at: int, count: int) -> complex:
    """The sum of conj(left) right over `count` complex64 items, which are viewed as float32."""
    a, b, end = 2 * left_at, 2 * right_at, 2 * (left_at + count)
    same = crossed = splat(np.float32(0))
    while a + LANES < end:
        same += load(left, a) * load(right, b)
        crossed += load(left, a) * load(right, b + 1) - load(left, a + 1) * load(right, b)
        a, b = a + LANES, b + LANES
    pairs = total_of_pairs(same)
    real, imag = pairs.real + pairs.imag, total_of_pairs(crossed).real
    while a < end:
        real += left[a] * right[b] + left[a + 1] * right[b + 1]
        imag += left[a] * right[b + 1] - left[a + 1] * right[b]
        a, b = a + 2, b + 2
    return complex(real, imag) + 0j
