"""Products of matrices that come out the same on every processor.

BLAS sums in an order that depends on the processor, and training would carry that into every
weight. Here each number of the result is one chain of fused multiply-adds, from first to last.
"""

from typing import Any

from numba import types
from numba.core.cgutils import (
    alloca_once_value,
    for_range,
    get_or_insert_function,
    int32_t,
    ir,
    unpack_tuple,
)
from numba.extending import intrinsic, overload

from reordermt._core.arrays import Array
from reordermt._core.jit import inline

_LANES = 16
# A tile of the result stays in registers. Shapes must be multiples of these.
TILE_ROWS, TILE_COLUMNS = 4, 2 * _LANES


@inline
def multiply(left: Array, right: Array, product: Array) -> None:
    """Of float32s. `left` may have any strides, and the rows of the others must be contiguous."""
    for column in range(0, product.shape[1], TILE_COLUMNS):
        for row in range(0, product.shape[0], TILE_ROWS):
            _fill_tile(left, right, product, row, column)


def _fill_tile(left: Array, right: Array, product: Array, row: int, column: int) -> None:
    rows, columns = slice(row, row + TILE_ROWS), slice(column, column + TILE_COLUMNS)
    product[rows, columns] = left[rows] @ right[:, columns]


@overload(_fill_tile, jit_options={"forceinline": True, "_nrt": False})  # type: ignore[untyped-decorator]
def _compiled(left: Any, right: Any, product: Any, row: Any, column: Any) -> Any:
    def compiled(left: Any, right: Any, product: Any, row: Any, column: Any) -> Any:
        _tile(left, right, product, row, column)

    return compiled


@intrinsic  # type: ignore[untyped-decorator]
def _tile(_: Any, left: Any, right: Any, product: Any, row: Any, column: Any) -> Any:
    """numba can neither keep a tile in registers nor fuse without leave to reorder."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.FloatType(), _LANES)
        kind = ir.FunctionType(vector, [vector] * 3)
        fused = get_or_insert_function(builder.module, kind, f"llvm.fma.v{_LANES}f32")
        each = zip((left, right, product), arguments, strict=False)
        a, b, c = (context.make_array(own)(context, builder, value) for own, value in each)
        rows = [builder.add(arguments[3], arguments[3].type(i)) for i in range(TILE_ROWS)]
        columns = [
            builder.add(arguments[4], arguments[4].type(j)) for j in range(0, TILE_COLUMNS, _LANES)
        ]

        def address(matrix: Any, place: tuple[Any, Any], item: Any) -> Any:
            offset = builder.add(*map(builder.mul, place, unpack_tuple(builder, matrix.strides)))
            first = builder.bitcast(matrix.data, ir.IntType(8).as_pointer())
            return builder.bitcast(builder.gep(first, [offset]), item.as_pointer())

        def in_all_lanes(number: Any) -> Any:
            first = builder.insert_element(vector(None), number, int32_t(0))
            return builder.shuffle_vector(first, first, ir.VectorType(int32_t, _LANES)(None))

        sums = [[alloca_once_value(builder, vector(None)) for _ in columns] for _ in rows]
        with for_range(builder, unpack_tuple(builder, b.shape)[0]) as loop:
            parts = [builder.load(address(b, (loop.index, j), vector), align=4) for j in columns]
            for i, own in zip(rows, sums, strict=True):
                factor = in_all_lanes(builder.load(address(a, (i, loop.index), ir.FloatType())))
                for part, total in zip(parts, own, strict=True):
                    builder.store(builder.call(fused, [factor, part, builder.load(total)]), total)
        for i, own in zip(rows, sums, strict=True):
            for j, total in zip(columns, own, strict=True):
                builder.store(builder.load(total), address(c, (i, j), vector), align=4)
        return context.get_dummy_value()

    return types.none(left, right, product, types.int64, types.int64), generate
