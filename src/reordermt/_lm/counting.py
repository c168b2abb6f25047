"""Counting the n-grams of a text, for any kind of smoothing.

The text is held as numbers, in up to 12 bytes a word. The n-grams spill.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array
from reordermt._core.limits import check_fits
from reordermt._core.spilling import Buckets, Budget, Spool, in_pieces, release
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.ngrams import END, MARKERS, START

BYTES_PER_NGRAM = 200  # while a piece of them is worked on
_LESS_TEXT = "Use less text, or estimate a pruned model with KenLM and give it as `lm.arpa`."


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
            release(*self)


class _Text(NamedTuple):
    words: Array
    ending_at: Array  # for each word, the n-gram of the latest order that ends there, or NONE


def count_ngrams(
    sentences: Iterable[Sequence[str]], order: int, budget: Budget
) -> tuple[Vocabulary, list[Counted]]:
    """The n-grams of each order. Every marker has a unigram, whether or not it occurs."""
    vocabulary = Vocabulary(MARKERS)
    words = _encoded(sentences, vocabulary)
    unigrams = np.arange(len(vocabulary), dtype=np.int32)[:, None]
    empty = np.zeros(len(vocabulary), np.int32)
    counted = [Counted(unigrams, histogram(words, len(vocabulary)).astype(np.int32), empty, empty)]
    text = _Text(words, words)
    for _ in range(1, order):
        longer, text = _extend(text, counted[-1], budget, budget.shared_by(order))
        counted.append(longer)
    return vocabulary, counted


def histogram(values: Array, size: int) -> Array:
    """How often each number below `size` occurs. The last one stands for all higher ones too."""
    counts = np.zeros(size, np.int64)
    for piece in in_pieces(values):
        np.add.at(counts, np.minimum(piece, size - 1), 1)
    return counts


def _encoded(sentences: Iterable[Sequence[str]], vocabulary: Vocabulary) -> Array:
    start, end = MARKERS[START], MARKERS[END]
    words = vocabulary.encode([start, *sentence, end] for sentence in sentences).values
    # No position, count or number of an n-gram is higher than this.
    check_fits(len(words), "words and sentence markers in a language model's text", _LESS_TEXT)
    return words


def _extend(text: _Text, below: Counted, budget: Budget, share: Budget) -> tuple[Counted, _Text]:
    """The next order. `share` is what each order may keep from spilling."""
    words, ending_at = text
    length, buckets = below.words.shape[1] + 1, _ends_by_context(text, below, budget)
    columns = [Spool((np.int32, shape), share) for shape in ((length,), (), (), ())]
    longer_at = np.full(len(words), NONE, np.int32)
    for ends in filter(len, buckets):
        example, occurrences = _number(text, ends, len(columns[0]), longer_at, budget)
        spelt = words[example[:, None] + np.arange(1 - length, 1)]
        found = Counted(spelt, occurrences, ending_at[example - 1], ending_at[example])
        for column, values in zip(columns, found, strict=True):
            column.add(values)
    return Counted(*(column.whole() for column in columns)), _Text(words, longer_at)


def _number(
    text: _Text, ends: Array, first_id: int, longer_at: Array, budget: Budget
) -> tuple[Array, Array]:
    """Note the n-gram at each end. Returns one end of each n-gram, and how many it has.

    One context, such as a frequent tag, can outgrow the budget, so parts are counted and merged.
    """
    parts, found = list(in_pieces(ends, budget.most(BYTES_PER_NGRAM))), []
    for part in parts:
        example, longer_at[part] = _distinct(text, part)
        found.append(example)
    example, merged = _distinct(text, np.concatenate(found))
    occurrences = np.zeros(len(example), np.int64)
    for part, own in zip(parts, found, strict=True):
        ids, merged = merged[longer_at[part]], merged[len(own) :]
        longer_at[part] = first_id + ids
        np.add.at(occurrences, ids, 1)
    return example, occurrences


def _distinct(text: _Text, ends: Array) -> tuple[Array, Array]:
    """One end of each distinct n-gram, in their order, and which of them each end has."""
    keys = text.ending_at[ends - 1].astype(np.int64) << 32 | text.words[ends]
    distinct, ids = np.unique(keys, return_inverse=True)
    example = np.empty(len(distinct), np.int32)
    example[ids] = ends
    return example, ids


def _ends_by_context(text: _Text, below: Counted, budget: Budget) -> Buckets:
    """The places where longer n-grams end, in buckets that each hold a range of contexts."""
    words, ending_at = text
    piece = budget.piece(len(words), BYTES_PER_NGRAM)
    so_far = np.cumsum(below.occurrences, dtype=np.int32)
    borders = np.searchsorted(so_far, np.arange(piece, len(words), piece, dtype=np.int32))
    release(below.occurrences)
    buckets = Buckets(np.int32, len(borders) + 1, budget)
    for start in range(1, len(words), piece):
        ends = np.arange(start, min(start + piece, len(words)))
        ends = ends[(ending_at[ends - 1] != NONE) & (words[ends] != START)]
        buckets.add(ends, np.searchsorted(borders, ending_at[ends - 1]))
    return buckets
