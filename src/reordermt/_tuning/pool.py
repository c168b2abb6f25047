"""The n-best lists of all iterations so far, which optimisers see in place of the decoder."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of, record
from reordermt._core.interner import Interner
from reordermt._core.limits import check_fits
from reordermt._search.nbest import Nbest
from reordermt._tuning.objective import Judge, Objective

_BLOCK = 2048  # rows that are transposed at a time, to stay in the cache
_FEWER = "Lower `tuning.nbest` or `tuning.iterations`, or use a smaller dev set."


class Candidates(NamedTuple):
    """Translations, grouped by sentence.

    Many of a sentence's translations have the same statistics. They share an outcome.
    """

    values: Array  # a row per dense weight, a column per translation
    fired: Ragged  # a row per translation: the place in the weights of each sparse firing
    outcome: Array  # of each translation
    offsets: Array  # a sentence's translations end where the next sentence's begin
    statistics: Array  # a row per outcome
    outcome_offsets: Array  # likewise for a sentence's outcomes
    objective: Objective

    def take(self, sentences: Array) -> "Candidates":
        kept, offsets = _rows_of(self.offsets, sentences)
        outcomes, outcome_offsets = _rows_of(self.outcome_offsets, sentences)
        moved = np.repeat(outcome_offsets[:-1] - self.outcome_offsets[sentences], np.diff(offsets))
        return Candidates(
            self.values.take(kept, axis=1),
            self.fired.take(kept),
            (self.outcome[kept] + moved).astype(np.int32),
            offsets,
            self.statistics[outcomes],
            outcome_offsets,
            self.objective,
        )


def _rows_of(offsets: Array, sentences: Array) -> Ragged:
    return Ragged(np.arange(offsets[-1]), offsets).take(sentences)


class _Distinct:
    """Numbers distinct records of 32-bit fields, in order of first appearance."""

    def __init__(self, **fields: object) -> None:
        self._dtype = record(**fields)
        self._interner = Interner()

    def add(self, sentence: Array, **columns: Array) -> Array:
        records = np.empty(len(sentence), self._dtype)
        for name, column in {"sentence": sentence, **columns}.items():
            records[name] = column
        return self._interner.add(Ragged.of_matrix(records[:, None].view(np.int32)))

    def records(self) -> Array:
        return self._interner.sequences.values.view(self._dtype)

    def by_sentence(self) -> tuple[Array, Array]:
        """The ids in the order of their sentences, and where each sentence's begin."""
        sentence = self.records()["sentence"]
        return np.argsort(sentence, kind="stable"), offsets_of(np.bincount(sentence))


class Pool:
    """To an optimiser, translations with equal features and statistics are the same."""

    def __init__(self, judge: Judge, dense_width: int) -> None:
        self._judge = judge
        self._firings = Interner()
        self._outcomes = _Distinct(sentence="i4", statistics=("f4", (judge.width,)))
        self._translations = _Distinct(
            sentence="i4", outcome="i4", fired="i4", values=("f4", (dense_width,))
        )

    @property
    def size(self) -> int:
        return len(self._translations.records())

    def add(self, lists: Sequence[Nbest]) -> Array:
        """Add what is new in one list per sentence. Returns the summed statistics of their best."""
        sizes = [len(nbest.scores) for nbest in lists]
        check_fits(self.size + sum(sizes), "translations of the dev set", _FEWER)
        sentence = np.repeat(np.arange(len(lists), dtype=np.int32), sizes)
        rows = self._judge.statistics(Ragged.concatenate([n.words for n in lists]), sentence)
        self._translations.add(
            sentence,
            outcome=self._outcomes.add(sentence, statistics=rows),
            fired=self._firings.add(_sorted_rows(Ragged.concatenate([n.fired for n in lists]))),
            values=np.concatenate([nbest.values for nbest in lists], dtype=np.float32),
        )
        return rows[offsets_of(sizes)[:-1]].sum(axis=0, dtype=np.float64)

    def candidates(self) -> Candidates:
        translations, (order, offsets) = (
            self._translations.records(),
            self._translations.by_sentence(),
        )
        outcome_order, outcome_offsets = self._outcomes.by_sentence()
        place_of_outcome = np.argsort(outcome_order).astype(np.int32)
        return Candidates(
            _transposed(translations["values"], order),
            self._firings.sequences.take(translations["fired"][order]),
            place_of_outcome[translations["outcome"][order]],
            offsets,
            self._outcomes.records()["statistics"][outcome_order],
            outcome_offsets,
            self._judge.objective,
        )


def _sorted_rows(rows: Ragged) -> Ragged:
    row_start = rows.row_of_value() * (int(rows.values.max(initial=0)) + 1)
    return Ragged((np.sort(row_start + rows.values) - row_start).astype(np.int32), rows.offsets)


def _transposed(matrix: Array, rows: Array) -> Array:
    """These rows as columns."""
    result = np.empty((matrix.shape[1], len(rows)), matrix.dtype)
    for start in range(0, len(rows), _BLOCK):
        result[:, start : start + _BLOCK] = matrix[rows[start : start + _BLOCK]].T
    return result
