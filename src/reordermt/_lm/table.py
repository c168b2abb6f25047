"""A language model as one hash table of n-grams, which kernels query.

An n-gram's id is its place in the table. It is found from its context's id and its last word, so
a context of any length is one integer.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, record
from reordermt._core.formats import Format
from reordermt._core.hashing import mix
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.store import Stored, save
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.ngrams import END, UNKNOWN, NgramLists, Ngrams

_FORMAT = Format("language-model", 1)

NGRAM = record(
    context="i4",  # without its last word
    word="i4",
    logprob="f4",
    backoff="f4",
    suffix="i4",  # without its first word
    state="i4",  # its longest suffix that can still matter to the next word
    order="i2",
    extends_left="?",  # whether a longer n-gram ends with it
    extends_right="?",  # whether it can matter to the next word
)
EMPTY = 0  # the id of the n-gram of no words; unigrams follow it, in the order of their words


class Table(NamedTuple):
    ngrams: Array
    hashed_start: int  # where longer n-grams begin; half of the places that follow are free
    order: int


@inline
def _place(table: Table, context: int, word: int) -> int:
    """Where an n-gram is, or the free place where it would be."""
    if context == EMPTY:
        return 1 + word
    slots = len(table.ngrams) - table.hashed_start
    slot = as_int(np.uint64(mix(mix(0, context), word)) % np.uint64(slots))
    while True:
        ngram = table.ngrams[table.hashed_start + slot]
        if ngram.order == 0 or (ngram.context == context and ngram.word == word):
            return table.hashed_start + slot
        slot = slot + 1 if slot + 1 < slots else 0


@inline
def find(table: Table, context: int, word: int) -> int:
    place = _place(table, context, word)
    return place if table.ngrams[place].order > 0 else NONE


class LanguageModel(NamedTuple):
    vocabulary: Vocabulary
    table: Table

    @staticmethod
    def of(lists: NgramLists) -> "LanguageModel":
        hashed_start = 1 + len(lists.vocabulary)
        longer = sum(len(ngrams.words) for ngrams in lists.orders[1:])
        ngrams = np.zeros(hashed_start + 2 * longer + 1, NGRAM)
        table = Table(ngrams, hashed_start, len(lists.orders))
        for order in lists.orders:
            _insert(table, order)
        _find_states(table)
        return LanguageModel(lists.vocabulary, table)

    def ids(self, words: list[str]) -> Array:
        return self.vocabulary.lookup(words, UNKNOWN)

    def lists(self) -> NgramLists:
        """The inverse of `of`."""
        ngrams, orders = self.table.ngrams, []
        for order in range(1, self.table.order + 1):
            own = prefixes = ngrams[ngrams["order"] == order]
            words = np.empty((len(own), order), np.int32)
            for place in reversed(range(order)):
                words[:, place], prefixes = prefixes["word"], ngrams[prefixes["context"]]
            rows = np.lexsort(words.T[::-1])
            orders.append(Ngrams(words[rows], own["logprob"][rows], own["backoff"][rows]))
        return NgramLists(self.vocabulary, orders)

    def save(self, folder: Path) -> None:
        arrays = {"ngrams": self.table.ngrams}
        save(folder, _FORMAT, arrays, order=self.table.order, words=self.vocabulary.words)

    @staticmethod
    def load(folder: Path) -> "LanguageModel":
        stored = Stored(folder, _FORMAT)
        vocabulary = Vocabulary(stored.facts["words"])
        table = Table(stored.array("ngrams", NGRAM), 1 + len(vocabulary), stored.facts["order"])
        return LanguageModel(vocabulary, table)


@inline
def _id_of(table: Table, words: Array) -> int:
    ngram = EMPTY
    for word in words:
        ngram = find(table, ngram, word)
    return ngram


@kernel
def _insert(table: Table, ngrams: Ngrams) -> None:
    """Add one order. Those below it must be in."""
    for i in range(len(ngrams.words)):
        words = ngrams.words[i]
        context, suffix = _id_of(table, words[:-1]), _id_of(table, words[1:])
        ngram = table.ngrams[_place(table, context, words[-1])]
        ngram.context, ngram.word, ngram.suffix = context, words[-1], suffix
        ngram.order, ngram.logprob = len(words), ngrams.logprob[i]
        if words[-1] != END and len(words) < table.order:
            ngram.backoff = ngrams.backoff[i]
        ngram.extends_right = ngram.backoff != 0
        table.ngrams[context].extends_right = True
        table.ngrams[suffix].extends_left = True


@kernel
def _find_states(table: Table) -> None:
    for place in range(len(table.ngrams)):
        if table.ngrams[place].order > 0:
            state = place
            while not table.ngrams[state].extends_right:
                state = table.ngrams[state].suffix
            table.ngrams[place].state = state
