"""Looking up every lane of a vector in a table of 16 floats, which AVX-512 does in one step."""

import functools
from typing import Any

import numba
from llvmlite import binding, ir
from numba.core import cgutils

from pcadapt_core._native.vector import intrinsic

TABLE = 16
_WHOLE = ir.IntType(32)


@functools.cache
def is_quick() -> bool:
    """Whether the code is compiled for a processor that has the instruction."""
    config: Any = numba.config
    is_for_host = config.CPU_NAME is None and config.CPU_FEATURES is None and config.ENABLE_AVX
    return bool(is_for_host and binding.get_host_cpu_features().get("avx512f"))


@intrinsic
def look_up(_: Any, table: Any, indices: Any) -> Any:
    """Return the entries of `table` at the lowest four bits of each of twice as many `indices`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        halves = [_part(builder, args[1], args[1], first, TABLE) for first in (0, TABLE)]
        low, high = (_permuted(builder, args[0], half) for half in halves)
        return _part(builder, low, high, 0, 2 * TABLE)

    valid = (table.count, indices.count) == (TABLE, 2 * TABLE)
    return (type(table)(table.dtype, indices.count)(table, indices), emit) if valid else None


def _part(builder: Any, left: Any, right: Any, first: int, count: int) -> Any:
    """Return some of the lanes of two vectors that stand end to end."""
    lanes = ir.VectorType(_WHOLE, count)(list(range(first, first + count)))
    return builder.shuffle_vector(left, right, lanes)


def _permuted(builder: Any, table: Any, indices: Any) -> Any:
    if is_quick():
        kind = ir.FunctionType(table.type, [table.type, indices.type])
        name = "llvm.x86.avx512.permvar.sf.512"
        permute = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(permute, [table, indices])
    result = table
    for lane in map(_WHOLE, range(TABLE)):
        index = builder.and_(builder.extract_element(indices, lane), _WHOLE(TABLE - 1))
        result = builder.insert_element(result, builder.extract_element(table, index), lane)
    return result
