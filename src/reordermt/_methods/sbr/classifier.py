"""Logistic regression on whether a pair of words should swap (after Tromble and Eisner 2009).

Features are hashed. A pair counts as often as the crossings that depend on it.
"""

import math
from collections.abc import Iterator

import numpy as np

from reordermt._core.arrays import Array, record
from reordermt._core.hashing import mix, table_size
from reordermt._core.jit import kernel
from reordermt._methods.sbr.examples import Examples
from reordermt._methods.sbr.word_pairs import WordPairs

# Each feature is a conjunction of `WordPairs.attributes`. Changing them needs a new model format.
FEATURES = [
    conjunction.split()
    for conjunction in (
        *("a.word b.word", "a.word b.tag", "a.tag b.word", "a.tag b.tag distance"),
        *("a.word distance", "b.word distance", "a.suffix distance", "b.suffix distance"),
        *("a.suffix b.suffix", "a.prefix b.prefix"),
        # The words' neighbours.
        *("a.previous_word a.word", "a.word a.next_word"),
        *("b.previous_word b.word", "b.word b.next_word"),
        *("a.previous_word a.tag distance", "a.next_word a.tag distance"),
        *("b.previous_word b.tag distance", "b.next_word b.tag distance"),
        *("a.previous_word b.word", "a.next_word b.word"),
        *("a.word b.previous_word", "a.word b.next_word"),
        *("a.tag a.next_tag b.previous_tag b.tag", "a.previous_tag a.tag b.tag b.next_tag"),
        # Their places in the sentence, and what lies between them.
        *("a.word a.words_before", "a.word b.words_after", "b.word a.words_before b.words_after"),
        *("a.previous_word b.words_after", "b.previous_word a.words_before"),
        *("a.word final_word", "b.word final_word"),
        *("a.word mark_between", "b.word mark_between", "a.tag b.tag mark_between"),
        *("a.word commonest_between", "b.word commonest_between"),
        *("a.tag b.tag commonest_between", "distance commonest_between"),
        # The tree.
        *("a.phrase b.phrase distance", "a.word b.phrase", "a.phrase b.word"),
        *("A.label B.label parent", "a.word A.label B.label", "b.word A.label B.label"),
        *("A.label A.first", "A.label A.last", "B.label B.first", "A.head B.head"),
    )
]
_WEIGHT = record(value="f4", squares="f4")  # AdaGrad keeps the sum of squared gradients
_EPOCHS = 2
_RATE = 0.05
_NEGLIGIBLE = 0.01  # most pairs are plainly monotone, and skipping their steps saves time
_MOST_WEIGHTS = 1 << 22
_BATCH = 1 << 12


def train(examples: Examples, folds: int) -> Array:
    """A column of weights for each fold, learnt without that fold, and a last one from all."""
    size, random = _table_size(examples), np.random.default_rng(0)
    # Side by side, since the time goes into fetching weights from memory.
    weights = np.zeros((size, folds + 1), _WEIGHT)
    for _ in range(_EPOCHS):
        for pairs, gains, fold_of_pair in examples.blocks(random):
            for batch in _batches(random.permutation(np.flatnonzero(gains))):
                _descend(weights, _slots(pairs, batch, size), gains[batch], fold_of_pair[batch])
    return weights["value"].copy()


def _table_size(examples: Examples) -> int:
    features = 0
    for block in examples.blocks():
        features += int(np.count_nonzero(block.gains)) * len(FEATURES)
        if features >= _MOST_WEIGHTS:
            break
    return min(table_size(features), _MOST_WEIGHTS)


def swap_probabilities(pairs: WordPairs, weights: Array, column_of_pair: Array) -> Array:
    probabilities = np.zeros(len(pairs.left))
    for batch in _batches(np.arange(len(probabilities))):
        slots = _slots(pairs, batch, len(weights))
        _predict(weights, slots, column_of_pair[batch], probabilities[batch[0] :])
    return probabilities


def _batches(chosen: Array) -> Iterator[Array]:
    return (chosen[start : start + _BATCH] for start in range(0, len(chosen), _BATCH))


def _slots(pairs: WordPairs, chosen: Array, size: int) -> Array:
    """For each pair and feature, the number of its weight."""
    attributes = pairs.attributes(chosen)
    column = {name: number for number, name in enumerate(attributes)}
    columns = np.array([column[name] for feature in FEATURES for name in feature])
    ends = np.cumsum([len(feature) for feature in FEATURES])
    slots = np.empty((len(chosen), len(FEATURES)), np.int64)
    values = np.array(list(attributes.values()), np.int64).T.copy()
    _hash_features(values, columns, ends, size, slots)
    return slots


@kernel
def _hash_features(values: Array, columns: Array, ends: Array, size: int, slots: Array) -> None:
    for pair in range(len(slots)):
        start = 0
        for feature in range(len(ends)):
            state = mix(0, feature + 1)
            for part in range(start, ends[feature]):
                state = mix(state, values[pair, columns[part]])
            slots[pair, feature], start = state & (size - 1), ends[feature]


@kernel
def _predict(weights: Array, slots: Array, columns: Array, probabilities: Array) -> None:
    for pair in range(len(slots)):
        logit = 0.0
        for slot in slots[pair]:
            logit += weights[slot, columns[pair]]
        probabilities[pair] = 1 / (1 + math.exp(-logit))


@kernel
def _descend(weights: Array, slots: Array, gains: Array, folds: Array) -> None:
    for pair in range(len(slots)):
        for model in range(weights.shape[1]):
            if model == folds[pair]:
                continue
            logit = 0.0
            for slot in slots[pair]:
                logit += weights[slot, model].value
            gradient = abs(gains[pair]) * (1 / (1 + math.exp(-logit)) - (gains[pair] > 0))
            if abs(gradient) < _NEGLIGIBLE:
                continue
            for slot in slots[pair]:
                weight = weights[slot, model]
                weight.squares += gradient * gradient
                weight.value -= _RATE * gradient / math.sqrt(1 + weight.squares)
