"""Step 1, extracting: the occurrences of rules in a corpus, before any is counted.

With a filter, the corpus is cut twice. The first pass finds the target sides of the rules that fit.
The second keeps each cut that has one of those, since p(f|e) divides by the count of them all.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment
from reordermt._alignment.blocks import BLOCK
from reordermt._core.arrays import NONE, Array
from reordermt._core.limits import check_fits
from reordermt._core.spilling import Budget, Spool, in_pieces
from reordermt._corpus.training_set import SIDES, Side
from reordermt._tables.orientation import DIRECTIONS
from reordermt._tables.training.cuts import CUT
from reordermt._tables.training.filtering import Filter, TargetSides
from reordermt._tables.training.text import Text

BYTES_PER_CUT = 500  # while a piece of them is counted or scored
_CUTS_PER_WORD = 32  # roughly
_FEWER_BLOCKS = "Train on fewer pairs, or lower the limits on the length of rules."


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
    sharing: Array  # how many cuts each block has, dropped ones too
    filter: Filter | None = None  # rules that do not fit it are counted, but not scored
    dropped: Array = np.empty(0, CUT)  # by the filter, if they were asked for

    @staticmethod
    def of(text: Text, found: Cuts, budget: Budget) -> "Extracted":
        check_fits(len(found.blocks), "blocks in the training pairs", _FEWER_BLOCKS)
        return Extracted(text, budget, *found, _sharing(found))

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


Cutter = Callable[[Alignment], Cuts]


def extract(
    text: Text,
    cut: Cutter,
    budget: Budget,
    only: Filter | None = None,
    keep_dropped: bool = False,
) -> Extracted:
    """What `cut` finds, or `only` what some rules need. Smoothing needs `keep_dropped`."""
    needed = _fitting_targets(text, cut, budget, only) if only else None
    blocks, sharing = Spool(BLOCK, budget), Spool(np.int32, budget)
    cuts, dropped = Spool(CUT, budget), Spool(CUT, budget)
    orientations = Spool((np.int8, DIRECTIONS), budget)
    for found in _pieces(text, cut, budget):
        check_fits(len(blocks) + len(found.blocks), "blocks in the training pairs", _FEWER_BLOCKS)
        kept = found.cuts
        if needed:
            is_needed = needed.has(found.blocks, found.cuts)
            kept = found.cuts.compress(is_needed)
            if keep_dropped:
                dropped.add(_after(len(blocks), found.cuts.compress(~is_needed)))
        cuts.add(_after(len(blocks), kept))
        blocks.add(found.blocks)
        sharing.add(_sharing(found))
        orientations.add(found.orientations)
    whole = Cuts(np.asarray(blocks.whole()), cuts.whole(), np.asarray(orientations.whole()))
    return Extracted(text, budget, *whole, np.asarray(sharing.whole()), only, dropped.whole())


def _pieces(text: Text, cut: Cutter, budget: Budget) -> Iterator[Cuts]:
    """Of a few pairs at a time. Cuts point into their own piece's blocks."""
    alignment = text.bitext.alignment
    words = math.ceil(budget.piece(0, BYTES_PER_CUT) / _CUTS_PER_WORD)
    starts = np.flatnonzero(np.diff(alignment.source_offsets[:-1] // words, prepend=NONE))
    for first, last in pairwise([*starts, len(alignment.source_offsets) - 1]):
        found = cut(alignment.part(first, last))
        yield found._replace(blocks=_in_corpus(found.blocks, alignment, first))


def _fitting_targets(text: Text, cut: Cutter, budget: Budget, only: Filter) -> TargetSides:
    targets = TargetSides(text)
    for blocks, cuts, _ in _pieces(text, cut, budget):
        targets.add(blocks, cuts.compress(only.fits(blocks, cuts)))
    return targets


def _sharing(found: Cuts) -> Array:
    sharing = np.bincount(found.cuts["block"], minlength=len(found.blocks))
    check_fits(int(sharing.max(initial=0)), "rules cut from one block", "Lower `grammar.max_span`.")
    return sharing.astype(np.int32)


def _after(earlier_blocks: int, cuts: Array) -> Array:
    indices = cuts.view(np.int32)
    return np.where(indices == NONE, indices, indices + earlier_blocks).view(CUT)


def _in_corpus(blocks: Array, alignment: Alignment, first_pair: int) -> Array:
    moved = np.empty(len(blocks), BLOCK)
    moved["pair"], moved["tight"] = blocks["pair"] + first_pair, blocks["tight"]
    for side in SIDES:
        for edge in (f"{side}_start", f"{side}_end"):
            moved[edge] = blocks[edge] + getattr(alignment, f"{side}_offsets")[first_pair]
    return moved
