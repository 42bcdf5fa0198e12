"""The three kinds of stream item: bits, LLRs (soft bits) and samples."""

from __future__ import annotations

import warnings

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .jit import inlined, kernel
from .jit.simd import aligned_empty, load_word, store_word
from .text import parse

#: LLRs and samples stay below this size, so that their squares fit in float32.
LIMIT = 1e15
_LIMIT_PATTERN = int(np.float32(LIMIT).view(np.int32))
_LLR_ADVICE = (
    "A decoder takes LLRs (soft bits): positive for 1, negative for 0, and 0 for an erasure. "
    "Give hard bits as 2.0 * bits - 1"
)
# Multiplying by it reverses and gathers the low bits of eight bytes, or spreads a byte's bits.
_EVERY_NINTH_BIT = np.uint64(0x8040201008040201)
_LOW_BITS = np.uint64(0x0101010101010101)


def as_bits(values: ArrayLike) -> np.ndarray:
    bits = np.ravel(parse.bits("bits", values).copy() if isinstance(values, str) else values)
    if bits.dtype == np.uint8 and bits.max(initial=0) <= 1:
        return bits
    wrong = bits[(bits != 0) & (bits != 1)]
    if wrong.size:
        raise ValueError(f"bits must be 0 or 1, one an item, not {wrong[0]}: unpack bytes first")
    return bits.astype(np.uint8)


def as_llrs(values: ArrayLike) -> np.ndarray:
    """NaN becomes an erasure, and infinity a certain bit."""
    soft = np.asarray(values, np.float32).ravel()
    return soft if _is_bounded(soft.view(np.int32)) else np.nan_to_num(soft.clip(-LIMIT, LIMIT))


def as_decoder_input(values: ArrayLike) -> np.ndarray:
    """`as_llrs` for what a user gives to `decode`, with the check for hard bits."""
    array = np.asarray(values)
    if array.dtype.kind in "SU" or (array.dtype.kind in "bu" and (array != array.flat[:1]).any()):
        raise ValueError(f"soft_bits must be signed numbers, not {array.dtype}. {_LLR_ADVICE}")
    return HardBitWatch(changes=1)(as_llrs(array))


class HardBitWatch:
    """Passes on the chunks of a stream of LLRs, and warns once if they are hard bits.

    They are if they go between 0 and 1 `changes` times before any other value has come.
    """

    def __init__(self, changes: int = 32) -> None:
        self._changes_left, self._last = changes, np.empty(0, np.float32)

    def __call__(self, llrs: np.ndarray) -> np.ndarray:
        if self._changes_left > 0 and llrs.size:
            # True LLRs usually give themselves away at once, so the start is tried first.
            if set(llrs.flat[:16].tolist()) <= {0, 1} and ((llrs == 0) | (llrs == 1)).all():
                self._changes_left -= np.count_nonzero(np.diff(np.append(self._last, llrs)))
                self._last = llrs.flat[-1:]
                if self._changes_left <= 0:
                    message = f"the decoder's input holds only 0 and 1. {_LLR_ADVICE}"
                    warnings.warn(message, stacklevel=4)
            else:
                self._changes_left = 0
        return llrs


def as_samples(values: ArrayLike) -> np.ndarray:
    """A sample that is NaN, infinite or beyond `LIMIT` becomes 0."""
    samples = np.asarray(values, np.complex64).ravel()
    if _is_bounded(samples.view(np.int32)):
        return samples
    return np.where((abs(samples.real) <= LIMIT) & (abs(samples.imag) <= LIMIT), samples, 0)


def as_items(values: ArrayLike, dtype: DTypeLike) -> np.ndarray:
    return {"u": as_bits, "f": as_llrs, "c": as_samples}[np.dtype(dtype).kind](values)


def pack(bits: np.ndarray, width: int) -> np.ndarray:
    """Each `width` bits as a number, first bit most significant."""
    if width == 1:
        return bits
    if width > 8:
        return bits.reshape(-1, width) @ (1 << np.arange(width)[::-1])
    return _pack(np.ascontiguousarray(bits, np.uint8).ravel(), width)


def bit_table(width: int) -> np.ndarray:
    """Row v holds the `width` bits of v, most significant first."""
    return (np.arange(1 << width)[:, None] >> np.arange(width)[::-1] & 1).astype(np.uint8)


def unpack(values: np.ndarray, width: int) -> np.ndarray:
    if width == 1:
        return values.astype(np.uint8, copy=False).ravel()
    if width > 8:
        return bit_table(width).take(values, axis=0).ravel()
    return _unpack(values.astype(np.uint8, copy=False).ravel(), width)


def padded(items: np.ndarray, multiple: int) -> np.ndarray:
    """`items`, completed with zeros to a multiple of `multiple`."""
    missing = -len(items) % multiple
    return np.concatenate([items, np.zeros(missing, items.dtype)]) if missing else items


@kernel
def look_up(table: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """`table.take(indices)`, unchecked and several times as fast."""
    found = aligned_empty(len(indices), table.dtype)
    for i in range(len(indices)):
        found[i] = table[np.uint64(indices[i])]
    return found


@kernel
def _is_bounded(patterns: np.ndarray) -> bool:
    """Without their sign, floats sort as their bit patterns do, and NaN comes last."""
    largest = np.int32(0)
    for i in range(patterns.size):
        size = np.int32(patterns[i] & 0x7FFFFFFF)
        largest = size if size > largest else largest
    return bool(largest <= _LIMIT_PATTERN)


@inlined
def gathered_bits(word: np.uint64) -> np.uint64:
    """Eight bits, one in each byte of `word` and the first lowest, as a byte."""
    return word * _EVERY_NINTH_BIT >> np.uint64(56)


@kernel
def _pack(bits: np.ndarray, width: int) -> np.ndarray:
    values = aligned_empty(len(bits) // width, np.uint8)
    whole = (len(bits) - 8) // width if len(bits) > 8 else 0
    for i in range(whole):
        values[i] = gathered_bits(load_word(bits, i * width)) >> np.uint64(8 - width)
    for i in range(whole, len(values)):
        values[i] = 0
        for bit in range(width):
            values[i] = 2 * values[i] + bits[i * width + bit]
    return values


@kernel
def _unpack(values: np.ndarray, width: int) -> np.ndarray:
    bits = aligned_empty(len(values) * width + 8, np.uint8)
    for i in range(len(values)):
        byte = np.uint64(values[i]) << np.uint64(8 - width) & np.uint64(255)
        store_word(bits, i * width, byte * _EVERY_NINTH_BIT >> np.uint64(7) & _LOW_BITS)
    return bits[: len(values) * width]


def finite_signal(name: str, values: ArrayLike, least: int = 1) -> np.ndarray:
    """Real or complex samples as they are, for work in which a NaN must not pass in silence."""
    array = np.asarray(values)
    if array.dtype.kind == "b" or (array.dtype == np.uint8 and array.max(initial=0) <= 1):
        raise ValueError(f"{name} must be samples or symbols, and these are bits: map them first")
    if array.dtype.kind not in "iufc" or np.squeeze(array).ndim > 1:
        raise ValueError(f"{name} must be one row of numbers, not {array.dtype} {array.shape}")
    if array.size < least:
        raise ValueError(f"{name} must be {least} or more numbers, not {array.size}")
    if not np.isfinite(array).all():
        first = np.flatnonzero(~np.isfinite(array))[0]
        raise ValueError(f"{name} must be finite, and item {first} is {array.flat[first]}")
    return array.ravel() if array.dtype.kind in "fc" else array.ravel().astype(float)
