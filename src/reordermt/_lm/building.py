"""Filling a table from lists of n-grams, and listing them again."""

from collections.abc import Sequence

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.jit import inline, kernel
from reordermt._lm.hashed import (
    EMPTY,
    EXTENDS_LEFT,
    EXTENDS_RIGHT,
    Table,
    claim,
    empty_table,
    find,
    state_of,
    words_of,
)
from reordermt._lm.ngrams import END, Ngrams


def table_of(orders: Sequence[Ngrams]) -> Table:
    """Of lists that have spilled, only a piece at a time is in memory."""
    words = int(orders[0].words.max()) + 1  # a file can list one twice, as <unk> and <UNK>
    table = empty_table([words, *(len(ngrams.words) for ngrams in orders[1:])])
    for ngrams in orders:
        for piece in ngrams.pieces():
            _add_all(table, piece)
    finish(table)
    return table


@kernel
def _add_all(table: Table, ngrams: Ngrams) -> None:
    order = ngrams.words.shape[1]
    for i in range(len(ngrams.words)):
        context = EMPTY
        for done in range(order - 1):
            context = find(table, done + 1, context, ngrams.words[i, done])
        add(table, order, context, ngrams.words[i, -1], ngrams.logprob[i], ngrams.backoff[i])


@inline
def add(table: Table, order: int, context: int, word: int, logprob: float, backoff: float) -> int:
    """Returns its id. All lower orders must be in, and no higher one.

    Until `finish`, `shorter` is the n-gram without its first word.
    """
    before = table.ngrams[context]
    suffix = find(table, order - 1, before.shorter, word) if order > 1 else EMPTY
    place = claim(table, order, context, word)
    ngram = table.ngrams[place]
    ngram.logprob, ngram.shorter = logprob, suffix
    if word != END and order < table.order:
        table.backoffs[place] = backoff
        ngram.flagged_word |= EXTENDS_RIGHT if backoff != 0 else 0
    before.flagged_word |= EXTENDS_RIGHT
    table.ngrams[suffix].flagged_word |= EXTENDS_LEFT
    return place


@kernel
def finish(table: Table) -> None:
    """Skip the suffixes that cannot matter. Each has a lower id, so it is done already."""
    for ngram in table.ngrams:
        ngram.shorter = state_of(table, ngram.shorter)


def orders_of(table: Table) -> list[Ngrams]:
    """The inverse of `table_of`, with each order sorted."""
    starts, orders = table.levels["start"].tolist(), []
    words, row_of = np.empty((1, 0), np.int32), np.zeros(1, np.int32)  # of the order below
    for order in range(1, table.order + 1):
        below, start, end = starts[order - 1 : order + 2]
        own = table.ngrams[start:end]
        places = np.flatnonzero((own["context"] != EMPTY) | (order == 1))
        context, word = row_of[own["context"][places] - below], words_of(own)[places]
        rows = np.argsort(context.astype(np.int64) << 32 | word)
        places, words = places[rows], np.column_stack([words[context[rows]], word[rows]])
        row_of = np.zeros(len(own), np.int32)
        row_of[places] = np.arange(len(places))
        orders.append(Ngrams(words, own["logprob"][places], _backoffs(table, start, places)))
    return orders


def _backoffs(table: Table, start: int, places: Array) -> Array:
    is_highest = start == len(table.backoffs)
    return np.zeros(len(places), np.float32) if is_highest else table.backoffs[start:][places]
