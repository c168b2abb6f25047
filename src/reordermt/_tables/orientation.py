"""Phrase orientation (Huck et al. 2013): classes, counts and smoothing.

One procedure, that of section 6.1, orients a block in its sentence for training and a gap in its
rule for search.
"""

import numpy as np

from reordermt._alignment.bitext import Alignment, Box, any_aligned, is_aligned, pair_box, widen
from reordermt._alignment.blocks import box_of
from reordermt._core.arrays import NONE, Array
from reordermt._core.jit import as_int, inline, kernel
from reordermt._tables.evidence import once_a_pair

MONOTONE, SWAP, DISCONTINUOUS = range(3)
ORIENTATIONS = 3
LEFT_TO_RIGHT, RIGHT_TO_LEFT = range(2)
DIRECTIONS = 2


@inline
def only(orientation: int) -> int:
    """Sets of orientations are bit masks."""
    return 1 << orientation


@inline
def possible_orientations(alignment: Alignment, frame: Box, block: Box, direction: int) -> int:
    """The set of orientations that a block may have, as far as the links in a frame tell.

    It has one member unless the block is at the frame's boundary (section 6.3). Then the block
    shares the frame's orientation if that is in the set, and is discontinuous otherwise.
    """
    before, after = (MONOTONE, SWAP) if direction == LEFT_TO_RIGHT else (SWAP, MONOTONE)
    neighbour = _aligned_neighbour(alignment, frame, block, direction)
    if neighbour == NONE:
        possible = only(DISCONTINUOUS)
        if not any_aligned(alignment.source_reach, frame.source_start, block.source_start):
            possible |= only(before)
        if not any_aligned(alignment.source_reach, block.source_end, frame.source_end):
            possible |= only(after)
        return possible
    # Span a box from the neighbour's link to the block's corner (figure 4).
    linked = alignment.target_reach[neighbour]
    is_before = linked.start < block.source_start
    start = linked.start if is_before else block.source_end
    end = block.source_start if is_before else linked.end
    box = _grow_until_consistent(
        alignment, Box(as_int(start), as_int(end), neighbour, neighbour + 1)
    )
    if _overlap(box, block):
        return only(DISCONTINUOUS)
    return only(before if is_before else after)


@inline
def in_monotone_frame(possible: int) -> int:
    """Settle a set of orientations, given that the frame itself is monotone, as a sentence is."""
    if possible & only(MONOTONE):
        return MONOTONE
    return SWAP if possible == only(SWAP) else DISCONTINUOUS


@inline
def _aligned_neighbour(alignment: Alignment, frame: Box, block: Box, direction: int) -> int:
    """The last aligned target word before the block or, from right to left, the first after it."""
    step = -1 if direction == LEFT_TO_RIGHT else 1
    word = block.target_start - 1 if direction == LEFT_TO_RIGHT else block.target_end
    while frame.target_start <= word < frame.target_end:
        if is_aligned(alignment.target_reach[word]):
            return word
        word += step
    return NONE


@inline
def _grow_until_consistent(alignment: Alignment, box: Box) -> Box:
    source, target = (box.source_start, box.source_end), (box.target_start, box.target_end)
    while True:
        target = widen(alignment.source_reach, source[0], source[1], target[0], target[1])
        wider = widen(alignment.target_reach, target[0], target[1], source[0], source[1])
        if wider == source:
            return Box(source[0], source[1], target[0], target[1])
        source = wider


@inline
def _overlap(first: Box, second: Box) -> bool:
    return (first.source_start < second.source_end and second.source_start < first.source_end) or (
        first.target_start < second.target_end and second.target_start < first.target_end
    )


def orient_blocks(alignment: Alignment, blocks: Array) -> Array:
    """The orientation of each block, in each direction (section 5)."""
    orientations = np.empty((len(blocks), DIRECTIONS), np.int8)
    _orient_blocks(alignment, blocks, orientations)
    return orientations


@kernel
def _orient_blocks(alignment: Alignment, blocks: Array, orientations: Array) -> None:
    for i in range(len(blocks)):
        sentence = pair_box(alignment, blocks[i].pair)
        for direction in range(DIRECTIONS):
            possible = possible_orientations(alignment, sentence, box_of(blocks[i]), direction)
            orientations[i, direction] = in_monotone_frame(possible)


def count_orientations(
    rule: Array, orientations: Array, rules: int, pair: Array | None = None
) -> Array:
    """N(O | rule) by rule, direction and orientation, from each occurrence's rule and class.

    Given each occurrence's sentence `pair`, a pair counts once for each class that it shows.
    """
    counts = np.empty((rules, DIRECTIONS, ORIENTATIONS), np.int32)
    for direction in range(DIRECTIONS):
        cell = rule.astype(np.int64, copy=False) * ORIENTATIONS + orientations[:, direction]
        cell = cell if pair is None else once_a_pair(cell, pair)
        tally = np.bincount(cell, minlength=rules * ORIENTATIONS)
        counts[:, direction] = tally.reshape(rules, ORIENTATIONS)
    return counts


def prior_of(counts: Array) -> Array:
    """Equation 4. A class that was never seen counts once, so that every cost is finite."""
    totals = np.maximum(counts.sum(axis=0, dtype=np.int64), 1)
    return totals / totals.sum(axis=-1, keepdims=True)


def over_classes(values: Array) -> Array:
    """The sum over orientations. numpy's own is several times slower on so short an axis."""
    monotone, swap, discontinuous = np.split(values, ORIENTATIONS, axis=-1)
    return monotone.astype(np.float64) + swap + discontinuous


def smooth(counts: Array, prior: Array, sigma: float) -> Array:
    """Equation 5. With neither counts nor smoothing, every class is free: its probability is 1."""
    total = sigma + over_classes(counts)
    return np.divide(sigma * prior + counts, total, out=np.ones(counts.shape), where=total > 0)
