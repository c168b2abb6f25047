"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998)."""

import logging
from collections.abc import Iterable, Sequence

import numpy as np

from reordermt._core.arrays import Array
from reordermt._lm.counting import Counted, count_ngrams
from reordermt._lm.ngrams import START, NgramLists, Ngrams

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_log = logging.getLogger(__name__)


def estimate(sentences: Iterable[Sequence[str]], order: int) -> NgramLists:
    """A model of any stream of tokens: words, tags or classes."""
    vocabulary, counted = count_ngrams(sentences, order)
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


def _adjusted_counts(ngrams: Counted, above: Counted | None) -> Array:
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
