"""A language model as one hash table of n-grams, which kernels query.

An n-gram's id is its place in the table. It is found from its context's id and its last word, so
a context of any length is one integer. Most look-ups fail, and they read only a byte for each
place, which the processor's cache can hold.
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
_FREE, _LOAD = 0, 0.7  # the share of the hashed places that are taken


class Table(NamedTuple):
    ngrams: Array
    marks: Array  # for each place, a byte of its n-gram's hash, or _FREE
    hashed_start: int  # where longer n-grams begin
    order: int


@inline
def _hash_of(context: int, word: int) -> int:
    return mix(0, as_int(context) << 32 | word)


@inline
def _mark_of(code: int) -> int:
    return max(code & 0xFF, _FREE + 1)


@inline
def _place(table: Table, context: int, word: int) -> int:
    """Where an n-gram is, or the free place where it would be."""
    if context == EMPTY:
        return 1 + word
    code, end = _hash_of(context, word), len(table.marks)
    # The 31 high bits, as a share of the places. A division would take longer.
    place = table.hashed_start + ((code >> 32) * (end - table.hashed_start) >> 31)
    while table.marks[place] != _FREE:
        if table.marks[place] == _mark_of(code):
            ngram = table.ngrams[place]
            if ngram.context == context and ngram.word == word:
                break
        place = place + 1 if place + 1 < end else table.hashed_start
    return place


@inline
def find(table: Table, context: int, word: int) -> int:
    place = _place(table, context, word)
    return NONE if table.marks[place] == _FREE else place


class LanguageModel(NamedTuple):
    vocabulary: Vocabulary
    table: Table

    @staticmethod
    def of(lists: NgramLists) -> "LanguageModel":
        hashed_start = 1 + len(lists.vocabulary)
        longer = sum(len(ngrams.words) for ngrams in lists.orders[1:])
        ngrams = np.zeros(hashed_start + int(longer / _LOAD) + 1, NGRAM)
        table = Table(ngrams, np.zeros(len(ngrams), np.uint8), hashed_start, len(lists.orders))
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
        arrays = {"ngrams": self.table.ngrams, "marks": self.table.marks}
        save(folder, _FORMAT, arrays, order=self.table.order, words=self.vocabulary.words)

    @staticmethod
    def load(folder: Path) -> "LanguageModel":
        stored = Stored(folder, _FORMAT)
        vocabulary = Vocabulary(stored.facts["words"])
        ngrams, marks = stored.array("ngrams", NGRAM), stored.array("marks", np.uint8)
        table = Table(ngrams, marks, 1 + len(vocabulary), stored.facts["order"])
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
        place = _place(table, context, words[-1])
        ngram, table.marks[place] = table.ngrams[place], _mark_of(_hash_of(context, words[-1]))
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
