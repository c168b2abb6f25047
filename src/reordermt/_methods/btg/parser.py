"""A trained pre-orderer."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.orders import Reordering
from reordermt._core import store
from reordermt._core.arrays import Array
from reordermt._core.formats import Format
from reordermt._corpus.long_sentences import cut_points
from reordermt._methods.btg.features import LOOK, Templates, numbered
from reordermt._methods.btg.scoring import Desk, find_order

MOST_WORDS = 120  # the time is cubic, so a longer sentence is ordered in pieces
_FORMAT = Format("pre-orderer", 1)


class Parser(NamedTuple):
    templates: Templates
    weights: Array

    def reorder(self, layers: Sequence[Sequence[str]], with_doubts: bool = False) -> Reordering:
        """From a sentence's words, tags and classes."""
        cuts, tokens = cut_points(layers[0], MOST_WORDS), numbered([layers]).values
        order = np.empty(len(tokens), np.int64)
        doubts = np.zeros((len(tokens),) * 2, np.float32) if with_doubts else None
        for start, end in pairwise(cuts):
            desk, own = Desk.with_room(self.templates, end - start), order[start:end]
            find_order(self.weights, tokens[start:end], desk, own)
            if doubts is not None:
                swapped = np.triu((desk.pairs + 1) / 2, 1)
                passes = swapped + np.tril(1 - swapped.T, -1)  # that the column's word comes first
                doubts[start:end, start:end] = passes[own][:, own]
            own += start
        return Reordering(order.tolist(), doubts=doubts)

    def save(self, folder: Path) -> None:
        own = self.templates
        arrays = {"weights": self.weights, "looks": own.looks, "has_length": own.has_length}
        store.save(folder, _FORMAT, arrays, firsts=[own.first_of_ends, own.first_of_spans])

    @staticmethod
    def load(folder: Path) -> "Parser":
        stored = store.Stored(folder, _FORMAT)
        arrays = stored.array("looks", LOOK), stored.array("has_length", np.int64)
        return Parser(
            Templates(*arrays, *stored.facts["firsts"]), stored.array("weights", np.float32)
        )
