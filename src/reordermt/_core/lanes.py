"""Sixteen single-precision numbers that a kernel holds in registers, and works on at once.

numba makes vectors only of loops that it can prove safe, and keeps those in memory. Each step
is rounded by lane, so the results are the same on every processor.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core.cgutils import int32_t, ir
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from reordermt._core.arrays import Array

LANES = 16
Lanes = Any  # outside kernels, an array
_BYTES = 4 * LANES
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


def room_for(*shape: int) -> Array:
    """A flat array for so many numbers, whose runs of LANES lie in one cache line each."""
    size = int(np.prod(shape))
    numbers = np.empty(size + LANES, np.float32)
    return numbers[-numbers.ctypes.data % _BYTES // 4 :][:size]


def load(numbers: Array, first: int) -> Lanes:
    return numbers[first : first + LANES].copy()


def store(numbers: Array, first: int, lanes: Lanes) -> None:
    numbers[first : first + LANES] = lanes


def spread(number: float | np.float32) -> Lanes:
    return np.full(LANES, number, np.float32)


def add(first: Lanes, second: Lanes) -> Lanes:
    return first + second


def times(first: Lanes, second: Lanes) -> Lanes:
    return first * second


def higher(first: Lanes, second: Lanes) -> Lanes:
    return np.where(first > second, first, second)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _place(context: Any, builder: Any, kind: Any, numbers: Any, first: Any) -> Any:
    items = context.make_array(kind)(context, builder, numbers).data
    return builder.bitcast(builder.gep(items, [first]), _VECTOR.as_pointer())


def _load(numbers: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_place(context, builder, numbers, *values), align=4)

    return _LANES(numbers, types.int64), generate


def _store(numbers: Any, first: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _place(context, builder, numbers, *values[:2]), align=4)
        return context.get_dummy_value()

    return types.none(numbers, types.int64, _LANES), generate


def _spread(number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        one = builder.insert_element(ir.Constant(_VECTOR, None), values[0], int32_t(0))
        return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(int32_t, LANES), None))

    return _LANES(types.float32), generate


def _add(first: Any, second: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda context, builder, signature, values: builder.fadd(*values)


def _times(first: Any, second: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda context, builder, signature, values: builder.fmul(*values)


def _higher(first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values), *values)

    return _LANES(_LANES, _LANES), generate


def _compile_as(function: Callable[..., Any], definition: Callable[..., Any]) -> None:
    """Kernels that call the plain function get the instructions in its place."""

    @infer_global(function)
    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: Any, keywords: Any) -> Any:
            return definition(*arguments)[0]

    @lower_builtin(function, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return definition(*signature.args)[1](context, builder, signature, values)


_compile_as(load, _load)
_compile_as(store, _store)
_compile_as(spread, _spread)
_compile_as(add, _add)
_compile_as(times, _times)
_compile_as(higher, _higher)
