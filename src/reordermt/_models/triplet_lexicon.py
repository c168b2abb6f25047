"""A triplet lexicon: p(e | f, f'), learnt by EM with the pair of triggers hidden."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of, ranges
from reordermt._models.trigger_table import TriggerTable, places_of_words, trigger_sums

_MAX_DISTANCE = 10  # between the words of a pair; NULL is near every word
_MIN_COUNT = 2  # a pair of words that occurs once only learns its sentence by heart
_ITERATIONS = 4
_FLOOR = 1e-7
_NULL = 0  # within a pair, words are numbered from 1
_HALF = 32  # bits that each word of a pair takes


class TripletLexicon(NamedTuple):
    pairs: Array  # sorted; a pair's place here is its number as a trigger
    probabilities: TriggerTable

    def logprobs(self, given: Ragged, words: Array, row: Array) -> Array:
        """The log of each word's mean probability over the pairs of words in one row."""
        pairs = _pairs_in(given)
        sums = trigger_sums(self.probabilities, _numbered(pairs, self.pairs), words, row)
        return np.log(np.maximum(sums / pairs.lengths()[row], _FLOOR))


def train_triplets(
    given: Ragged, predicted: Ragged, given_words: int, predicted_words: int
) -> TripletLexicon:
    """From the two sides of the training pairs, and the sizes of their vocabularies."""
    del given_words  # only those that occur matter
    pairs = _pairs_in(given)
    known, counts = np.unique(pairs.values, return_counts=True)
    known = known[(counts >= _MIN_COUNT) | (known >> _HALF == _NULL)]
    triggers, explains = _triplets(_numbered(pairs, known), predicted, predicted_words)
    probability = np.ones(len(triggers.values))
    for _ in range(_ITERATIONS):
        expected = probability * (explains.T @ (1 / (explains @ probability)))
        probability = expected / np.bincount(triggers.values, expected)[triggers.values]
    return TripletLexicon(known, TriggerTable(triggers, probability, len(known)))


def _pairs_in(sentences: Ragged) -> Ragged:
    """Each sentence's unordered pairs: NULL with itself and with each word, and near words."""
    lengths = sentences.lengths() + 1
    offsets = offsets_of(lengths)
    words = np.insert(sentences.values.astype(np.int64) + 1, sentences.offsets[:-1], _NULL)
    position = ranges(np.zeros_like(lengths), lengths)
    # Each word pairs with NULL, at distance 0, and with the words before it.
    partners = np.clip(position, 1, _MAX_DISTANCE + 1)
    second = np.repeat(np.arange(len(words)), partners)
    distance = ranges(np.zeros_like(partners), partners)
    a, b = np.where(distance > 0, words[second - distance], _NULL), words[second]
    return Ragged(np.minimum(a, b) << _HALF | np.maximum(a, b), offsets_of(partners)[offsets])


def _numbered(pairs: Ragged, known: Array) -> Ragged:
    """The places of the pairs that are known."""
    places = np.searchsorted(known, pairs.values).clip(max=len(known) - 1).astype(np.int32)
    return Ragged(places, pairs.offsets).where(known[places] == pairs.values)


def _triplets(pairs: Ragged, predicted: Ragged, words: int) -> tuple[Ragged, Any]:
    """The pairs that each word meets, and a matrix from running words to their triplets."""
    from scipy.sparse import csr_array  # slow to import, and decoding does without

    places = places_of_words(predicted.values, words)
    sentence = predicted.row_of_value()[places.values]
    offsets = offsets_of(pairs.lengths()[sentence])
    triplet = np.empty(offsets[-1], np.int32)
    triggers, numbered = [], 0
    for start, end in pairwise(places.offsets.tolist()):
        met, number = np.unique(pairs.take(sentence[start:end]).values, return_inverse=True)
        triplet[offsets[start] : offsets[end]] = numbered + number
        triggers.append(met)
        numbered += len(met)
    explains = csr_array((np.ones(len(triplet)), triplet, offsets), (len(sentence), numbered))
    return Ragged(np.concatenate(triggers), offsets_of(list(map(len, triggers)))), explains
