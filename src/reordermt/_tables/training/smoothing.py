"""Phrase probabilities from counts, with the smoothing methods of Foster et al. (2006).

A Hiero rule's count is a sum of fractions. It loses the share that a whole count of as many
occurrences would lose.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array

_GOOD_TURING_BELOW = 10  # larger counts are trusted


class Discounted(NamedTuple):
    """For each rule, the parts of p(predicted side | given side)."""

    own: Array
    spared: Array  # by all rules of the given side

    def probability(self, variety: Array) -> Array:
        """`variety` is the share of all rules that have the predicted side."""
        return self.own + self.spared * variety


class Smoother(NamedTuple):
    method: str
    having: Array  # how many rules of the whole table have each number of occurrences

    def discount(self, count: Array, occurrences: Array, given: Array) -> Discounted:
        """Of all rules with some given sides. `given` has the ids of those sides."""
        total, nothing = np.bincount(given, count)[given], np.zeros(len(count))
        if self.method == "none":
            return Discounted(count / total, nothing)
        if self.method == "good-turing":
            shares = _good_turing_shares(self.having)[np.minimum(occurrences, _GOOD_TURING_BELOW)]
            return Discounted(count * shares / total, nothing)
        whole = _kneser_ney_discounts(self.having)[np.minimum(occurrences, 3)]
        discount = whole * (count / occurrences)
        return Discounted((count - discount) / total, np.bincount(given, discount)[given] / total)


def counts_of_counts(pieces: Iterable[Array]) -> Array:
    having = np.zeros(_GOOD_TURING_BELOW + 2, np.int64)
    for occurrences in pieces:
        having += np.bincount(np.minimum(occurrences, len(having) - 1), minlength=len(having))
    return having


def _good_turing_shares(having: Array) -> Array:
    """The share that each count keeps. It never falls as counts grow, and never exceeds 1."""
    having = having + 0.1  # so that none is 0
    count = np.arange(1, _GOOD_TURING_BELOW)
    shares = (count + 1) / count * having[count + 1] / having[count]
    return np.concatenate([[1], np.maximum.accumulate(np.minimum(shares, 1)), [1]])


def _kneser_ney_discounts(having: Array) -> Array:
    """What is taken from a count of 0, 1, 2, and 3 or more."""
    having = np.maximum(having, 1)
    y = having[1] / (having[1] + 2 * having[2])
    discounts = np.array([k - (k + 1) * y * having[k + 1] / having[k] for k in (1, 2, 3)])
    return np.concatenate([[0], np.clip(discounts, 0, [0.9, 1.9, 2.9])])
