"""Phrase probabilities from counts, with the smoothing methods of Foster et al. (2006)."""

import numpy as np

from reordermt._core.arrays import Array

_GOOD_TURING_BELOW = 10  # larger counts are trusted


def conditional(count: Array, given: Array, predicted: Array, smoothing: str) -> Array:
    """p(predicted | given) for each rule, from its count and the ids of its two sides."""
    total = np.bincount(given, count)[given]
    if smoothing == "none":
        return count / total
    whole = np.ceil(count - 1e-6).astype(np.int64)
    if smoothing == "good-turing":
        return count * _good_turing_shares(whole)[np.minimum(whole, _GOOD_TURING_BELOW)] / total
    discount = np.minimum(_kneser_ney_discounts(whole)[np.minimum(whole, 3)], count)
    spared = np.bincount(given, discount)[given]
    variety = np.bincount(predicted)[predicted] / len(count)
    return (count - discount + spared * variety) / total


def _good_turing_shares(counts: Array) -> Array:
    """The share that each count keeps. It never falls as counts grow, and never exceeds 1."""
    having = np.bincount(counts, minlength=_GOOD_TURING_BELOW + 1) + 0.1  # so that none is 0
    count = np.arange(1, _GOOD_TURING_BELOW)
    shares = (count + 1) / count * having[count + 1] / having[count]
    return np.concatenate([[1], np.maximum.accumulate(np.minimum(shares, 1)), [1]])


def _kneser_ney_discounts(counts: Array) -> Array:
    """What is taken from a count of 0, 1, 2, and 3 or more."""
    having = np.maximum(np.bincount(counts, minlength=5), 1)
    y = having[1] / (having[1] + 2 * having[2])
    discounts = np.array([k - (k + 1) * y * having[k + 1] / having[k] for k in (1, 2, 3)])
    return np.concatenate([[0], np.clip(discounts, 0, [0.9, 1.9, 2.9])])
