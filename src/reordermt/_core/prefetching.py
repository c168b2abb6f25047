"""Asking for memory ahead of its use, so that several cache misses overlap."""

from typing import Any

from numba import types
from numba.core.cgutils import get_or_insert_function, int32_t, ir, voidptr_t
from numba.extending import intrinsic, overload

from reordermt._core.arrays import Array

_READ, _KEEP_NEAR, _DATA = 0, 3, 1  # the options of llvm.prefetch


def prefetch(array: Array, index: int) -> None:
    """Of a contiguous array's item. It changes no result, and any index is safe."""


@overload(prefetch, jit_options={"forceinline": True, "_nrt": False})  # type: ignore[untyped-decorator]
def _compiled(array: Any, index: Any) -> Any:
    def compiled(array: Any, index: Any) -> Any:
        _prefetch(array, index)

    return compiled


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        items = context.make_array(array)(context, builder, arguments[0]).data
        kind = ir.FunctionType(ir.VoidType(), [voidptr_t, int32_t, int32_t, int32_t])
        function = get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        place = builder.bitcast(builder.gep(items, [arguments[1]]), voidptr_t)
        builder.call(function, [place, *map(int32_t, (_READ, _KEEP_NEAR, _DATA))])
        return context.get_dummy_value()

    return types.none(array, types.int64), generate
