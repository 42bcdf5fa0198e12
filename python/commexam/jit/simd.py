"""Explicit vectors for kernels: `LANES` numbers that one instruction treats alike.

LLVM splits a vector into whatever registers the processor has. Unlike automatic vectorisation
this cannot silently fall back to scalar code, and it packs comparisons into bit masks.
Vectors support + - * / with each other and with scalars, and those of integers & | ^ << >> too
(>> and comparisons take them as signed). Sums and differences of int8 saturate.
Arrays must be C-contiguous, and are indexed as if flat.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from . import inlined
from .vectors import (
    LANES,
    REGISTER_BITS,
    Vector,
    binary,
    bit_width,
    indices,
    less,
    load,
    load_register,
    load_word,
    maximum,
    minimum,
    splat,
    spread,
    store,
    store_narrowed,
    store_word,
    vector_of,
)

__all__ = [
    "LANES",
    "REGISTER_BITS",
    "aligned_empty",
    "aligned_zeros",
    "bit_width",
    "bits_of",
    "count_lanes",
    "evens",
    "exp",
    "from_bits",
    "less",
    "load",
    "load_register",
    "load_word",
    "log",
    "maximum",
    "minimum",
    "odds",
    "permuted",
    "select",
    "splat",
    "stack_vectors",
    "store",
    "store_narrowed",
    "store_word",
    "times_fraction",
    "to_float",
    "to_int16",
    "to_int32",
    "total_of_pairs",
    "windows_to_lanes",
    "zip_high",
    "zip_low",
]

_CACHE_LINE = 64


@intrinsic
def times_fraction(_: Any, vector: Any, fraction: Any) -> Any:
    """`vector * fraction / 2^14`, rounded. It takes int8, or int16 of sizes below 2^13."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, factor = (
            arguments[0],
            spread(context, builder, arguments[1], fraction, Vector(types.int16)),
        )
        if vector.dtype == types.int8:
            factor = builder.ashr(factor, factor.type([7] * LANES))
            product = builder.mul(builder.sext(value, factor.type), factor)
            product = builder.add(product, factor.type([64] * LANES))
            return builder.trunc(builder.ashr(product, factor.type([7] * LANES)), value.type)
        # Processors have an instruction for the high half of a product.
        value = builder.or_(builder.shl(value, value.type([2] * LANES)), value.type([2] * LANES))
        wide = ir.VectorType(ir.IntType(32), LANES)
        product = builder.mul(builder.sext(value, wide), builder.sext(factor, wide))
        return builder.trunc(builder.ashr(product, wide([16] * LANES)), value.type)

    return vector(vector, fraction), emit


@intrinsic
def permuted(_: Any, vector: Any, order: Any) -> Any:
    """Lane i gets lane `order[i]` of a vector of 8 or 16 bits. `order` is a vector of bytes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # Processors can look up bytes, and LLVM recognises this way of asking for it.
        size, planes = vector.dtype.bitwidth // 8, []
        every = builder.bitcast(arguments[0], ir.VectorType(ir.IntType(8), size * LANES))
        for byte in range(size):
            places = indices(list(range(byte, size * LANES, size)))
            table = builder.shuffle_vector(every, every, places)
            found = ir.Constant(table.type, ir.Undefined)
            for lane in map(ir.IntType(32), range(LANES)):
                item = builder.extract_element(table, builder.extract_element(arguments[1], lane))
                found = builder.insert_element(found, item, lane)
            planes.append(found)
        zipped = indices([i // size + i % size * LANES for i in range(size * LANES)])
        joined = builder.shuffle_vector(planes[0], planes[-1], zipped)
        return builder.bitcast(joined, arguments[0].type)

    return vector(vector, order), emit


def _shuffle(lanes: list[int]) -> Any:
    return binary(lambda builder, _, a, b: builder.shuffle_vector(a, b, indices(lanes)))


#: The even and the odd items of two vectors laid end to end, and the inverse.
evens = _shuffle(list(range(0, 2 * LANES, 2)))
odds = _shuffle(list(range(1, 2 * LANES, 2)))
zip_low = _shuffle([i // 2 + i % 2 * LANES for i in range(LANES)])
zip_high = _shuffle([(i + LANES) // 2 + i % 2 * LANES for i in range(LANES)])


@intrinsic
def select(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in the lanes whose bit of `mask` is set, `other` in the rest."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.bitcast(arguments[0], ir.VectorType(ir.IntType(1), LANES))
        pair = zip(arguments[1:], signature.args[1:], strict=True)
        return builder.select(flags, *(spread(context, builder, *each, vector) for each in pair))

    vector = vector_of(chosen, other)
    return vector(types.uint32, chosen, other), emit


@intrinsic
def count_lanes(_: Any, mask: Any) -> Any:
    """How many bits of a mask are set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.ctpop(arguments[0]), cgutils.intp_t)

    return types.intp(types.uint32), emit


