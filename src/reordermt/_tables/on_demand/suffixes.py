"""A suffix array over a text of word ids, sorted as deep as a source side is long.

It ignores the ends of sentences. No block crosses one, so such a match yields no rule.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._core.jit import as_int, inline, kernel


class Run(NamedTuple):
    """The suffixes that begin with some words."""

    start: int
    size: int


def sort_suffixes(text: Array, depth: int) -> Ragged:
    """A row for each word, with the places where it stands. A radix sort, last word first."""
    order, spare = np.arange(len(text), dtype=np.int32), np.empty(len(text), np.int32)
    for offset in reversed(range(depth)):
        ended = min(offset, len(text))
        starts = offsets_of(np.append(ended, np.bincount(text[offset:])))
        _deal(text, offset, order, starts, spare)
        order, spare = spare, order
    return Ragged(order, offsets_of(np.bincount(text)))


@kernel
def _deal(text: Array, offset: int, order: Array, starts: Array, dealt: Array) -> None:
    for suffix in order:
        pile = _word_at(text, suffix + offset) - NONE
        dealt[starts[pile]] = suffix
        starts[pile] += 1


@inline
def _word_at(text: Array, place: int) -> int:
    return as_int(text[place]) if place < len(text) else NONE


@inline
def find(text: Array, suffixes: Ragged, words: Array) -> Run:
    if words[0] >= len(suffixes.offsets) - 1:
        return Run(as_int(0), as_int(0))
    low, high = suffixes.offsets[words[0]], suffixes.offsets[words[0] + 1]
    for offset in range(1, len(words)):
        low = _first_from(text, suffixes, low, high, offset, as_int(words[offset]))
        high = _first_from(text, suffixes, low, high, offset, as_int(words[offset]) + 1)
    return Run(low, high - low)


@inline
def _first_from(text: Array, suffixes: Ragged, low: int, high: int, offset: int, word: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if _word_at(text, suffixes.values[middle] + offset) < word:
            low = middle + 1
        else:
            high = middle
    return low
