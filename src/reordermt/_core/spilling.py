"""Arrays that go to disk when they outgrow a memory budget, and are worked on piece by piece.

Their files have no names, so that nothing is left behind, however a process ends.
"""

import math
import mmap
import weakref
from collections.abc import Iterator
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of

DEFAULT_MEMORY_MB = 1000
_PIECE = 1 << 18  # items; work on more is slower, as it leaves the processor's cache
_SHORTEST_READ = 2048  # items
_SPOOLS = 8  # that can be held in memory at a time


class Budget(NamedTuple):
    """Half is for the piece being worked on, and half for spools that have not spilled yet."""

    megabytes: float = DEFAULT_MEMORY_MB
    folder: Path | None = None  # for spilled arrays; by default the system's

    @property
    def spool_bytes(self) -> int:
        return max(1, int(self.megabytes * 1e6 / 2 / _SPOOLS))

    def piece(self, items: int, bytes_each: int) -> int:
        """How many of so many items to work on at a time."""
        return min(max(_PIECE, math.isqrt(_SHORTEST_READ * items)), self.most(bytes_each))

    def most(self, bytes_each: int) -> int:
        """How many items can be worked on at a time."""
        return max(1, int(self.megabytes * 1e6 / 2 / bytes_each))

    def shared_by(self, threads: int) -> "Budget":
        return self._replace(megabytes=self.megabytes / threads)


def release(*arrays: Array) -> None:
    """Give back the memory that reading mapped arrays has taken. None may have been changed."""
    for array in arrays:
        owner: Any = array
        while isinstance(owner, np.ndarray):
            owner = owner.base
        if isinstance(owner, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):  # not on Windows
            owner.madvise(mmap.MADV_DONTNEED)


def in_pieces(array: Array, size: int = _PIECE) -> Iterator[Array]:
    """Slices of an array. If it is mapped, only one at a time is in memory."""
    for start in range(0, len(array), size):
        yield np.asarray(array[start : start + size])
        release(array)


def row_ranges(rows: Ragged, budget: Budget, bytes_each: int = 0) -> Iterator[tuple[int, int]]:
    """Runs of rows that cover all. If they are mapped, only one run at a time is in memory."""
    values = budget.most(bytes_each) if bytes_each else budget.spool_bytes // rows.values.itemsize
    for run in rows.ranges(values):
        yield run
        release(rows.values)


def take_mapped(rows: Ragged, chosen: Array, budget: Budget) -> Ragged:
    """`Ragged.take`, with only a part of the mapped rows in memory at a time."""
    distinct, place = np.unique(chosen, return_inverse=True)
    step = max(1, budget.spool_bytes * rows.size // (rows.values.nbytes + rows.offsets.nbytes))
    parts = []
    for near in np.split(distinct, np.flatnonzero(np.diff(distinct // step)) + 1):
        parts.append(rows.take(near))
        release(*rows)
    return Ragged.concatenate(parts).take(place)


class _Mapped(np.memmap[Any, Any]):
    def tofile(self, file: Any) -> None:  # type: ignore[override]
        """What `np.save` calls."""
        for piece in in_pieces(self):
            file.write(piece.tobytes())


class Spool:
    """An array that grows at its end."""

    def __init__(self, dtype: DTypeLike, budget: Budget) -> None:
        self._dtype, self._limit, self._length = np.dtype(dtype), budget.spool_bytes, 0
        folder = str(budget.folder) if budget.folder else None
        self._file = SpooledTemporaryFile(self._limit, dir=folder)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self._length

    def add(self, items: Array) -> None:
        self._file.seek(self._length * self._dtype.itemsize)
        self._file.write(_bytes_of(np.ascontiguousarray(items, self._dtype.base)))
        self._length += len(items)

    def read(self, starts: Array | list[int], ends: Array | list[int]) -> Array:
        """Some slices, joined."""
        size = self._dtype.itemsize
        places = offsets_of(np.subtract(ends, starts, dtype=np.int64))
        items = np.empty(places[-1], self._dtype)
        room = _bytes_of(items)
        for start, first, last in zip(starts, places * size, places[1:] * size, strict=False):
            self._file.seek(start * size)
            self._file.readinto(room[first:last])
        return items

    def whole(self) -> Array:
        """All of it: mapped, if it has spilled."""
        if self._length * self._dtype.itemsize <= self._limit:
            return self.read([0], [self._length])
        self._file.flush()
        # Copy-on-write, because numba would compile again for read-only arrays.
        return _Mapped(self._file, self._dtype.base, "c", shape=(self._length, *self._dtype.shape))


def _bytes_of(items: Array) -> memoryview:
    return items.reshape(-1).view(np.uint8).data


class RaggedSpool:
    """Rows that are added at the end."""

    def __init__(self, dtype: DTypeLike, budget: Budget) -> None:
        self._values, self._offsets = Spool(dtype, budget), Spool(np.int64, budget)
        self._offsets.add(np.zeros(1))

    def add(self, rows: Ragged) -> None:
        self._offsets.add(len(self._values) + rows.offsets[1:])
        self._values.add(rows.values)

    def add_row(self, values: Array) -> None:
        self.add(Ragged(values, offsets_of([len(values)])))

    def whole(self) -> Ragged:
        return Ragged(self._values.whole(), self._offsets.whole())


class Buckets:
    """Items that are dealt out in any order, and then taken up a bucket at a time."""

    def __init__(self, dtype: DTypeLike, count: int, budget: Budget) -> None:
        self.count, self._spool = count, Spool(dtype, budget)
        self._borders: list[Array] = []  # for each `add`, where each bucket's items are

    def add(self, items: Array, bucket: Array) -> None:
        self._borders.append(
            len(self._spool) + offsets_of(np.bincount(bucket, minlength=self.count))
        )
        narrow = bucket.astype(np.min_scalar_type(self.count))  # numpy sorts these by radix
        self._spool.add(items.take(np.argsort(narrow, kind="stable")))

    def __iter__(self) -> Iterator[Array]:
        """Each bucket's items, in the order in which they came."""
        borders = np.array(self._borders, np.int64).reshape(-1, self.count + 1)
        for bucket in range(self.count):
            yield self._spool.read(borders[:, bucket], borders[:, bucket + 1])


class Sorter:
    """Sorts records by a field of distinct numbers below `limit`, in ranges of `piece` numbers."""

    def __init__(
        self, dtype: DTypeLike, field: str, limit: int, piece: int, budget: Budget
    ) -> None:
        self._field, self._piece = field, piece
        self._buckets = Buckets(dtype, math.ceil(limit / piece), budget)

    def add(self, records: Array) -> None:
        self._buckets.add(records, records[self._field] // self._piece)

    def __iter__(self) -> Iterator[Array]:
        for records in self._buckets:
            place = records[self._field] % self._piece
            places = np.full(place.max(initial=0) + 1, NONE)
            places[place] = np.arange(len(records))
            yield records.take(places[places != NONE])
