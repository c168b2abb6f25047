"""How often the more frequent target sides occur: the denominator of p(f|e).

A sample of a source side cannot tell that, and there are too many target sides to keep. Each has a
bucket by its hash, and a full bucket forgets its lightest. So a count is never too high, and it is
exact for a side that was never forgotten.
"""

import numpy as np

from reordermt._core.arrays import Array, record
from reordermt._core.jit import inline, kernel

SLOT = record(mark="u4", count="f4")
_BUCKET = 8  # slots, which fill a line of the processor's cache
_AMPLE_PER_WORD, _AFFORDABLE = 64, 1 << 22  # slots; beyond the latter, one for each source word
_MARK_SHIFT = 31


def empty_counts(source_words: int) -> Array:
    slots = min(_AMPLE_PER_WORD * source_words, max(_AFFORDABLE, source_words))
    return np.zeros((slots // _BUCKET + 1, _BUCKET), SLOT)


@inline
def _mark_of(code: int) -> int:
    return code >> _MARK_SHIFT


@kernel
def add_counts(buckets: Array, codes: Array, shares: Array) -> None:
    for i in range(len(codes)):
        slots, mark, chosen = buckets[codes[i] % len(buckets)], _mark_of(codes[i]), 0
        for place in range(_BUCKET):
            if slots[place].mark == mark:
                chosen = place
                break
            if slots[place].count < slots[chosen].count:
                chosen = place
        slot = slots[chosen]
        if slot.mark != mark:
            slot.mark, slot.count = mark, 0
        slot.count += shares[i]


def counts_of(buckets: Array, codes: Array) -> Array:
    """0 for a side that is not kept."""
    counts = np.zeros(len(codes))
    _look_up(buckets, codes, counts)
    return counts


@kernel
def _look_up(buckets: Array, codes: Array, counts: Array) -> None:
    for i in range(len(codes)):
        for slot in buckets[codes[i] % len(buckets)]:
            if slot.mark == _mark_of(codes[i]):
                counts[i] = slot.count
