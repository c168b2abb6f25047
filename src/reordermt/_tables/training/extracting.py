"""Step 1, extracting: every occurrence of every rule in a corpus, before any is counted."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import FAR, Alignment
from reordermt._alignment.blocks import BLOCK
from reordermt._core.arrays import NONE, Array
from reordermt._core.errors import InputError
from reordermt._core.spilling import Budget, Spool, in_pieces
from reordermt._corpus.training_set import SIDES, Side
from reordermt._tables.orientation import DIRECTIONS
from reordermt._tables.training.cuts import CUT
from reordermt._tables.training.text import Text

BYTES_PER_CUT = 500  # while a piece of them is counted or scored
_CUTS_PER_WORD = 32  # roughly


class Cuts(NamedTuple):
    """What an alignment yields."""

    blocks: Array
    cuts: Array  # in the order of their blocks
    orientations: Array  # of each block, which its rules share


class Extracted(NamedTuple):
    """A cut's number is its place in `cuts`."""

    text: Text
    budget: Budget  # for this step and those after it
    blocks: Array
    cuts: Array
    orientations: Array
    sharing: Array  # how many cuts each block has

    @staticmethod
    def of(text: Text, found: Cuts, budget: Budget) -> "Extracted":
        sharing = np.zeros(len(found.blocks), np.int32)
        for cuts in in_pieces(found.cuts):
            np.add.at(sharing, cuts["block"], np.int32(1))
        return Extracted(text, budget, *found, sharing)

    @property
    def piece(self) -> int:
        """How many cuts fit the budget."""
        return self.budget.piece(len(self.cuts), BYTES_PER_CUT)

    def numbered(self, piece: int) -> Iterator[tuple[Array, Array]]:
        """The numbers and the cuts of each piece."""
        for index, cuts in enumerate(in_pieces(self.cuts, piece)):
            yield index * piece + np.arange(len(cuts)), cuts

    def summer(self, side: Side, values: Array) -> Callable[[Array], Array]:
        """From cuts to the sums of a value of each word, over the words that they keep."""
        running = np.zeros(len(values) + 1, values.dtype)
        np.cumsum(values, out=running[1:], dtype=values.dtype)
        in_block = np.zeros(len(self.blocks) + 1, values.dtype)  # the index NONE leads to a 0
        in_block[:-1] = running[self.blocks[f"{side}_end"]]
        in_block[:-1] -= running[self.blocks[f"{side}_start"]]
        return lambda cuts: (
            in_block[cuts["block"]] - in_block[cuts["gaps"][:, 0]] - in_block[cuts["gaps"][:, 1]]
        )

    def hasher(self, side: Side) -> Callable[[Array], Array]:
        """From cuts to a hash of the words of one side. It needs no spelling."""
        words = getattr(self.text.bitext, side)
        codes = np.random.default_rng(0).integers(2**32, size=words.max(initial=0) + 1)
        return self.summer(side, codes.astype(np.uint32)[words])


def extract(text: Text, cut: Callable[[Alignment], Cuts], budget: Budget) -> Extracted:
    """What `cut` finds, a few pairs at a time."""
    alignment = text.bitext.alignment
    blocks, cuts = Spool(BLOCK, budget), Spool(CUT, budget)
    orientations = Spool((np.int8, DIRECTIONS), budget)
    words = math.ceil(budget.piece(0, BYTES_PER_CUT) / _CUTS_PER_WORD)
    starts = np.flatnonzero(np.diff(alignment.source_offsets[:-1] // words, prepend=NONE))
    for first, last in pairwise([*starts, len(alignment.source_offsets) - 1]):
        found = cut(alignment.part(first, last))
        if len(blocks) + len(found.blocks) > FAR:
            remedy = "Train on fewer pairs, or lower the limits on the length of rules."
            raise InputError(f"the training pairs have over {FAR:,} blocks", remedy)
        indices = found.cuts.view(np.int32)
        cuts.add(np.where(indices == NONE, indices, indices + len(blocks)).view(CUT))
        blocks.add(_in_corpus(found.blocks, alignment, first))
        orientations.add(found.orientations)
    whole = Cuts(np.asarray(blocks.whole()), cuts.whole(), np.asarray(orientations.whole()))
    return Extracted.of(text, whole, budget)


def _in_corpus(blocks: Array, alignment: Alignment, first_pair: int) -> Array:
    moved = np.empty(len(blocks), BLOCK)
    moved["pair"], moved["tight"] = blocks["pair"] + first_pair, blocks["tight"]
    for side in SIDES:
        for edge in (f"{side}_start", f"{side}_end"):
            moved[edge] = blocks[edge] + getattr(alignment, f"{side}_offsets")[first_pair]
    return moved
