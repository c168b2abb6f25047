"""Choosing among the patterns of links with which a rule was seen."""

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.interner import Numbered, first_places, numbered_pairs
from reordermt._tables.grammar import MAX_SYMBOLS
from reordermt._tables.training.occurrences import TIE


def most_frequent_links(rule: Array, share: Array, patterns: Numbered) -> tuple[Array, Array]:
    """A cut of each rule with its most frequent links: for the source weight, and for the target.

    The two differ only where patterns tie, since ties are broken as Moses breaks them.
    """
    variant = numbered_pairs(rule, patterns.ids)
    cut, count = first_places(variant), np.bincount(variant, share)
    highest = np.zeros(rule.max(initial=-1) + 1)
    np.maximum.at(highest, rule[cut], count)
    cut = cut[count >= highest[rule[cut]] * TIE]
    any_best = np.empty(len(highest), np.int64)
    any_best[rule[cut]] = cut
    tied = cut[np.bincount(rule[cut])[rule[cut]] > 1]
    contenders, contender = np.unique(patterns.ids[tied], return_inverse=True)

    def winners(side: str, other: str) -> Array:
        rank = _rank_patterns(patterns.distinct.take(contenders), side, other)[contender]
        by_rank, best = tied[np.argsort(rank, kind="stable")], any_best.copy()
        last = np.zeros(len(highest), np.int64)
        np.maximum.at(last, rule[by_rank], np.arange(len(by_rank)))
        best[rule[tied]] = by_rank[last[rule[tied]]]
        return best

    return winners("source", "target"), winners("target", "source")


def _rank_patterns(patterns: Ragged, side: str, other: str) -> Array:
    """Rank link patterns by the links of one side's first symbol, then of its second, and so on."""
    pattern, links = patterns.row_of_value(), patterns.values
    order = np.lexsort((links[other], links[side], pattern))
    codes = (MAX_SYMBOLS - links[side].astype(np.uint16)) * (MAX_SYMBOLS + 1) + links[other]
    padded = np.zeros((patterns.lengths().max(initial=1), patterns.size), np.uint16)
    padded[np.arange(len(links)) - patterns.offsets[pattern], pattern] = codes[order]
    return np.argsort(np.lexsort(padded[::-1]))
