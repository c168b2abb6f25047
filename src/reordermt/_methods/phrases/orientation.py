"""The orientation of phrases in training, for lexicalised reordering.

`word` looks for a link at a phrase's corner (Koehn et al. 2005), and `hierarchical` also for a
block of any size (Galley and Manning 2008).
"""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import FAR, Alignment
from reordermt._alignment.blocks import find_blocks
from reordermt._core.arrays import Array
from reordermt._tables.orientation import DISCONTINUOUS, MONOTONE, SWAP


class _Corners(NamedTuple):
    """Cells of the alignment matrix, one for each block. Top is the target's start."""

    top_left: Array
    top_right: Array
    bottom_left: Array
    bottom_right: Array


def _cells(source: Array, target: Array) -> Array:
    return source.astype(np.int64) * FAR + target


def _corners(blocks: Array, outside: int) -> _Corners:
    """The blocks' own corners or, with `outside` 1, the cells that touch them diagonally."""
    left, right = blocks["source_start"] - outside, blocks["source_end"] - 1 + outside
    top, bottom = blocks["target_start"] - outside, blocks["target_end"] - 1 + outside
    return _Corners(*(_cells(s, t) for t in (top, bottom) for s in (left, right)))


def orient_phrases(alignment: Alignment, blocks: Array, model: str) -> Array:
    """Each block's orientation to the previous phrase, and to the next."""
    links = _cells(alignment.sources.values, alignment.sources.row_of_value())
    around, pair = _corners(blocks, outside=1), blocks["pair"]
    linked = _Corners(*(np.isin(cells, links) for cells in around))
    # The two starts of a sentence pair count as linked, and so do the two ends.
    sources, targets = alignment.source_offsets, alignment.target_offsets
    linked.top_left[around.top_left == _cells(sources[pair] - 1, targets[pair] - 1)] = True
    linked.bottom_right[around.bottom_right == _cells(sources[pair + 1], targets[pair + 1])] = True
    touched = _Corners(
        linked.top_left & ~linked.top_right,
        linked.top_right & ~linked.top_left,
        linked.bottom_left & ~linked.bottom_right,
        linked.bottom_right & ~linked.bottom_left,
    )
    if model != "word":
        for found, cells, corners in zip(touched, around, _facing(alignment, model), strict=True):
            found |= np.isin(cells, corners)
    sides = (touched.top_left, touched.top_right), (touched.bottom_right, touched.bottom_left)
    return np.column_stack([np.select(side, [MONOTONE, SWAP], DISCONTINUOUS) for side in sides])


def _facing(alignment: Alignment, model: str) -> _Corners:
    """For each corner of a phrase, the corners with which other blocks can touch it."""
    longest = max(np.diff(alignment.source_offsets).max(), np.diff(alignment.target_offsets).max())
    own = _corners(find_blocks(alignment, int(longest)), outside=0)
    if model == "moses-hierarchical":  # Moses looks for the next block's bottom, not its top
        return _Corners(own.bottom_right, own.bottom_left, own.bottom_right, own.bottom_left)
    return _Corners(own.bottom_right, own.bottom_left, own.top_right, own.top_left)
