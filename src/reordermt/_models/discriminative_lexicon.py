"""A discriminative word lexicon: for each word, a logistic classifier over the other side's words.

Each classifier sees every training pair. It is fitted by coordinate descent on an index from words
to pairs, so that it costs only the pairs in which one of its triggers occurs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline, kernel
from reordermt._models.trigger_table import TriggerTable, trigger_sums

_MAX_SWEEPS = 200


class Fitting(NamedTuple):
    min_association: float = 10.83  # G² that makes a word a trigger: p < 0.001
    prior_variance: float = 4.0  # of the Gaussian prior on weights
    tolerance: float = 0.01  # a fit ends when no weight moves further in a sweep


class DiscriminativeLexicon(NamedTuple):
    weights: TriggerTable
    biases: Array

    def logprobs(self, given: Ragged, words: Array, row: Array) -> Array:
        """The log probability that each word occurs, given the set of words in one row."""
        sets = _rows_of(_incidence(given, self.weights.trigger_count))
        return -np.logaddexp(0, -self.biases[words] - trigger_sums(self.weights, sets, words, row))


class _Counts(NamedTuple):
    """All that the likelihood needs of the training pairs."""

    pairs_with: Ragged  # a row per given word: the pairs that it occurs in
    together: Array  # for each word and trigger, how many pairs have both
    alone: Array  # for each word, how many pairs have it


class _Scratch(NamedTuple):
    """Each has room for all pairs."""

    factors: Array  # by which the pair's triggers multiply the odds; 0 if it has none
    triggered: Array  # the pairs that have a trigger


def train_discriminative(
    given: Ragged,
    predicted: Ragged,
    given_words: int,
    predicted_words: int,
    fitting: Fitting = Fitting(),  # noqa: B008 - a tuple
) -> DiscriminativeLexicon:
    """From the two sides of the training pairs, and the sizes of their vocabularies."""
    has_given, has_word = _incidence(given, given_words), _incidence(predicted, predicted_words)
    together = (has_word.T.tocsr() @ has_given).sorted_indices()
    candidates, pairs_with = _rows_of(together), _rows_of(has_given.T.tocsr())
    alone = np.bincount(has_word.indices, minlength=predicted_words)
    margins = alone[candidates.row_of_value()], pairs_with.lengths()[candidates.values]
    chosen = _association(together.data, *margins, given.size) >= fitting.min_association
    weights = TriggerTable(candidates.where(chosen), np.zeros(chosen.sum()), given_words)
    lexicon = DiscriminativeLexicon(weights, np.zeros(predicted_words))
    scratch = _Scratch(np.zeros(given.size), np.empty(given.size, np.int32))
    _fit_all(_Counts(pairs_with, together.data[chosen], alone), fitting, lexicon, scratch)
    return lexicon


def _incidence(sentences: Ragged, words: int) -> Any:
    """A sparse matrix with a 1 where a sentence has a word."""
    from scipy.sparse import csr_array  # slow to import, and decoding does without

    parts = np.ones(len(sentences.values), np.int32), *sentences
    matrix = csr_array(parts, (sentences.size, words), copy=True)
    matrix.sum_duplicates()
    matrix.data[:] = 1
    return matrix


def _rows_of(matrix: Any) -> Ragged:
    return Ragged(matrix.indices.astype(np.int32), matrix.indptr.astype(np.int64))


def _association(both: Array, first: Array, second: Array, total: int) -> Array:
    """The log-likelihood ratio G² of two words, from how many pairs have them."""
    from scipy.special import xlogy

    cells = both, first - both, second - both, total - first - second + both, total
    margins = first, total - first, second, total - second
    return np.maximum(2 * (sum(xlogy(n, n) for n in cells) - sum(xlogy(n, n) for n in margins)), 0)


@inline
def _step(slope: float, curvature: float) -> float:
    """Newton's step, shortened so that it always lowers a logistic loss.

    The loss's third derivative is at most its second, and this minimises the bound that follows.
    """
    return -math.copysign(math.log1p(abs(slope) / curvature), slope)


@inline
def _expected(pairs: Array, odds: float, factors: Array) -> tuple[float, float]:
    """The mean and the variance of how many of these pairs have the word."""
    mean = variance = 0.0
    for pair in pairs:
        absent = 1 / (1 + odds * factors[pair])
        mean += 1 - absent
        variance += (1 - absent) * absent
    return mean, variance


@inline
def _bias_step(observed: int, odds: float, triggered: Array, factors: Array) -> float:
    """Two empty pairs are added, one with the word, so that the bias is always finite."""
    mean, variance = _expected(triggered, odds, factors)
    others, present = len(factors) - len(triggered) + 2, odds / (1 + odds)
    slope = mean + others * present - (observed + 1)
    return _step(slope, variance + others * present * (1 - present))


@inline
def _list_triggered(triggers: Array, pairs_with: Ragged, scratch: _Scratch) -> int:
    found = 0
    for trigger in triggers:
        for k in range(pairs_with.offsets[trigger], pairs_with.offsets[trigger + 1]):
            pair = pairs_with.values[k]
            if scratch.factors[pair] == 0:
                scratch.factors[pair], scratch.triggered[found] = 1, pair
                found += 1
    return found


@inline
def _sweep_weights(
    counts: _Counts, table: TriggerTable, word: int, odds: float, precision: float, factors: Array
) -> float:
    """Move each of a word's weights once, and return the longest step."""
    (all_pairs, ends), longest = counts.pairs_with, 0.0
    for k in range(table.triggers.offsets[word], table.triggers.offsets[word + 1]):
        trigger = table.triggers.values[k]
        pairs = all_pairs[ends[trigger] : ends[trigger + 1]]
        mean, variance = _expected(pairs, odds, factors)
        step = _step(mean - counts.together[k] + precision * table.numbers[k], variance + precision)
        table.numbers[k] += step
        factor, longest = math.exp(step), max(longest, abs(step))
        for pair in pairs:
            factors[pair] *= factor
    return longest


@kernel
def _fit_all(
    counts: _Counts, fitting: Fitting, lexicon: DiscriminativeLexicon, scratch: _Scratch
) -> None:
    table, factors, precision = lexicon.weights, scratch.factors, 1 / fitting.prior_variance
    triggers, ends = table.triggers
    for word in range(len(lexicon.biases)):
        found = _list_triggered(triggers[ends[word] : ends[word + 1]], counts.pairs_with, scratch)
        triggered, observed = scratch.triggered[:found], counts.alone[word]
        bias = math.log((observed + 1) / (len(factors) - observed + 1))
        for _ in range(_MAX_SWEEPS):
            longest = _sweep_weights(counts, table, word, math.exp(bias), precision, factors)
            step = _bias_step(observed, math.exp(bias), triggered, factors)
            bias += step
            if max(longest, abs(step)) < fitting.tolerance:
                break
        lexicon.biases[word] = bias
        for pair in triggered:
            factors[pair] = 0
