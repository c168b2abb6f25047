"""A trained joint model, with its first layer precomputed (Devlin et al. 2014, section 2.4).

All its numbers are integers, so that sums may be taken in any order, and many at a time.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._core import store
from reordermt._core.arrays import Array
from reordermt._core.formats import Format
from reordermt._core.jit import inline
from reordermt._corpus.vocabulary import Vocabulary

HISTORY = 3  # target words
BEGIN, END, UNSEEN = range(3)  # rows on either side; UNSEEN is a word that is not known yet
MARKERS = 3
HIDDEN_UNIT, OUTPUT_UNIT = 2.0**-8, 2.0**-11
_FORMAT = Format("joint model", 1)


class Words(NamedTuple):
    """One side's. The arrays have a last entry for all unknown words."""

    vocabulary: Vocabulary
    rows: Array  # a rare word has that of its class
    logprobs: Array  # by frequency alone. The network gives what the context adds to this

    def numbers(self, words: list[str]) -> Array:
        return self.vocabulary.lookup(words, len(self.vocabulary))


class Layers(NamedTuple):
    """Each array has a vector of hidden units for each row."""

    window: Array  # by place in the source window, and row
    history: Array  # by distance, the latest word first, and row
    output: Array


class Network(NamedTuple):
    source: Words
    target: Words
    layers: Layers
    end_logprob: float

    def contexts(self, words: list[str]) -> Array:
        """For each source word, what its window adds to the hidden layer."""
        reach, rows = len(self.layers.window) // 2, self.source.rows[self.source.numbers(words)]
        padded = np.r_[[BEGIN] * reach, rows, [END] * reach].astype(np.int64)
        parts = [own[padded[place:][: len(words)]] for place, own in enumerate(self.layers.window)]
        return np.asarray(np.sum(parts, axis=0, dtype=np.int16))

    def save(self, folder: Path) -> None:
        arrays, facts = self.layers._asdict(), {}
        for side, own in ("source", self.source), ("target", self.target):
            arrays |= {f"{side}_rows": own.rows, f"{side}_logprobs": own.logprobs}
            facts[side] = own.vocabulary.words
        store.save(folder, _FORMAT, arrays, end_logprob=self.end_logprob, **facts)

    @staticmethod
    def load(folder: Path) -> "Network":
        stored = store.Stored(folder, _FORMAT)
        source, target = (
            Words(
                Vocabulary(stored.facts[side]),
                stored.array(f"{side}_rows", np.int32),
                stored.array(f"{side}_logprobs", np.float32),
            )
            for side in ("source", "target")
        )
        layers = Layers(*(stored.array(name, np.int16) for name in Layers._fields))
        return Network(source, target, layers, stored.facts["end_logprob"])


@inline
def gain(layers: Layers, context: Array, history: tuple[int, int, int], row: int) -> float:
    """The log of how much likelier a word is here than anywhere. It needs no normalising."""
    last, second, third = history
    total = np.int32(0)
    for k in range(len(context)):
        unit = context[k] + layers.history[0, last, k]
        unit += layers.history[1, second, k] + layers.history[2, third, k]
        total = np.int32(total + max(np.int16(unit), np.int16(0)) * layers.output[row, k])
    return total * (HIDDEN_UNIT * OUTPUT_UNIT)
