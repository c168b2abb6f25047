"""A hash table that numbers sequences of integers."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, record
from reordermt._core.growing import at_least
from reordermt._core.hashing import equal, hash_of, table_size
from reordermt._core.jit import kernel
from reordermt._core.limits import check_fits

_SLOT = record(id="i4", hash="u4")
_LESS_TEXT = "Use less text, or leave rules out: see `pruning` in docs/clusters.md."


class Interner:
    """Gives each distinct int32 sequence an id, in order of first appearance."""

    def __init__(self) -> None:
        self.size = 0
        self._slots = _empty_slots(1)
        self._values = np.empty(0, np.int32)
        self._offsets = np.zeros(1, np.int64)

    @property
    def sequences(self) -> Ragged:
        return Ragged(self._values[: self._offsets[self.size]], self._offsets[: self.size + 1])

    def add(self, rows: Ragged) -> Array:
        """The id of each row."""
        check_fits(self.size + rows.size, "sequences to tell apart", _LESS_TEXT)
        self._make_room(rows)
        ids = np.empty(rows.size, np.int32)
        self.size = _intern(self._slots, Ragged(self._values, self._offsets), self.size, rows, ids)
        return ids

    def _make_room(self, rows: Ragged) -> None:
        self._values = at_least(self._values, self._offsets[self.size] + len(rows.values))
        self._offsets = at_least(self._offsets, self.size + rows.size + 1)
        size = table_size(self.size + rows.size)
        if size > len(self._slots):
            old, self._slots = self._slots, _empty_slots(size)
            _rehash(old, self._slots)


class Numbered(NamedTuple):
    """Distinct rows, and which of them each row is."""

    distinct: Ragged
    ids: Array


def numbered(rows: Ragged) -> Numbered:
    """Of rows of any 32-bit values, taken as int32."""
    interner = Interner()
    ids = interner.add(Ragged(rows.values.view(np.int32), rows.offsets))
    return Numbered(interner.sequences, ids)


def numbered_pairs(first: Array, second: Array) -> Array:
    highest = max(int(first.max(initial=0)), int(second.max(initial=0)))
    check_fits(highest, "things to pair up", _LESS_TEXT)
    return Interner().add(Ragged.of_matrix(np.stack([first, second], axis=1, dtype=np.int32)))


def first_places(ids: Array) -> Array:
    """Where each id first occurs, of ids that are given in order of first appearance."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(ids), prepend=NONE))


def _empty_slots(size: int) -> Array:
    slots = np.empty(size, _SLOT)
    slots["id"] = NONE
    return slots


@kernel
def _rehash(old: Array, new: Array) -> None:
    mask = len(new) - 1
    for slot in old:
        if slot.id != NONE:
            place = slot.hash & mask
            while new[place].id != NONE:
                place = (place + 1) & mask
            new[place] = slot


@kernel
def _intern(slots: Array, known: Ragged, size: int, rows: Ragged, ids: Array) -> int:
    mask = len(slots) - 1
    for i in range(len(ids)):
        row = rows.values[rows.offsets[i] : rows.offsets[i + 1]]
        code = hash_of(row) & 0xFFFFFFFF
        place = code & mask
        while slots[place].id != NONE:
            other = slots[place].id
            if slots[place].hash == code and equal(
                row, known.values[known.offsets[other] : known.offsets[other + 1]]
            ):
                break
            place = (place + 1) & mask
        slot = slots[place]
        if slot.id == NONE:
            slot.id, slot.hash = size, code
            start = known.offsets[size]
            for k in range(len(row)):
                known.values[start + k] = row[k]
            size += 1
            known.offsets[size] = start + len(row)
        ids[i] = slot.id
    return size
