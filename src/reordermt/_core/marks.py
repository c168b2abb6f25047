"""A set of numbers that takes two bits for each possible member."""

import numpy as np

from reordermt._core.arrays import Array, offsets_of


class Marks:
    def __init__(self, limit: int) -> None:
        self._words = np.zeros(limit // 64 + 1, np.uint64)
        self._before: Array | None = None  # how many members the earlier words hold

    def add(self, numbers: Array) -> None:
        np.bitwise_or.at(self._words, numbers >> 6, _bit(numbers))
        self._before = None

    def has(self, numbers: Array) -> Array:
        return self._words[numbers >> 6] & _bit(numbers) != 0

    def rank(self, numbers: Array) -> Array:
        """How many members are smaller than each number."""
        if self._before is None:
            self._before = offsets_of(np.bitwise_count(self._words).astype(np.int64))
        word = numbers >> 6
        return self._before[word] + np.bitwise_count(self._words[word] & (_bit(numbers) - 1))


def _bit(numbers: Array) -> Array:
    return np.uint64(1) << (numbers & 63).astype(np.uint64)
