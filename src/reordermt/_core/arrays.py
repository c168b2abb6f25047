"""Flat arrays: the only data that kernels see."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any  # one element of a structured array; kernels read fields as attributes

NONE = -1  # the index of nothing


def record(**fields: Any) -> np.dtype[Any]:
    """A structured dtype from keyword fields, such as `record(score="f8", tails=("i4", 2))`."""
    return np.dtype(list(fields.items()), align=True)


def offsets_of(lengths: Array | Sequence[int]) -> Array:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def ranges(starts: Array, lengths: Array) -> Array:
    """The concatenation of `range(start, start + length)` for each pair."""
    offsets = offsets_of(lengths)
    return np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])


class Ragged(NamedTuple):
    """Rows of different lengths: row i is `values[offsets[i]:offsets[i + 1]]`."""

    values: Array
    offsets: Array

    @staticmethod
    def of(rows: Iterable[Sequence[Any] | Array], dtype: DTypeLike = np.int32) -> "Ragged":
        listed = list(rows)
        offsets = offsets_of([len(row) for row in listed])
        return Ragged(np.fromiter(chain.from_iterable(listed), dtype, offsets[-1]), offsets)

    @staticmethod
    def of_matrix(matrix: Array) -> "Ragged":
        rows, width = matrix.shape
        return Ragged(matrix.ravel(), np.arange(rows + 1, dtype=np.int64) * width)

    @staticmethod
    def concatenate(parts: Sequence["Ragged"]) -> "Ragged":
        lengths = np.concatenate([part.lengths() for part in parts])
        return Ragged(np.concatenate([part.values for part in parts]), offsets_of(lengths))

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    def row(self, index: int) -> Array:
        return self.values[self.offsets[index] : self.offsets[index + 1]]

    def lists(self) -> list[list[Any]]:
        values, offsets = self.values.tolist(), self.offsets.tolist()
        return [values[offsets[i] : offsets[i + 1]] for i in range(self.size)]

    def lengths(self) -> Array:
        return np.diff(self.offsets)

    def row_of_value(self) -> Array:
        return np.repeat(np.arange(self.size), self.lengths())

    def ranges(self, values: int) -> list[tuple[int, int]]:
        """Runs of rows that cover all, each with about so many values, or with one row."""
        piece = self.offsets[:-1] // max(values, 1)
        return list(pairwise([*np.flatnonzero(np.diff(piece, prepend=NONE)).tolist(), self.size]))

    def count_where(self, chosen: Array) -> Array:
        """How many values of each row a mask over the values chooses."""
        return np.diff(offsets_of(chosen)[self.offsets])

    def where(self, chosen: Array) -> "Ragged":
        """The same rows, with only the values that a mask chooses."""
        return Ragged(self.values[chosen], offsets_of(chosen)[self.offsets])

    def prefixed(self, firsts: Array) -> "Ragged":
        """Each row after one more value."""
        values = np.insert(self.values, self.offsets[:-1], firsts)
        return Ragged(values, self.offsets + np.arange(len(self.offsets)))

    def take(self, rows: Array) -> "Ragged":
        starts = self.offsets[rows]
        lengths = self.offsets[rows + 1] - starts
        return Ragged(self.values[ranges(starts, lengths)], offsets_of(lengths))
