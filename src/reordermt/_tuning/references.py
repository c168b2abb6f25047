"""A dev set's references as word ids, and how n-grams are found in them."""

from typing import NamedTuple

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline


class References(NamedTuple):
    words: Ragged
    offsets: Array  # a sentence's references end where the next sentence's begin


@inline
def count_prefixes(text: Array, starts: int, ngram: Array, counts: Array) -> int:
    """Count how often each prefix of an n-gram begins at one of the first `starts` words of a text.

    Returns a place where the longest of those prefixes begins.
    """
    for n in range(len(counts)):
        counts[n] = 0
    place = longest = 0
    for start in range(starts):
        n = 0
        while n < len(ngram) and start + n < len(text) and text[start + n] == ngram[n]:
            counts[n] += 1
            n += 1
        if n > longest:
            place, longest = start, n
    return place
