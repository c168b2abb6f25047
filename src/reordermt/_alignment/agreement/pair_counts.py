"""How often each source word is linked to each target word. Both directions share these counts."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, record
from reordermt._core.hashing import mix, table_size
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.prefetching import prefetch

_SLOT = record(key="i8", last="f4", new="f4")  # the counts of the last pass, and of this one
_WORD_BITS = 32


class PairCounts(NamedTuple):
    """A hash table. Its last slot stands for all pairs that it lacks."""

    slots: Array
    used: Array

    @staticmethod
    def with_room(pairs: int) -> "PairCounts":
        slots = np.zeros(table_size(pairs * 2 // 3) + 1, _SLOT)
        slots["key"] = NONE
        return PairCounts(slots, np.zeros(1, np.int64))

    def grown(self) -> "PairCounts":
        larger = PairCounts.with_room(len(self.slots) * 3 // 2 - 2)
        _move(self, larger, 0.0, False)
        return larger

    def turned_over(self, least: float, totals: tuple[Array, Array]) -> "PairCounts":
        """For the next pass, without the slight ones. It sums them by source and target word."""
        kept = PairCounts.with_room(2 * _total(self, least, *totals))
        _move(self, kept, least, True)
        return kept


@inline
def has_room(counts: PairCounts, more: int) -> bool:
    return 4 * (counts.used[0] + more) <= 3 * (len(counts.slots) - 1)


@inline
def _slot_of(counts: PairCounts, key: int, home: int, adds: bool) -> int:
    slots, place = counts.slots, home
    while slots[place].key != key:
        if slots[place].key == NONE:
            if not adds:
                return len(slots) - 1
            slots[place].key = key
            counts.used[0] += 1
        else:
            place = (place + 1) & (len(slots) - 2)
    return place


@inline
def _home_of(counts: PairCounts, key: int) -> int:
    return mix(0, key) & (len(counts.slots) - 2)


@inline
def _key_of(source: int, target: int) -> int:
    return as_int(source) << _WORD_BITS | target


@inline
def find_slots(counts: PairCounts, source: Array, target: Array, adds: bool, slots: Array) -> None:
    """Of a sentence pair's words, by source and target position."""
    for i in range(len(source)):
        for j in range(len(target)):
            slots[i, j] = home = _home_of(counts, _key_of(source[i], target[j]))
            prefetch(counts.slots, home)
    for i in range(len(source)):
        for j in range(len(target)):
            slots[i, j] = _slot_of(counts, _key_of(source[i], target[j]), slots[i, j], adds)


@kernel
def _total(counts: PairCounts, least: float, of_source: Array, of_target: Array) -> int:
    kept = 0
    for slot in counts.slots:
        if slot.key != NONE:
            of_source[slot.key >> _WORD_BITS] += slot.new
            of_target[slot.key & (1 << _WORD_BITS) - 1] += slot.new
            kept += slot.new >= least
    return kept


@kernel
def _move(counts: PairCounts, into: PairCounts, least: float, turns: bool) -> None:
    for slot in counts.slots:
        if slot.key != NONE and slot.new >= least:
            own = into.slots[_slot_of(into, slot.key, _home_of(into, slot.key), True)]
            own.last, own.new = (slot.new, np.float32(0)) if turns else (slot.last, slot.new)
