"""Back-off estimation with Good-Turing discounts (Katz 1987)."""

from collections.abc import Iterable, Sequence

import numpy as np

from reordermt._core.arrays import Array
from reordermt._lm.counting import count_ngrams
from reordermt._lm.ngrams import START, NgramLists, Ngrams

_MAX_DISCOUNTED = 5  # Katz's k: higher counts are trusted as they are


def estimate(sentences: Iterable[Sequence[str]], order: int) -> NgramLists:
    """A model of any stream of tokens. What the unigrams spare goes to the unknown word."""
    vocabulary, counted = count_ngrams(sentences, order)
    lower = np.array([1 / (len(vocabulary) - 1)])  # uniform over all but the start marker
    orders: list[Ngrams] = []
    for ngrams in counted:
        counts = np.where(ngrams.words[:, -1] == START, 0, ngrams.occurrences)
        own, spared = _discount(counts, ngrams.context, len(lower))
        below, seen = lower[ngrams.suffix], counts > 0
        backoff = spared / (1 - np.bincount(ngrams.context, below * seen, len(lower)))
        lower = np.where(seen, own, backoff[ngrams.context] * below)
        if orders:
            orders[-1].backoff[:] = np.log(backoff)
        logprob = np.log(lower).astype(np.float32)
        orders.append(Ngrams(ngrams.words, logprob, np.zeros_like(logprob)))
    orders[0].logprob[START] = 0  # it is given, never predicted
    return NgramLists(vocabulary, orders)


def _discount(counts: Array, context: Array, contexts: int) -> tuple[Array, Array]:
    """The probability of each n-gram, and what each context spares for words it has not seen."""
    kept = counts * _ratios(counts)[np.minimum(counts, _MAX_DISCOUNTED + 1)]
    taken = np.bincount(context, counts - kept, contexts)
    # With few types, a context often has only trusted counts, and would rule out all other words.
    # It then gains a count for each distinct word after it, as in Witten-Bell smoothing.
    followers = np.bincount(context, counts > 0, contexts)
    added = np.where(taken > 0, 0, np.maximum(followers, 1))
    total = np.bincount(context, counts, contexts) + added
    return kept / total[context], (taken + added) / total


def _ratios(counts: Array) -> Array:
    """The share that is kept of each count, under the highest k that puts them all in (0, 1)."""
    having = np.bincount(np.minimum(counts, _MAX_DISCOUNTED + 2), minlength=_MAX_DISCOUNTED + 2)
    ratios = np.ones(_MAX_DISCOUNTED + 2)
    for k in range(_MAX_DISCOUNTED, 1, -1):
        trusted = (k + 1) * having[k + 1]
        if having[1 : k + 2].all() and trusted < having[1]:
            r = np.arange(1, k + 1)
            turing, common = (r + 1) * having[r + 1] / (r * having[r]), trusted / having[1]
            if ((common < turing) & (turing < 1)).all():
                ratios[r] = (turing - common) / (1 - common)
                break
    return ratios
