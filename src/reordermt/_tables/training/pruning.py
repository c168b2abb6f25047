"""Leaving rules out of a table, by count or by significance."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array

_EPSILON = {"alpha+epsilon": 1e-4, "alpha-epsilon": -1e-4}
_NEGLIGIBLE = -30  # the log of a term's share in a sum


class Pruning(NamedTuple):
    min_count: int = 1
    min_count_with_gaps: int = 1
    significance: str = "none"

    @property
    def needs_pairs(self) -> bool:
        return self.significance != "none"

    def keeps(self, rules: Array, pairs_of_source: Array | None, pairs: int) -> Array:
        """Whether each rule stays. Those of a single word are spared, or it would be unknown."""
        rule = rules["rule"]
        keeps = rule["occurrences"] >= self.min_count
        keeps &= (rule["gaps"] == 0) | (rule["occurrences"] >= self.min_count_with_gaps)
        if pairs_of_source is not None:
            # Alpha is the level of a rule whose sides occur only with each other, once.
            level = -np.log(pairs) - _EPSILON[self.significance]
            margins = pairs_of_source, rules["pairs_of_target"]
            keeps &= is_significant(rules["pairs"], *margins, pairs, level)
        return keeps | (rule["source_length"] == 1)


def is_significant(both: Array, first: Array, second: Array, total: int, log_level: float) -> Array:
    """Fisher's exact test that two things occur together more than by chance (Johnson et al. 2007).

    Of `total` cases, `first` have one, `second` the other, and `both` have both.
    """
    from scipy.special import gammaln

    def log_choose(n: Array | int, k: Array) -> Array:
        return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)

    first, second = first.astype(np.int64), second.astype(np.int64)
    log_p, count = np.full(len(both), -np.inf), both.astype(np.int64)
    open_ = np.arange(len(both))
    while len(open_):
        a, b, k = first[open_], second[open_], count[open_]
        term = log_choose(a, k) + log_choose(total - a, b - k) - log_choose(total, b)
        log_p[open_] = so_far = np.logaddexp(log_p[open_], term)
        count[open_] += 1
        open_ = open_[
            (k < np.minimum(a, b)) & (so_far < log_level) & (term >= so_far + _NEGLIGIBLE)
        ]
    return log_p < log_level