@intrinsic
def total_of_pairs(_: Any, vector: Any) -> Any:
    """The sum of a float32 vector that holds complex numbers as real and imaginary parts."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, size = arguments[0], LANES
        while size > 2:
            size //= 2
            halves = (indices(list(range(low, low + size))) for low in (0, size))
            sums = builder.fadd(*(builder.shuffle_vector(sums, sums, half) for half in halves))
        total = context.make_complex(builder, types.complex64)
        total.real, total.imag = (builder.extract_element(sums, ir.IntType(32)(i)) for i in (0, 1))
        return total._getvalue()

    return (types.complex64(vector), emit) if vector == Vector(types.float32) else None


def _conversion(instruction: str, dtype: Any) -> Any:
    @intrinsic
    def convert(_: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            target = context.get_value_type(signature.return_type)
            return getattr(builder, instruction)(arguments[0], target)

        return Vector(dtype)(vector), emit

    return convert


to_int16 = _conversion("fptosi", types.int16)
to_float = _conversion("sitofp", types.float32)
to_int32 = _conversion("fptosi", types.int32)
bits_of = _conversion("bitcast", types.int32)
from_bits = _conversion("bitcast", types.float32)


def _inline(function: Callable[..., Any]) -> Callable[..., Any]:
    overload(function, jit_options={"forceinline": True}, strict=False)(lambda x: function)
    return function


@_inline
def exp(x: Any) -> Any:
    """e^x for x <= 0, to 1 part in 10^5 or better; never below e^-80."""
    octaves = maximum(x, -80.0) * 1.4426950408889634
    whole = to_int32(octaves - 0.5)
    r = (octaves - to_float(whole)) * 0.6931471805599453
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720))))))
    return from_bits(bits_of(series) + whole * (1 << 23))


@_inline
def log(x: Any) -> Any:
    """ln x for normal, positive x."""
    bits = bits_of(x)
    octaves = bits - 0x3F3504F3 >> 23  # This leaves a mantissa from sqrt(1/2) to sqrt(2).
    mantissa = from_bits(bits - octaves * (1 << 23))
    s = (mantissa - 1) / (mantissa + 1)
    t = s * s
    return to_float(octaves) * 0.6931471805599453 + s * (2 + t * (2 / 3 + t * (0.4 + t * (2 / 7))))


def _flat_array(context: Any, builder: Any, kind: Any, data: Any, count: Any, memory: Any) -> Any:
    array, step = context.make_array(kind)(context, builder), count.type(kind.dtype.bitwidth // 8)
    data = builder.bitcast(data, array.data.type)
    layout = {"shape": [count], "strides": [step], "itemsize": step}
    context.populate_array(array, data=data, meminfo=memory, **layout)
    return array._getvalue()


def _allocation(zeroed: bool) -> Any:
    @intrinsic
    def allocate(_: Any, size: Any, dtype: Any) -> Any:
        kind = types.Array(dtype.dtype, 1, "C")

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            total = builder.mul(arguments[0], cgutils.intp_t(kind.dtype.bitwidth // 8))
            memory = context.nrt.meminfo_alloc_aligned(builder, total, _CACHE_LINE)
            data = context.nrt.meminfo_data(builder, memory)
            if zeroed:
                cgutils.memset(builder, data, total, 0)
            return _flat_array(context, builder, kind, data, arguments[0], memory)

        return kind(types.intp, dtype), emit

    return allocate


#: `(size, dtype)` gives a flat array that starts on a cache line, since a vector that straddles
#: two is half as fast. These also compile far sooner than `np.empty` and `np.zeros`.
aligned_empty, aligned_zeros = _allocation(zeroed=False), _allocation(zeroed=True)


@intrinsic
def stack_vectors(_: Any, count: Any, dtype: Any) -> Any:
    """Room for a constant number of vectors, which the compiler may keep in registers."""
    if not isinstance(count, types.IntegerLiteral):
        return None  # Numba then tries again with the constant.
    kind = types.Array(dtype.dtype, 1, "C")

    def emit(context: Any, builder: Any, *_: Any) -> Any:
        items = count.literal_value * LANES
        data = cgutils.alloca_once(builder, context.get_data_type(kind.dtype), items)
        return _flat_array(context, builder, kind, data, cgutils.intp_t(items), None)

    return kind(count, dtype), emit


@inlined
def windows_to_lanes(
    items: np.ndarray, starts: np.ndarray, length: int, vectors: np.ndarray
) -> None:
    """Transpose `LANES` windows of `items`, so that vector i holds `items[starts + i]`."""
    whole, half, square = length - length % LANES, LANES // 2, LANES * LANES
    tile = aligned_empty(2 * square, items.dtype)
    for at in range(0, whole, LANES):  # Five perfect shuffles transpose a square of 32 rows.
        for i in range(half):
            a, b = load(items, starts[i] + at), load(items, starts[i + half] + at)
            store(tile, 2 * i * LANES, zip_low(a, b))
            store(tile, (2 * i + 1) * LANES, zip_high(a, b))
        for shuffle in range(3):
            source = shuffle % 2 * square
            for i in range(0, square // 2, LANES):
                a, b = load(tile, source + i), load(tile, source + square // 2 + i)
                store(tile, square - source + 2 * i, zip_low(a, b))
                store(tile, square - source + 2 * i + LANES, zip_high(a, b))
        for i in range(0, square // 2, LANES):
            a, b = load(tile, square + i), load(tile, square + square // 2 + i)
            store(vectors, at * LANES + 2 * i, zip_low(a, b))
            store(vectors, at * LANES + 2 * i + LANES, zip_high(a, b))
    flat = np.uint64(whole * LANES)
    for i in range(whole, length):
        for lane in range(LANES):
            vectors[flat] = items[np.uint64(starts[lane] + i)]
            flat += np.uint64(1)
