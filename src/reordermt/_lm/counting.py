"""Counting the n-grams of a text, for any kind of smoothing."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.ngrams import END, MARKERS, START


class Counted(NamedTuple):
    """The distinct n-grams of one order."""

    words: Array
    occurrences: Array
    context: Array  # the n-gram without its last word, as an index into the order below
    suffix: Array  # likewise without its first word


def count_ngrams(
    sentences: Iterable[Sequence[str]], order: int
) -> tuple[Vocabulary, list[Counted]]:
    """The n-grams of each order. Every marker has a unigram, whether or not it occurs."""
    vocabulary = Vocabulary(MARKERS)
    start, end = MARKERS[START], MARKERS[END]
    text = vocabulary.encode([start, *sentence, end] for sentence in sentences)
    return vocabulary, _count(text, len(vocabulary), order)


def _count(text: Ragged, vocabulary_size: int, order: int) -> list[Counted]:
    words = text.values
    empty = np.zeros(vocabulary_size, np.int64)
    unigrams = np.arange(vocabulary_size, dtype=np.int32)[:, None]
    counted = [Counted(unigrams, np.bincount(words, minlength=vocabulary_size), empty, empty)]
    ending_at = words.astype(np.int64)  # the n-gram that ends at each position
    for _ in range(1, order):
        ends = 1 + np.flatnonzero((ending_at[:-1] != NONE) & (words[1:] != START))
        keys = ending_at[ends - 1] * vocabulary_size + words[ends]
        _, first, ids, occurrences = np.unique(
            keys, return_index=True, return_inverse=True, return_counts=True
        )
        example = ends[first]
        context, suffix = ending_at[example - 1], ending_at[example]
        spelt = np.column_stack([counted[-1].words[context], words[example]])
        counted.append(Counted(spelt, occurrences, context, suffix))
        ending_at = np.full(len(words), NONE)
        ending_at[ends] = ids
    return counted
