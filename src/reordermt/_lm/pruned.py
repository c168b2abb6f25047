"""Listing again the prefixes and suffixes that pruning took out of a model."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.hashing import equal, hash_of, table_size
from reordermt._core.interner import Interner
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.limits import check_fits
from reordermt._core.spilling import in_pieces, release
from reordermt._lm.ngrams import TOO_LARGE, Ngrams


def pruned_parts(orders: list[Ngrams]) -> list[Ngrams]:
    """What each order lacks, at its backed-off probability, in the logarithms of `orders`."""
    lacking = [np.empty((0, len(orders)), np.int32)]
    for upper, lower in zip(orders[:0:-1], orders[-2::-1], strict=True):
        lacking.insert(0, _lacking_parts([upper.words, lacking[0]], lower.words))
    return [Ngrams(words, _backed_off(orders, words), np.zeros(len(words))) for words in lacking]


def _lacking_parts(uppers: list[Array], lower: Array) -> Array:
    index, lacking = _Index.of(lower), Interner()
    for upper in uppers:
        for piece in in_pieces(upper):
            for parts in (piece[:, :-1], piece[:, 1:]):
                lacking.add(Ragged.of_matrix(parts[index.rows_of(parts) == NONE]))
    release(lower)
    return lacking.sequences.values.reshape(-1, lower.shape[1])


def _backed_off(orders: list[Ngrams], words: Array) -> Array:
    """The log probabilities of n-grams that are not listed."""
    if not len(words):
        return np.zeros(0)
    lower = orders[words.shape[1] - 2]
    context, suffix = _contexts_and_suffixes(lower, words)
    backoff, logprob = np.zeros((2, len(words)))
    backoff[context != NONE] = lower.backoff[context[context != NONE]]
    logprob[suffix != NONE] = lower.logprob[suffix[suffix != NONE]]
    release(*lower)
    logprob[suffix == NONE] = _backed_off(orders, words[suffix == NONE, 1:])
    total: Array = backoff + logprob
    return total


def _contexts_and_suffixes(lower: Ngrams, words: Array) -> tuple[Array, Array]:
    index = _Index.of(lower.words)
    return index.rows_of(words[:, :-1]), index.rows_of(words[:, 1:])


class _Index(NamedTuple):
    """Finds n-grams in a list, which it does not copy. Of equal ones, the last counts."""

    words: Array
    slots: Array

    @staticmethod
    def of(words: Array) -> "_Index":
        check_fits(len(words), f"{words.shape[1]}-grams in the language model", TOO_LARGE)
        index = _Index(words, np.full(table_size(len(words)), NONE, np.int32))
        _fill(index)
        return index

    def rows_of(self, words: Array) -> Array:
        rows = np.empty(len(words), np.int32)
        _look_up(self, np.ascontiguousarray(words), rows)
        return rows


@inline
def _slot_of(index: _Index, words: Array) -> int:
    mask = len(index.slots) - 1
    slot = hash_of(words) & mask
    while index.slots[slot] != NONE and not equal(index.words[index.slots[slot]], words):
        slot = (slot + 1) & mask
    return as_int(slot)


@kernel
def _fill(index: _Index) -> None:
    for row in range(len(index.words)):
        index.slots[_slot_of(index, index.words[row])] = row


@kernel
def _look_up(index: _Index, words: Array, rows: Array) -> None:
    for i in range(len(rows)):
        rows[i] = index.slots[_slot_of(index, words[i])]
