"""What both word lexicons come down to: a number for each word and each of its triggers.

A trigger is something on the other side: one word for the discriminative lexicon, and a pair of
words for triplets.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import kernel


class TriggerTable(NamedTuple):
    triggers: Ragged  # a row per word
    numbers: Array  # one for each of those triggers; all others have 0
    trigger_count: int


def trigger_sums(table: TriggerTable, triggers: Ragged, words: Array, row: Array) -> Array:
    """For each word, the sum of its numbers over one row of triggers."""
    sums, places = np.empty(len(words)), places_of_words(words, table.triggers.size)
    _sum_by_word(table, triggers, places, row, np.zeros(table.trigger_count), sums)
    return sums


def places_of_words(words: Array, vocabulary_size: int) -> Ragged:
    """A row per word of the vocabulary: where it stands among these words."""
    from scipy.sparse import csr_array  # slow to import, and decoding does without

    parts = np.ones(len(words), np.bool_), words, np.arange(len(words) + 1)
    by_word = csr_array(parts, (len(words), vocabulary_size)).tocsc()  # a counting sort
    return Ragged(by_word.indices.astype(np.int64), by_word.indptr.astype(np.int64))


@kernel
def _sum_by_word(
    table: TriggerTable, triggers: Ragged, places: Ragged, row: Array, dense: Array, sums: Array
) -> None:
    """Taking the words in turn makes each look-up an index into one dense row."""
    for word in range(len(places.offsets) - 1):
        if places.offsets[word] == places.offsets[word + 1]:
            continue
        own = range(table.triggers.offsets[word], table.triggers.offsets[word + 1])
        for k in own:
            dense[table.triggers.values[k]] = table.numbers[k]
        for place in places.values[places.offsets[word] : places.offsets[word + 1]]:
            total = 0.0
            for k in range(triggers.offsets[row[place]], triggers.offsets[row[place] + 1]):
                total += dense[triggers.values[k]]
            sums[place] = total
        for k in own:
            dense[table.triggers.values[k]] = 0
