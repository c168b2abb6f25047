"""The triggers of a triplet lexicon: unordered pairs of near words, or of a word and NULL."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, record
from reordermt._core.jit import inline, kernel
from reordermt._core.limits import check_fits
from reordermt._core.spilling import Buckets, Budget, RaggedSpool

_MAX_DISTANCE = 10  # between the words of a pair; NULL is near every word
_MIN_SENTENCES = 2  # a pair of words from one sentence only learns that sentence by heart
_NULL = 0  # within a pair, words are numbered from 1
# Words are numbered as they first appear, so the one with the higher number is mostly the rarer.
_PAIR = record(higher="i4", lower="i4")
_OCCURRENCE = record(pair=_PAIR, sentence="i4")
_BYTES_PER_OCCURRENCE = 100  # while a piece of them is sorted
_FEWER_PAIRS = "Train on fewer pairs, or take `triplets` out of `word_lexicons`."


class KnownPairs(NamedTuple):
    """A row for each higher word, with its lower ones in order. A pair's place is its number."""

    partners: Ragged

    def within(self, sentences: Ragged) -> tuple[Ragged, Array]:
        """The numbers of each sentence's known pairs, and how many pairs it has in all."""
        pairs = _pairs_in(sentences)
        numbers = np.empty(len(pairs.values), np.int32)
        _look_up(self.partners, pairs.values, numbers)
        return Ragged(numbers, pairs.offsets).where(numbers != NONE), pairs.lengths()


def index_pairs(text: Ragged, vocabulary_size: int, budget: Budget) -> tuple[KnownPairs, Ragged]:
    """The pairs that are frequent enough, and for each the sentence of each of its occurrences."""
    check_fits(text.size, "training pairs", "Train on fewer.")
    sentences, known = RaggedSpool(np.int32, budget), [np.empty(0, _PAIR)]
    for found in _dealt_by_higher_word(text, vocabulary_size, budget):
        key = found["pair"]["higher"] * np.int64(vocabulary_size + 1) + found["pair"]["lower"]
        order = np.argsort(key, kind="stable")
        is_first, sentence = np.diff(key[order], prepend=NONE) != 0, found["sentence"][order]
        starts = np.flatnonzero(is_first)
        by_pair, pairs = Ragged(sentence, np.append(starts, len(key))), found["pair"][order[starts]]
        distinct = by_pair.count_where(is_first | (np.diff(sentence, prepend=NONE) != 0))
        kept = np.flatnonzero((distinct >= _MIN_SENTENCES) | (pairs["lower"] == _NULL))
        sentences.add(by_pair.take(kept))
        known.append(pairs[kept])
    pairs = np.concatenate(known)
    check_fits(len(pairs), "pairs of near words for triplets", _FEWER_PAIRS)
    offsets = offsets_of(np.bincount(pairs["higher"], minlength=vocabulary_size + 1))
    return KnownPairs(Ragged(pairs["lower"].copy(), offsets)), sentences.whole()


def _dealt_by_higher_word(text: Ragged, vocabulary_size: int, budget: Budget) -> Buckets:
    """Each bucket has a range of words, so that the order of pairs never depends on the budget."""
    piece = budget.piece(_MAX_DISTANCE * len(text.values), _BYTES_PER_OCCURRENCE)
    counts = np.append(0, np.bincount(text.values, minlength=vocabulary_size))
    most_pairs = offsets_of(counts * (2 * _MAX_DISTANCE + 1))[:-1]
    _, bucket_of_word = np.unique(most_pairs // piece, return_inverse=True)
    buckets = Buckets(_OCCURRENCE, int(bucket_of_word[-1]) + 1, budget)
    for first, end in text.ranges(piece // _MAX_DISTANCE):
        pairs = _pairs_in(text.take(np.arange(first, end)))
        found = np.empty(len(pairs.values), _OCCURRENCE)
        found["pair"], found["sentence"] = pairs.values, first + pairs.row_of_value()
        buckets.add(found, bucket_of_word[pairs.values["higher"]])
    return buckets


def _pairs_in(sentences: Ragged) -> Ragged:
    """Each sentence's pairs: NULL with itself and with each word, and near words."""
    lengths = sentences.lengths()
    near = np.minimum(lengths, _MAX_DISTANCE)
    offsets = offsets_of(1 + lengths + near * (near - 1) // 2 + (lengths - near) * _MAX_DISTANCE)
    pairs = np.empty(offsets[-1], _PAIR)
    _list_pairs(sentences, pairs)
    return Ragged(pairs, offsets)


@kernel
def _list_pairs(sentences: Ragged, pairs: Array) -> None:
    words, listed = sentences.values, 0
    for sentence in range(len(sentences.offsets) - 1):
        start = sentences.offsets[sentence]
        listed = _add_pair(pairs, listed, _NULL, _NULL)
        for place in range(start, sentences.offsets[sentence + 1]):
            listed = _add_pair(pairs, listed, words[place] + 1, _NULL)
            for earlier in range(max(start, place - _MAX_DISTANCE), place):
                listed = _add_pair(pairs, listed, words[place] + 1, words[earlier] + 1)


@inline
def _add_pair(pairs: Array, listed: int, word: int, other: int) -> int:
    pairs[listed].higher, pairs[listed].lower = max(word, other), min(word, other)
    return listed + 1


@kernel
def _look_up(partners: Ragged, pairs: Array, numbers: Array) -> None:
    for i in range(len(pairs)):
        low, end = partners.offsets[pairs[i].higher], partners.offsets[pairs[i].higher + 1]
        high = end
        while low < high:
            middle = (low + high) // 2
            if partners.values[middle] < pairs[i].lower:
                low = middle + 1
            else:
                high = middle
        numbers[i] = low if low < end and partners.values[low] == pairs[i].lower else NONE
