"""Arrays in memory that grow at their end. What was read from one never changes."""

import numpy as np
from numpy.typing import DTypeLike

from reordermt._core.arrays import Array, Ragged


def at_least(array: Array, size: int) -> Array:
    """The array, or a longer one that begins with it."""
    if size <= len(array):
        return array
    grown = np.empty((max(size, 2 * len(array)), *array.shape[1:]), array.dtype)
    grown[: len(array)].view(np.uint8)[:] = array.view(np.uint8)  # records copy slowly
    return grown


class Growing:
    def __init__(self, dtype: DTypeLike, *row_shape: int) -> None:
        self._room = np.empty((0, *row_shape), dtype)
        self.whole = self._room

    def __len__(self) -> int:
        return len(self.whole)

    def add(self, items: Array) -> int:
        """The place of the first."""
        start, end = len(self), len(self) + len(items)
        self._room = at_least(self._room, end)
        self._room[start:end] = items
        self.whole = self._room[:end]
        return start


class GrowingRagged:
    def __init__(self, dtype: DTypeLike) -> None:
        self._values, self._offsets = Growing(dtype), Growing(np.int64)
        self._offsets.add(np.zeros(1))

    @property
    def whole(self) -> Ragged:
        return Ragged(self._values.whole, self._offsets.whole)

    def add(self, rows: Ragged) -> int:
        """The number of the first."""
        return self._offsets.add(self._values.add(rows.values) + rows.offsets[1:]) - 1
