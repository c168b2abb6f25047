"""A triplet lexicon: p(e | f, f'), learnt by EM with the pair of triggers hidden.

There are too many triplets to hold, and EM need not hold them. An iteration multiplies p(e | pair)
by the sum of 1 / Z over the occurrences of e with that pair, where Z is the occurrence's summed
probability over all pairs of its sentence. So from each running word's Z in each iteration so far,
the distribution of any one pair can be worked out again.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arena import Arena, claim, clear, collect, size
from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline, kernel
from reordermt._core.spilling import Budget, RaggedSpool, row_ranges
from reordermt._core.store import Stored
from reordermt._methods.lexicons.trigger_pairs import KnownPairs, index_pairs
from reordermt._methods.lexicons.trigger_table import ENTRY, TriggerTable

_ITERATIONS = 4
_FLOOR = 1e-7
_BYTES_PER_OCCURRENCE = 500  # of a pair, in the rows of the table that it leads to


class TripletLexicon(NamedTuple):
    pairs: KnownPairs
    probabilities: TriggerTable

    def logprobs(self, given: Ragged, words: Ragged, budget: Budget) -> Array:
        """The log of each word's mean probability over the pairs of words in its row of `given`."""
        known, counts = self.pairs.within(given)
        sums = self.probabilities.sums(known, words, budget)
        return np.log(np.maximum(sums / np.repeat(counts, words.lengths()), _FLOOR))

    def arrays(self) -> dict[str, Array | Ragged]:
        return self.probabilities.arrays() | {"partners": self.pairs.partners}

    @staticmethod
    def of(stored: Stored) -> "TripletLexicon":
        return TripletLexicon(KnownPairs(stored.ragged("partners")), TriggerTable.of(stored))


class _Evidence(NamedTuple):
    sentences: Ragged  # of each pair's occurrences
    predicted: Ragged
    inverse_z: Array  # a row for each running word, a column for each iteration


class _Distribution(NamedTuple):
    """Of one pair. Tables have a row for each word of the vocabulary."""

    words: Arena  # that it meets
    sums: Array  # of `inverse_z`; all 0 between pairs
    probabilities: Array


def train_triplets(
    given: Ragged,
    predicted: Ragged,
    given_words: int,
    predicted_words: int,
    budget: Budget,
    least: float = 0,
) -> TripletLexicon:
    """From the two sides of the training pairs, and the sizes of their vocabularies.

    Triplets are left out if their probability is below the `least`.
    """
    pairs, sentences = index_pairs(given, given_words, budget)
    evidence = _Evidence(
        sentences, predicted, np.zeros((len(predicted.values), _ITERATIONS), np.float32)
    )
    tables = np.zeros((predicted_words, _ITERATIONS)), np.zeros(predicted_words)
    distribution = _Distribution(Arena.of(np.int32, predicted_words), *tables)
    for done in range(_ITERATIONS):
        z = np.zeros(len(predicted.values))
        for first, end in row_ranges(sentences, budget):
            _add_to_z(evidence, first, end, done, distribution, z)
        evidence.inverse_z[:, done] = np.reciprocal(z, out=z)
    table = RaggedSpool(ENTRY, budget)
    for first, end in row_ranges(sentences, budget, _BYTES_PER_OCCURRENCE):
        ends = np.zeros(end - first + 1, np.int64)
        guess = 32 * int(sentences.offsets[end] - sentences.offsets[first])
        (entries,) = collect(partial(_list, evidence, first, distribution, ends), guess, ENTRY)
        rows = Ragged(entries, ends)
        table.add(rows.where(entries["number"] >= least) if least else rows)
    return TripletLexicon(pairs, TriggerTable(table.whole(), predicted_words))


@kernel
def _add_to_z(
    evidence: _Evidence, first: int, end: int, done: int, distribution: _Distribution, z: Array
) -> None:
    """At first, every triplet counts as 1."""
    sentences, predicted = evidence.sentences, evidence.predicted
    for pair in range(first, end):
        if done:
            _estimate(evidence, pair, done, distribution)
        for sentence in sentences.values[sentences.offsets[pair] : sentences.offsets[pair + 1]]:
            for place in range(predicted.offsets[sentence], predicted.offsets[sentence + 1]):
                z[place] += distribution.probabilities[predicted.values[place]] if done else 1.0


@kernel
def _list(
    evidence: _Evidence, first: int, distribution: _Distribution, ends: Array, entries: Arena
) -> None:
    for row in range(len(ends) - 1):
        _estimate(evidence, first + row, _ITERATIONS, distribution)
        for word in distribution.words.items[: size(distribution.words)]:
            entry = entries.items[claim(entries)]
            entry.word, entry.number = word, distribution.probabilities[word]
        ends[row + 1] = size(entries)


@inline
def _estimate(evidence: _Evidence, pair: int, iterations: int, distribution: _Distribution) -> None:
    """p(e | pair) after some iterations."""
    _sum_inverse_z(evidence, pair, distribution)
    words, total = distribution.words.items[: size(distribution.words)], 0.0
    for word in words:
        product = 1.0
        for iteration in range(_ITERATIONS):
            product *= distribution.sums[word, iteration] if iteration < iterations else 1.0
            distribution.sums[word, iteration] = 0
        distribution.probabilities[word] = product
        total += product
    for word in words:
        distribution.probabilities[word] /= total


@inline
def _sum_inverse_z(evidence: _Evidence, pair: int, distribution: _Distribution) -> None:
    sentences, predicted, sums = evidence.sentences, evidence.predicted, distribution.sums
    clear(distribution.words)
    for sentence in sentences.values[sentences.offsets[pair] : sentences.offsets[pair + 1]]:
        for place in range(predicted.offsets[sentence], predicted.offsets[sentence + 1]):
            word = predicted.values[place]
            if sums[word, 0] == 0:
                distribution.words.items[claim(distribution.words)] = word
            for iteration in range(_ITERATIONS):
                sums[word, iteration] += evidence.inverse_z[place, iteration]
