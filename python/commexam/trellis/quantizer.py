"""LLRs as small integers, of which a vector instruction takes more at once."""

import numpy as np

from ..jit import inlined
from ..jit.simd import LANES, bits_of, from_bits, load, maximum, minimum, store_narrowed, to_int32

_SAMPLES = 64


@inlined
def typical_size(llrs: np.ndarray, start: int, length: int) -> np.float32:
    """About the geometric mean of the LLRs that are not 0, from a sample of them."""
    total, count = np.int64(0), 0
    for i in range(_SAMPLES):  # The golden ratio spreads them over any pattern of puncturing.
        size = abs(llrs[np.uint64(start + ((i * 40503 & 65535) * length >> 16))])
        total, count = total + np.float32(size).view(np.int32), count + (size > 0)
    # The bit pattern of a float is close to its logarithm.
    return np.int32(total // (count + (count == 0))).view(np.float32) + np.float32(1e-30)


@inlined
def quantize(
    llrs: np.ndarray, start: int, length: int, scale: float, top: int, levels: np.ndarray, at: int
) -> None:
    """Round `scale` times at least `LANES` LLRs to -`top` ... `top`. Only 0 becomes 0."""
    ceiling = np.float32(top / scale).view(np.int32)
    for block in range(0, length, LANES):  # Integer instructions are faster than those of floats.
        i = block if block + LANES < length else length - LANES
        pattern = bits_of(load(llrs, start + i))
        size, sign = minimum(pattern & 0x7FFFFFFF, ceiling), pattern >> 31
        level = maximum(to_int32(from_bits(size) * scale + 0.5), minimum(size, 1))
        store_narrowed(levels, at + i, (level ^ sign) - sign)
