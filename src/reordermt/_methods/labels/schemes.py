"""The labelling schemes of Wenniger and Sima'an (2016, section 3.2), which read only the links."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment, pair_box
from reordermt._alignment.blocks import box_of
from reordermt._alignment.decomposition import block_shapes
from reordermt._core.arrays import Array
from reordermt._core.jit import inline, kernel
from reordermt._tables.labels import BlockLabels
from reordermt._tables.orientation import (
    DISCONTINUOUS,
    LEFT_TO_RIGHT,
    MONOTONE,
    RIGHT_TO_LEFT,
    SWAP,
    only,
    possible_orientations,
)


class Binding(IntEnum):
    """On which side of the source a block has a sibling, in any tree, and in which order."""

    FULLY_MONOTONE = 0
    LEFT_MONOTONE = 1
    RIGHT_MONOTONE = 2
    FULLY_INVERTED = 3
    LEFT_INVERTED = 4
    RIGHT_INVERTED = 5
    FULLY_DISCONTINUOUS = 6
    TOP = 7


def block_bindings(alignment: Alignment, blocks: Array) -> Array:
    bindings = np.empty(len(blocks), np.int32)
    _block_bindings(alignment, blocks, bindings)
    return bindings


@kernel
def _block_bindings(alignment: Alignment, blocks: Array, bindings: Array) -> None:
    for i in range(len(blocks)):
        sentence, block = pair_box(alignment, blocks[i].pair), box_of(blocks[i])
        before = possible_orientations(alignment, sentence, block, LEFT_TO_RIGHT)
        after = possible_orientations(alignment, sentence, block, RIGHT_TO_LEFT)
        bindings[i] = _binding(before, after).value


@inline
def _binding(before: int, after: int) -> Binding:
    """A block that is monotone or swapped with its neighbour forms a binary parent with it."""
    if before == only(MONOTONE):
        return Binding.FULLY_MONOTONE if after == only(MONOTONE) else Binding.LEFT_MONOTONE
    if after == only(MONOTONE):
        return Binding.RIGHT_MONOTONE
    if after == only(SWAP):
        return Binding.FULLY_INVERTED if before == only(SWAP) else Binding.LEFT_INVERTED
    if before == only(SWAP):
        return Binding.RIGHT_INVERTED
    no_link_outside = before == only(MONOTONE) | only(SWAP) | only(DISCONTINUOUS)
    return Binding.TOP if no_link_outside else Binding.FULLY_DISCONTINUOUS


class _Scheme(NamedTuple):
    classify: Callable[[Alignment, Array], Array]
    names: str  # the label of each Shape or Binding; classes may share one


SCHEMES = {
    "phrase": _Scheme(block_shapes, "ATOMIC MONO INV PERM COMPLEX"),
    "phrase-itg": _Scheme(block_shapes, "MONO MONO INV X X"),
    "parent": _Scheme(block_bindings, "EFM LBM RBM EFI LBI RBI EFD TOP"),
    "parent-coarse": _Scheme(block_bindings, "EFM OBM OBM EFI OBI OBI EFD TOP"),
}


def reordering_labels(scheme: str, alignment: Alignment, blocks: Array) -> BlockLabels:
    classify, of_class = SCHEMES[scheme].classify, SCHEMES[scheme].names.split()
    names = list(dict.fromkeys(of_class))
    label = np.array([names.index(name) for name in of_class], np.int32)
    return BlockLabels(names, label[classify(alignment, blocks)])
