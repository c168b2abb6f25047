"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998)."""

import logging
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.ngrams import END, MARKERS, START, NgramLists, Ngrams

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_log = logging.getLogger(__name__)


class _Counted(NamedTuple):
    """The distinct n-grams of one order."""

    words: Array
    occurrences: Array
    context: Array  # the n-gram without its last word, as an index into the order below
    suffix: Array  # likewise without its first word


def estimate(sentences: Iterable[Sequence[str]], order: int) -> NgramLists:
    """A model of any stream of tokens: words, tags or classes."""
    vocabulary = Vocabulary(MARKERS)
    start, end = MARKERS[START], MARKERS[END]
    text = vocabulary.encode([start, *sentence, end] for sentence in sentences)
    counted = _count(text, len(vocabulary), order)
    lower = np.array([1 / (len(vocabulary) - 1)])  # uniform over all but the start marker
    orders: list[Ngrams] = []
    for ngrams, above in zip(counted, [*counted[1:], None], strict=True):
        counts = _adjusted_counts(ngrams, above)
        discounts = _discounts(counts, len(orders) + 1)[np.minimum(counts, 3)]
        total = np.bincount(ngrams.context, counts, len(lower))
        spared = np.bincount(ngrams.context, discounts, len(lower))
        backoff = np.divide(spared, total, out=np.ones(len(lower)), where=total > 0)
        own = (counts - discounts) / np.maximum(total, 1)[ngrams.context]
        lower = own + backoff[ngrams.context] * lower[ngrams.suffix]
        if orders:
            orders[-1].backoff[:] = np.log(backoff)
        logprob = np.log(lower).astype(np.float32)
        orders.append(Ngrams(ngrams.words, logprob, np.zeros_like(logprob)))
    orders[0].logprob[START] = 0  # it is given, never predicted
    return NgramLists(vocabulary, orders)


def _count(text: Ragged, vocabulary_size: int, order: int) -> list[_Counted]:
    words = text.values
    empty = np.zeros(vocabulary_size, np.int64)
    unigrams = np.arange(vocabulary_size, dtype=np.int32)[:, None]
    counted = [_Counted(unigrams, np.bincount(words, minlength=vocabulary_size), empty, empty)]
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
        counted.append(_Counted(spelt, occurrences, context, suffix))
        ending_at = np.full(len(words), NONE)
        ending_at[ends] = ids
    return counted


def _adjusted_counts(ngrams: _Counted, above: _Counted | None) -> Array:
    """Below the top order, an n-gram counts the distinct words before it, if any can be."""
    counts = ngrams.occurrences.copy()
    if above is not None:
        preceded = ngrams.words[:, 0] != START
        counts[preceded] = np.bincount(above.suffix, minlength=len(counts))[preceded]
    counts[ngrams.words[:, -1] == START] = 0
    return counts


def _discounts(counts: Array, order: int) -> Array:
    """What is taken from a count of 0, 1, 2, and 3 or more."""
    having = np.bincount(np.minimum(counts, 5), minlength=6)
    if having[1:4].all():
        y = having[1] / (having[1] + 2 * having[2])
        discounts = [k - (k + 1) * y * having[k + 1] / having[k] for k in (1, 2, 3)]
        if min(discounts) > 0:
            return np.array([0, *discounts])
    if len(counts):
        message = "Too few %d-grams to estimate Kneser-Ney discounts; using %g, %g and %g."
        _log.warning(message, order, *_FALLBACK_DISCOUNTS)
    return np.array([0, *_FALLBACK_DISCOUNTS])
