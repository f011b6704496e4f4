"""Counting the bits of 64-bit words, by the processor's own instructions, in compiled code."""

from typing import Any

from llvmlite import ir
from numba import types

from pcadapt_core._native.vector import intrinsic


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    """Return the number of bits that are set."""
    return types.int64(types.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """Return the place of the lowest bit that is set; there must be one."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(1))

    return types.int64(types.uint64), emit
