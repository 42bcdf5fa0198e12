"""The three kinds of stream item: bits, soft bits and samples."""

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._jit import kernel

#: Soft bits and samples stay below this size, so that their squares fit in float32.
LIMIT = 1e15
_LIMIT_PATTERN = int(np.float32(LIMIT).view(np.int32))


def as_bits(values: ArrayLike) -> np.ndarray:
    bits = np.ravel(values)
    if bits.dtype == np.uint8 and bits.max(initial=0) <= 1:
        return bits
    wrong = bits[(bits != 0) & (bits != 1)]
    if wrong.size:
        raise ValueError(f"bits must be 0 or 1, one an item, not {wrong[0]}: unpack bytes first")
    return bits.astype(np.uint8)


def as_soft_bits(values: ArrayLike) -> np.ndarray:
    """NaN becomes an erasure, and infinity a certain bit."""
    soft = np.asarray(values, np.float32).ravel()
    return soft if _is_tame(soft.view(np.int32)) else np.nan_to_num(soft.clip(-LIMIT, LIMIT))


def as_samples(values: ArrayLike) -> np.ndarray:
    """A sample that is NaN, infinite or beyond `LIMIT` becomes 0."""
    samples = np.asarray(values, np.complex64).ravel()
    if _is_tame(samples.view(np.int32)):
        return samples
    return np.where((abs(samples.real) <= LIMIT) & (abs(samples.imag) <= LIMIT), samples, 0)


def as_items(values: ArrayLike, dtype: DTypeLike) -> np.ndarray:
    return {"u": as_bits, "f": as_soft_bits, "c": as_samples}[np.dtype(dtype).kind](values)


def pack(bits: np.ndarray, width: int) -> np.ndarray:
    """Each `width` bits as a number, first bit most significant."""
    if width == 1:
        return bits
    rows = bits.reshape(-1, width)
    values: np.ndarray = rows[:, 0].astype(np.uint8 if width <= 8 else np.int64)
    for column in range(1, width):
        values += values
        values += rows[:, column]
    return values


def bit_table(width: int) -> np.ndarray:
    """Row v holds the `width` bits of v, most significant first."""
    return (np.arange(1 << width)[:, None] >> np.arange(width)[::-1] & 1).astype(np.uint8)


def unpack(values: np.ndarray, width: int) -> np.ndarray:
    if width == 1:
        return values.astype(np.uint8, copy=False).ravel()
    return bit_table(width).take(values, axis=0).ravel()


def padded(items: np.ndarray, multiple: int) -> np.ndarray:
    """`items`, completed with zeros to a multiple of `multiple`."""
    missing = -len(items) % multiple
    return np.concatenate([items, np.zeros(missing, items.dtype)]) if missing else items


@kernel
def _is_tame(patterns: np.ndarray) -> bool:
    """Without their sign, floats sort as their bit patterns do, and NaN comes last."""
    largest = np.int32(0)
    for i in range(patterns.size):
        largest = max(largest, np.int32(patterns[i] & 0x7FFFFFFF))
    return bool(largest <= _LIMIT_PATTERN)
