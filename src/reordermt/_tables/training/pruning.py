"""Leaving rules out of a table: by count, by significance, or because no input can use them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, ranges
from reordermt._corpus.factors import word_of
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._tables.prefix_tree import ROOT, build_tree
from reordermt._tables.training.text import Text

_EPSILON = {"alpha+epsilon": 1e-4, "alpha-epsilon": -1e-4}
_NEGLIGIBLE = -30  # the log of a term's share in a sum


class Pruning(NamedTuple):
    min_count: int = 1
    min_count_with_gaps: int = 1
    significance: str = "none"
    inputs: Sequence[Sequence[str]] | None = None  # the only sentences that will be translated

    @property
    def needs_pairs(self) -> bool:
        return self.significance != "none"


class Pruner:
    def __init__(self, pruning: Pruning | None, text: Text) -> None:
        self._pruning = pruning = pruning or Pruning()
        self._pairs = len(text.bitext.alignment.source_offsets) - 1
        self.needs_pairs, words = pruning.needs_pairs, text.source_vocabulary
        self._inputs = None if pruning.inputs is None else _Inputs(pruning.inputs, words)

    def keeps(
        self, rules: Array, sources: Ragged, source: Array, pairs_of_source: Array | None
    ) -> Array:
        """Whether each rule stays. Those of a single word are spared, or it would be unknown."""
        pruning, rule = self._pruning, rules["rule"]
        keeps = rule["occurrences"] >= pruning.min_count
        keeps &= (rule["gaps"] == 0) | (rule["occurrences"] >= pruning.min_count_with_gaps)
        if pairs_of_source is not None:
            # Alpha is the level of a rule whose sides occur only with each other, once.
            level = -np.log(self._pairs) - _EPSILON[pruning.significance]
            margins = pairs_of_source[source], rules["pairs_of_target"]
            keeps &= is_significant(rules["pairs"], *margins, self._pairs, level)
        keeps |= rule["source_length"] == 1
        return keeps if self._inputs is None else keeps & self._inputs.fit(sources)[source]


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


class _Inputs:
    """Every run of words in some sentences, as the edges of a prefix tree."""

    def __init__(self, sentences: Sequence[Sequence[str]], vocabulary: Vocabulary) -> None:
        words = Vocabulary()  # tokens may have tags, and the sentences have none
        self._word_of = words.encode([list(map(word_of, vocabulary.words))]).values
        self._sentences = Ragged.of(words.lookup(each, len(words)) for each in sentences)
        self._alphabet, self._depth = len(words) + 1, 0
        self._edges = np.empty(0, np.int64)  # the one into node n is at n - 1

    def _grow(self, depth: int) -> None:
        words, ends = self._sentences.values, self._sentences.offsets[1:]
        starts = np.arange(len(words))
        lengths = np.minimum(ends[self._sentences.row_of_value()] - starts, depth)
        tree, _ = build_tree(Ragged(words[ranges(starts, lengths)], offsets_of(lengths)))
        parents = np.repeat(np.arange(len(tree.symbol)), np.diff(tree.first_child))
        self._edges, self._depth = parents * self._alphabet + tree.symbol[1:], depth

    def fit(self, sources: Ragged) -> Array:
        """Whether each run of words between a side's gaps occurs in a sentence."""
        lengths = sources.lengths()
        if (longest := lengths.max(initial=0)) > self._depth:
            self._grow(longest)
        edges, node = np.append(self._edges, NONE), np.full(sources.size, ROOT)
        for position in range(longest):
            alive = np.flatnonzero((lengths > position) & (node != NONE))
            symbol = sources.values[sources.offsets[alive] + position]
            edge = node[alive] * self._alphabet + self._word_of[np.maximum(symbol, 0)]
            place = np.searchsorted(self._edges, edge)
            node[alive] = np.select([symbol < 0, edges[place] == edge], [ROOT, place + 1], NONE)
        return node != NONE
