"""A fixed-width vector type for Numba.

Numba vectorises simple loops only. This type maps onto LLVM's generic vectors, which LLVM lowers to
AVX, NEON or whatever the machine has. The usual operators work lane by lane, and a scalar operand
is broadcast. Everything here can be called from compiled code only, and checks no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model
from numpy.typing import NDArray

LANES = 32
"""Several registers wide, which hides the latency of each instruction and the cost of loops."""

Vec = Any
"""Annotates a vector in a kernel."""

# An intrinsic's first parameter is for Numba, and callers leave it out.
intrinsic: Callable[[Any], Callable[..., Any]] = extending.intrinsic

_ELEMENTS = {
    types.float32: ir.FloatType(),
    types.uint32: ir.IntType(32),
    types.bool_: ir.IntType(1),
}


class _Vector(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Vector({dtype}, {count})")

    @property
    def llvm(self) -> ir.VectorType:
        return ir.VectorType(_ELEMENTS[self.dtype], self.count)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def _broadcast(context: Any, builder: Any, value: Any, kind: Any, vector: _Vector) -> Any:
    if isinstance(kind, _Vector):
        return value
    scalar = context.cast(builder, value, kind, vector.dtype)
    single = builder.insert_element(vector.llvm(None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), vector.count)(None))


def _pointer(context: Any, builder: Any, signature: Any, args: Any, vector: _Vector) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    offset = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset], inbounds=True), vector.llvm.as_pointer())


@intrinsic
def load_like(_: Any, array: Any, offset: Any, like: Any) -> Any:
    """Read `len(like)` elements from a flat offset into a C-contiguous array."""
    vector = _Vector(array.dtype, like.count)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _pointer(context, builder, signature, args, vector)
        return builder.load(pointer, align=4, typ=vector.llvm)

    return (vector(array, offset, like), emit) if array.layout == "C" else None


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """Read `LANES` elements from a flat offset into a C-contiguous array."""
    vector = _Vector(array.dtype, LANES)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _pointer(context, builder, signature, args, vector)
        return builder.load(pointer, align=4, typ=vector.llvm)

    return (vector(array, offset), emit) if array.layout == "C" else None


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    """Write a vector at a flat offset into a C-contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _pointer(context, builder, signature, args, vector), align=4)

    valid = array.layout == "C" and array.dtype == vector.dtype
    return (types.none(array, offset, vector), emit) if valid else None


@intrinsic
def splat(_: Any, scalar: Any) -> Any:
    """Repeat a number in `LANES` float lanes."""
    vector = _Vector(types.float32, LANES)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _broadcast(context, builder, args[0], scalar, vector)

    return vector(scalar), emit


@intrinsic
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """Take floats from `chosen` where `mask` holds, and from `other` elsewhere."""
    vector = _Vector(types.float32, mask.count)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        sides = (_broadcast(context, builder, args[i], signature.args[i], vector) for i in (1, 2))
        return builder.select(args[0], *sides)

    return vector(mask, chosen, other), emit


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """Add the lanes, in double precision."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        result = ir.DoubleType()(0)
        for lane in range(vector.count):
            value = builder.extract_element(args[0], ir.IntType(32)(lane))
            result = builder.fadd(result, builder.fpext(value, ir.DoubleType()))
        return result

    return types.float64(vector), emit


def _unary(dtype: Any, instruction: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def function(_: Any, vector: Any) -> Any:
        result = _Vector(dtype, vector.count)
        return result(vector), lambda _, builder, __, args: instruction(
            builder, args[0], result.llvm
        )

    return function


def _sqrt(builder: Any, value: Any, kind: Any) -> Any:
    name = f"llvm.sqrt.v{kind.count}f32"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind]), name)
    return builder.call(function, [value])


sqrt = _unary(types.float32, _sqrt)
as_bits = _unary(types.uint32, ir.IRBuilder.bitcast)
as_float = _unary(types.float32, ir.IRBuilder.bitcast)
signed_to_float = _unary(types.float32, ir.IRBuilder.sitofp)


def _define(symbol: Any, real: str | None, whole: str | None = None) -> None:
    """Give vectors a binary operator: an LLVM instruction or comparison for each element type."""
    compares = real in ("<", ">", "==")

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        vector = left if isinstance(left, _Vector) else right

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            pairs = zip(args, signature.args, strict=True)
            sides = [_broadcast(context, builder, value, kind, vector) for value, kind in pairs]
            if compares:
                return builder.fcmp_ordered(real, *sides)
            if vector.dtype == types.float32:
                return getattr(builder, str(real))(*sides, flags=("contract",))
            return getattr(builder, str(whole))(*sides)

        return (_Vector(types.bool_, vector.count) if compares else vector)(left, right), emit

    def choose(left, right):  # type: ignore[no-untyped-def]  # Numba wants equal annotations.
        if isinstance(left, _Vector) or isinstance(right, _Vector):
            return lambda left, right: apply(left, right)
        return None

    overload(symbol, jit_options={"forceinline": True})(choose)


for _symbol, _real, _whole in (
    (operator.add, "fadd", "add"),
    (operator.iadd, "fadd", "add"),
    (operator.sub, "fsub", "sub"),
    (operator.mul, "fmul", "mul"),
    (operator.truediv, "fdiv", None),
    (operator.lt, "<", None),
    (operator.gt, ">", None),
    (operator.eq, "==", None),
    (operator.and_, None, "and_"),
    (operator.or_, None, "or_"),
    (operator.xor, None, "xor"),
    (operator.lshift, None, "shl"),
    (operator.rshift, None, "lshr"),
):
    _define(_symbol, _real, _whole)


def aligned_zeros(*shape: int) -> NDArray[np.float32]:
    """Return zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    buffer = np.zeros(size + 16, np.float32)
    return buffer[-buffer.ctypes.data % 64 // 4 :][:size].reshape(shape)
