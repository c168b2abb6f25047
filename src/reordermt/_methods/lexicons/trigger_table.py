"""What both word lexicons come down to: a number for each trigger and each word that it bears on.

A trigger is something on the other side: one word for the discriminative lexicon, and a pair of
words for triplets.
"""

from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, record
from reordermt._core.jit import kernel
from reordermt._core.spilling import Budget, row_ranges
from reordermt._core.store import Stored

ENTRY = record(word="i4", number="f4")


class TriggerTable(NamedTuple):
    entries: Ragged  # a row per trigger, perhaps on disk. Words that it lacks have 0
    vocabulary_size: int

    def sums(self, triggers: Ragged, words: Ragged, budget: Budget) -> Array:
        """For each word of each row, the sum of its numbers over the same row of triggers."""
        rows_with = rows_of(as_matrix(triggers, self.entries.size).tocsc())  # a counting sort
        sums, dense = np.zeros(len(words.values)), np.zeros(self.vocabulary_size, np.float32)
        for first, end in row_ranges(self.entries, budget):
            _add_numbers(self.entries, first, end, rows_with, words, dense, sums)
        return sums

    def arrays(self) -> dict[str, Array | Ragged]:
        return {"entries": self.entries, "vocabulary_size": np.array([self.vocabulary_size])}

    @staticmethod
    def of(stored: Stored) -> "TriggerTable":
        size = int(stored.array("vocabulary_size", np.int64)[0])
        return TriggerTable(stored.ragged("entries", ENTRY), size)


def as_matrix(rows: Ragged, columns: int) -> Any:
    """A sparse matrix with a 1 for each value of each row. Repeats stay apart."""
    from scipy.sparse import csr_array  # slow to import, and decoding does without

    ones, fits = np.ones(len(rows.values), np.int32), len(rows.values) < 2**31
    offsets = rows.offsets.astype(np.int32 if fits else np.int64)  # or scipy widens the values
    return csr_array((ones, rows.values.copy(), offsets), (rows.size, columns))


def rows_of(matrix: Any) -> Ragged:
    return Ragged(matrix.indices.astype(np.int32, copy=False), matrix.indptr.astype(np.int64))


@kernel
def _add_numbers(
    entries: Ragged,
    first: int,
    end: int,
    rows_with: Ragged,
    words: Ragged,
    dense: Array,
    sums: Array,
) -> None:
    """Taking the triggers in turn makes each look-up an index into one dense row."""
    for trigger in range(first, end):
        rows = rows_with.values[rows_with.offsets[trigger] : rows_with.offsets[trigger + 1]]
        if len(rows) == 0:
            continue
        own = entries.values[entries.offsets[trigger] : entries.offsets[trigger + 1]]
        for entry in own:
            dense[entry.word] = entry.number
        for row in rows:
            for place in range(words.offsets[row], words.offsets[row + 1]):
                sums[place] += dense[words.values[place]]
        for entry in own:
            dense[entry.word] = 0
