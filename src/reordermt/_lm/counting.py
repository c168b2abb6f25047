"""Counting the n-grams of a text, for any kind of smoothing."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array
from reordermt._core.spilling import Buckets, Budget, Spool, release
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.ngrams import END, MARKERS, START

BYTES_PER_NGRAM = 200  # while a piece of them is worked on


class Counted(NamedTuple):
    """The distinct n-grams of one order, by context and then by last word."""

    words: Array
    occurrences: Array
    context: Array  # the n-gram without its last word, as an index into the order below
    suffix: Array  # likewise without its first word

    def pieces(self, budget: Budget) -> Iterator[tuple[slice, "Counted"]]:
        """Runs of n-grams, and where they are. None splits a context."""
        size = budget.piece(len(self.context), BYTES_PER_NGRAM)
        starts = np.unique(np.searchsorted(self.context, self.context[::size]))
        for start, end in pairwise([*starts, len(self.context)]):
            yield slice(start, end), Counted(*(np.asarray(column[start:end]) for column in self))
            for column in self:
                release(column)


def count_ngrams(
    sentences: Iterable[Sequence[str]], order: int, budget: Budget | None = None
) -> tuple[Vocabulary, list[Counted]]:
    """The n-grams of each order. Every marker has a unigram, whether or not it occurs."""
    vocabulary = Vocabulary(MARKERS)
    start, end = MARKERS[START], MARKERS[END]
    words = vocabulary.encode([start, *sentence, end] for sentence in sentences).values
    empty = np.zeros(len(vocabulary), np.int64)
    unigrams = np.arange(len(vocabulary), dtype=np.int32)[:, None]
    counted = [Counted(unigrams, np.bincount(words, minlength=len(vocabulary)), empty, empty)]
    ending_at = words.astype(np.int64)
    for _ in range(1, order):
        longer, ending_at = _extend(words, counted[-1], ending_at, budget or Budget())
        counted.append(longer)
    return vocabulary, counted


def _extend(
    words: Array, below: Counted, ending_at: Array, budget: Budget
) -> tuple[Counted, Array]:
    """The next order. `ending_at` has the n-gram that ends at each word, and so has the result."""
    length, alphabet = below.words.shape[1] + 1, int(words.max(initial=0)) + 1
    dtypes = (np.int32, (length,)), np.int64, np.int64, np.int64
    columns, longer_at = [Spool(dtype, budget) for dtype in dtypes], np.full(len(words), NONE)
    for ends in _ends_by_context(words, below, ending_at, budget):
        keys = ending_at[ends - 1] * alphabet + words[ends]
        _, first, ids, occurrences = np.unique(
            keys, return_index=True, return_inverse=True, return_counts=True
        )
        example, longer_at[ends] = ends[first], len(columns[0]) + ids
        spelt = words[example[:, None] + np.arange(1 - length, 1)]
        found = Counted(spelt, occurrences, ending_at[example - 1], ending_at[example])
        for column, values in zip(columns, found, strict=True):
            column.add(values)
    return Counted(*(column.whole() for column in columns)), longer_at


def _ends_by_context(words: Array, below: Counted, ending_at: Array, budget: Budget) -> Buckets:
    """The places where longer n-grams end, in buckets that each hold a range of contexts."""
    piece = budget.piece(len(words), BYTES_PER_NGRAM)
    borders = np.searchsorted(np.cumsum(below.occurrences), np.arange(piece, len(words), piece))
    release(below.occurrences)
    buckets = Buckets(np.int64, len(borders) + 1, budget)
    for start in range(1, len(words), piece):
        ends = np.arange(start, min(start + piece, len(words)))
        ends = ends[(ending_at[ends - 1] != NONE) & (words[ends] != START)]
        buckets.add(ends, np.searchsorted(borders, ending_at[ends - 1]))
    return buckets
