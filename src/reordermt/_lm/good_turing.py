"""Back-off estimation with Good-Turing discounts (Katz 1987)."""

from collections.abc import Iterable, Sequence

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.spilling import Budget
from reordermt._lm.counting import Counted, histogram
from reordermt._lm.ngrams import START, NgramLists
from reordermt._lm.smoothing import Smoother, smoothed

_MAX_DISCOUNTED = 5  # Katz's k: higher counts are trusted as they are


def estimate(
    sentences: Iterable[Sequence[str]], order: int, budget: Budget | None = None
) -> NgramLists:
    """A model of any stream of tokens. What the unigrams spare goes to the unknown word."""
    return smoothed(sentences, order, _smoother, budget or Budget())


def _smoother(ngrams: Counted, _above: Counted | None, budget: Budget) -> Smoother:
    having = np.zeros(_MAX_DISCOUNTED + 3, np.int64)
    for _, piece in ngrams.pieces(budget):
        having += histogram(_counts(piece), len(having))
    ratios = _ratios(having)
    return lambda piece, _, lower: _back_off(piece.context, _counts(piece), ratios, lower)


def _counts(ngrams: Counted) -> Array:
    return np.where(ngrams.words[:, -1] == START, 0, ngrams.occurrences)


def _back_off(context: Array, counts: Array, ratios: Array, lower: Array) -> tuple[Array, Array]:
    (own, spared), seen = _discount(counts, context, ratios), counts > 0
    backoff = spared / (1 - np.bincount(context, lower * seen))
    return np.where(seen, own, backoff[context] * lower), backoff


def _discount(counts: Array, context: Array, ratios: Array) -> tuple[Array, Array]:
    """The probability of each n-gram, and what each context spares for words it has not seen."""
    kept = counts * ratios[np.minimum(counts, _MAX_DISCOUNTED + 1)]
    taken = np.bincount(context, counts - kept)
    # With few types, a context often has only trusted counts, and would rule out all other words.
    # It then gains a count for each distinct word after it, as in Witten-Bell smoothing.
    followers = np.bincount(context, counts > 0)
    added = np.where(taken > 0, 0, np.maximum(followers, 1))
    total = np.bincount(context, counts) + added
    return kept / total[context], (taken + added) / total


def _ratios(having: Array) -> Array:
    """The share that is kept of each count, under the highest k that puts them all in (0, 1)."""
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
