"""A discriminative word lexicon: for each word, a logistic classifier over the other side's words.

Each classifier sees every training pair. It is fitted by coordinate descent on an index from words
to pairs, so that it costs only the pairs in which one of its triggers occurs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._core.jit import inline, kernel
from reordermt._core.spilling import Budget
from reordermt._core.store import Stored
from reordermt._methods.lexicons.trigger_table import ENTRY, TriggerTable, as_matrix, rows_of

# The last sweeps barely change a classifier, but take most of the time if many pairs are alike.
_MANY_PAIRS, _SWEEPS_OF_MANY = 100_000, 12
_BYTES_PER_CANDIDATE = 150  # while triggers are chosen among the words that a word meets


class Fitting(NamedTuple):
    min_association: float = 10.83  # G² that makes a word a trigger: p < 0.001
    prior_variance: float = 4.0  # of the Gaussian prior on weights
    tolerance: float = 0.01  # a fit ends when no weight moves further in a sweep
    most_sweeps: int = 200


class DiscriminativeLexicon(NamedTuple):
    weights: TriggerTable
    biases: Array

    def logprobs(self, given: Ragged, words: Ragged, budget: Budget) -> Array:
        """The log probability that each word occurs, given the set of words in its row."""
        sets = rows_of(_incidence(given, self.weights.entries.size))
        return -np.logaddexp(0, -self.biases[words.values] - self.weights.sums(sets, words, budget))

    def arrays(self) -> dict[str, Array | Ragged]:
        return self.weights.arrays() | {"biases": self.biases}

    @staticmethod
    def of(stored: Stored) -> "DiscriminativeLexicon":
        return DiscriminativeLexicon(TriggerTable.of(stored), stored.array("biases", np.float64))


class _Counts(NamedTuple):
    """All that the likelihoods of some words need of the training pairs."""

    pairs_with: Ragged  # a row per given word: the pairs that it occurs in
    together: Array  # for each word and trigger, how many pairs have both
    alone: Array  # for each word, how many pairs have it


class _Classifiers(NamedTuple):
    """Of some words."""

    triggers: Ragged  # a row per word
    weights: Array  # one for each of those
    biases: Array


class _Scratch(NamedTuple):
    """Each has room for all pairs."""

    factors: Array  # by which the pair's triggers multiply the odds; 0 if it has none
    triggered: Array  # the pairs that have a trigger


def train_discriminative(
    given: Ragged,
    predicted: Ragged,
    given_words: int,
    predicted_words: int,
    budget: Budget,
    fitting: Fitting = Fitting(),  # noqa: B008 - a tuple
) -> DiscriminativeLexicon:
    """From the two sides of the training pairs, and the sizes of their vocabularies."""
    if given.size >= _MANY_PAIRS:
        fitting = fitting._replace(most_sweeps=_SWEEPS_OF_MANY)
    has_given = _incidence(given, given_words)
    pairs_with = rows_of(has_given.tocsc())
    in_pair = _incidence(predicted, predicted_words).T.tocsr()
    most_met = np.minimum(in_pair @ given.lengths(), given_words)
    runs = Ragged(most_met, offsets_of(most_met)).ranges(budget.piece(0, _BYTES_PER_CANDIDATE))
    parts = [_train(in_pair[first:end], has_given, pairs_with, fitting) for first, end in runs]
    triggers, weights, biases = zip(*parts, strict=True)
    table = _by_trigger(Ragged.concatenate(triggers), np.concatenate(weights), given_words)
    return DiscriminativeLexicon(table, np.concatenate(biases))


def _train(in_pair: Any, has_given: Any, pairs_with: Ragged, fitting: Fitting) -> _Classifiers:
    """For the words that `in_pair` has a row for."""
    together, pairs = (in_pair @ has_given).sorted_indices(), has_given.shape[0]
    candidates, alone = rows_of(together), rows_of(in_pair).lengths()
    margins = alone[candidates.row_of_value()], pairs_with.lengths()[candidates.values]
    chosen = _association(together.data, *margins, pairs) >= fitting.min_association
    own = _Classifiers(candidates.where(chosen), np.zeros(chosen.sum()), np.zeros(len(alone)))
    scratch = _Scratch(np.zeros(pairs), np.empty(pairs, np.int32))
    _fit_all(_Counts(pairs_with, together.data[chosen], alone), fitting, own, scratch)
    return own


def _by_trigger(triggers: Ragged, weights: Array, given_words: int) -> TriggerTable:
    order, entries = np.argsort(triggers.values, kind="stable"), np.empty(len(weights), ENTRY)
    entries["word"], entries["number"] = triggers.row_of_value()[order], weights[order]
    offsets = offsets_of(np.bincount(triggers.values, minlength=given_words))
    return TriggerTable(Ragged(entries, offsets), triggers.size)


def _incidence(sentences: Ragged, words: int) -> Any:
    """A sparse matrix with a 1 where a sentence has a word."""
    matrix = as_matrix(sentences, words)
    matrix.sum_duplicates()
    matrix.data[:] = 1
    return matrix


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
    counts: _Counts, table: _Classifiers, word: int, odds: float, precision: float, factors: Array
) -> float:
    """Move each of a word's weights once, and return the longest step."""
    (all_pairs, ends), longest = counts.pairs_with, 0.0
    for k in range(table.triggers.offsets[word], table.triggers.offsets[word + 1]):
        trigger = table.triggers.values[k]
        pairs = all_pairs[ends[trigger] : ends[trigger + 1]]
        mean, variance = _expected(pairs, odds, factors)
        step = _step(mean - counts.together[k] + precision * table.weights[k], variance + precision)
        table.weights[k] += step
        factor, longest = math.exp(step), max(longest, abs(step))
        for pair in pairs:
            factors[pair] *= factor
    return longest


@kernel
def _fit_all(counts: _Counts, fitting: Fitting, table: _Classifiers, scratch: _Scratch) -> None:
    factors, precision = scratch.factors, 1 / fitting.prior_variance
    triggers, ends = table.triggers
    for word in range(len(table.biases)):
        found = _list_triggered(triggers[ends[word] : ends[word + 1]], counts.pairs_with, scratch)
        triggered, observed = scratch.triggered[:found], counts.alone[word]
        bias = math.log((observed + 1) / (len(factors) - observed + 1))
        for _ in range(fitting.most_sweeps):
            longest = _sweep_weights(counts, table, word, math.exp(bias), precision, factors)
            step = _bias_step(observed, math.exp(bias), triggered, factors)
            bias += step
            if max(longest, abs(step)) < fitting.tolerance:
                break
        table.biases[word] = bias
        for pair in triggered:
            factors[pair] = 0
