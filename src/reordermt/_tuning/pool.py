"""The n-best lists of all iterations so far, which optimisers see in place of the decoder."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._core.interner import Interner
from reordermt._decoding.nbest import Nbest
from reordermt._tuning.bleu import STATISTICS, References, statistics


class Candidates(NamedTuple):
    """Translations, a row each, grouped by sentence."""

    values: Array
    statistics: Array
    offsets: Array

    def varying(self) -> Array:
        """Whether each feature ever differs within a sentence. If not, it cannot be tuned."""
        first = np.repeat(self.offsets[:-1], np.diff(self.offsets))
        return ~np.isclose(self.values, self.values[first], rtol=0, atol=1e-4).all(axis=0)


class Pool:
    def __init__(self, references: References, values: int) -> None:
        self._references = references
        self._seen = Interner()
        self._sentence = np.empty(0, np.int32)
        self._values = np.empty((0, values), np.float32)
        self._statistics = np.empty((0, STATISTICS), np.int32)

    @property
    def size(self) -> int:
        return len(self._sentence)

    def add(self, lists: Sequence[Nbest]) -> Array:
        """Add what is new in one list per sentence. Returns the summed statistics of their best."""
        sizes = [len(nbest.scores) for nbest in lists]
        sentence = np.repeat(np.arange(len(lists), dtype=np.int32), sizes)
        values = np.concatenate([nbest.values for nbest in lists]).astype(np.float32)
        words = Ragged.concatenate([nbest.words for nbest in lists])
        rows = statistics(words, sentence, self._references)
        # To an optimiser, translations with equal values and statistics are the same.
        keys = np.column_stack([sentence, values.view(np.int32), rows])
        ids, first = np.unique(self._seen.add(Ragged.of_matrix(keys)), return_index=True)
        new = first[ids >= self.size]
        self._sentence = np.concatenate([self._sentence, sentence[new]])
        self._values = np.concatenate([self._values, values[new]])
        self._statistics = np.concatenate([self._statistics, rows[new]])
        return rows[offsets_of(sizes)[:-1]].sum(axis=0)

    def candidates(self) -> Candidates:
        order = np.argsort(self._sentence, kind="stable")
        offsets = offsets_of(np.bincount(self._sentence))
        return Candidates(self._values[order], self._statistics[order], offsets)
