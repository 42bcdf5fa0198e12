"""The vector type behind `simd`, with its loads, stores and operators."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
)

LANES = 32
REGISTER_BITS = 512 if binding.get_host_cpu_features().get("avx512bw") else 256


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int = LANES) -> None:
        self.dtype, self.lanes = dtype, lanes
        self.is_float = isinstance(dtype, types.Float)
        super().__init__(f"Vector({dtype}, {lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def vector_of(*operands: Any) -> Any:
    return next((operand for operand in operands if isinstance(operand, Vector)), None)


def spread(context: Any, builder: Any, value: Any, kind: Any, vector: Vector) -> Any:
    """`value` as a vector: a scalar is cast and copied to every lane."""
    if isinstance(kind, Vector):
        return value
    empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
    scalar = context.cast(builder, value, kind, vector.dtype)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, indices([0] * vector.lanes))


def indices(values: list[int]) -> Any:
    return ir.Constant(ir.VectorType(ir.IntType(32), len(values)), values)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, items: int = LANES) -> Any:
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        for end in (index, builder.add(index, index.type(items - 1))):
            cgutils.do_boundscheck(context, builder, end, array.nitems)
    pointer = context.get_value_type(Vector(kind.dtype, items)).as_pointer()
    return builder.bitcast(builder.gep(array.data, [index]), pointer)


def _loading(most_bits: int) -> Any:
    @intrinsic
    def load(_: Any, array: Any, index: Any) -> Any:
        lanes = min(LANES, most_bits // array.dtype.bitwidth)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_address(context, builder, signature, arguments, lanes), align=1)

        return (Vector(array.dtype, lanes)(array, index), emit) if array.layout == "C" else None

    return load


#: `(array, index)` gives the `LANES` items from `index` on.
load = _loading(64 * LANES)
#: The same, but no more than fit in one register: a loop that holds many vectors is faster so.
load_register = _loading(REGISTER_BITS)


@intrinsic
def bit_width(_: Any, array: Any) -> Any:
    """That of the items. Unlike `itemsize` it is a constant, so a test of it costs nothing."""
    return types.intp(array), lambda *_: cgutils.intp_t(array.dtype.bitwidth)


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Write a vector to `array` from `index` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, value.lanes)
        builder.store(arguments[2], address, align=1)

    fits = array.layout == "C" and isinstance(value, Vector) and value.dtype == array.dtype
    return (types.void(array, index, value), emit) if fits else None


@intrinsic
def store_narrowed(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`store` for integers that are wider than those of `array`, and small enough for them."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        narrow = builder.trunc(arguments[2], context.get_value_type(Vector(array.dtype)))
        builder.store(narrow, _address(context, builder, signature, arguments), align=1)

    return types.void(array, index, value), emit


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """A vector with `value` in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return spread(context, builder, arguments[0], value, signature.return_type)

    return Vector(value)(value), emit


def _word_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer = _address(context, builder, signature, arguments, items=8)
    return builder.bitcast(pointer, ir.IntType(64).as_pointer())


@intrinsic
def load_word(_: Any, array: Any, index: Any) -> Any:
    """Eight bytes as one number, the first lowest."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_word_address(context, builder, signature, arguments), align=1)

    return (types.uint64(array, index), emit) if array.dtype == types.uint8 else None


@intrinsic
def store_word(_: Any, array: Any, index: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _word_address(context, builder, signature, arguments), align=1)

    return (types.void(array, index, types.uint64), emit) if array.dtype == types.uint8 else None


def _emit_binary(build: Callable[..., Any]) -> Callable[..., Any]:
    """The code of an operation on two operands, from `build(builder, vector, a, b)`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, operands = vector_of(*signature.args), zip(arguments, signature.args, strict=True)
        a, b = (spread(context, builder, value, kind, vector) for value, kind in operands)
        return build(builder, vector, a, b)

    return emit


def binary(build: Callable[..., Any], result: Any = None) -> Any:
    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        return (result or vector_of(left, right))(left, right), _emit_binary(build)

    return operation


def _saturating(builder: Any, name: str, a: Any, b: Any) -> Any:
    kind = ir.FunctionType(a.type, [a.type, a.type])
    function = cgutils.get_or_insert_function(
        builder.module, kind, f"llvm.s{name}.sat.v{a.type.count}i8"
    )
    return builder.call(function, [a, b])


def _define_operator(name: str, integer: str, floating: str = "") -> None:
    """Unlike an `overload`, this compiles no function of its own for each pair of types."""

    def build(builder: Any, vector: Vector, a: Any, b: Any) -> Any:
        if vector.is_float:
            return getattr(builder, floating)(a, b, flags=["contract"])
        if name in ("add", "sub") and vector.dtype == types.int8:
            return _saturating(builder, name, a, b)
        return getattr(builder, integer)(a, b)

    for function in (getattr(operator, f"__{name}__"), getattr(operator, f"__i{name}__")):
        type_callable(function)(lambda _: lambda left, right: vector_of(left, right))
        for kinds in ((Vector, Vector), (Vector, types.Any), (types.Any, Vector)):
            lower_builtin(function, *kinds)(_emit_binary(build))


_define_operator("add", "add", "fadd")
_define_operator("sub", "sub", "fsub")
_define_operator("mul", "mul", "fmul")
_define_operator("truediv", "sdiv", "fdiv")
_define_operator("and", "and_")
_define_operator("or", "or_")
_define_operator("xor", "xor")
_define_operator("lshift", "shl")
_define_operator("rshift", "ashr")


def _less(builder: Any, vector: Vector, a: Any, b: Any) -> Any:
    return builder.fcmp_ordered("<", a, b) if vector.is_float else builder.icmp_signed("<", a, b)


minimum = binary(lambda builder, vector, a, b: builder.select(_less(builder, vector, a, b), a, b))
maximum = binary(lambda builder, vector, a, b: builder.select(_less(builder, vector, b, a), a, b))
#: A mask whose bit i tells whether lane i of the first vector is below that of the second.
less = binary(
    lambda builder, vector, a, b: builder.bitcast(_less(builder, vector, a, b), ir.IntType(LANES)),
    types.uint32,
)
