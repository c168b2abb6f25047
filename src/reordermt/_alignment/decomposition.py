"""Hierarchical alignment trees (Wenniger and Sima'an 2016, section 3.1).

A block decomposes into its largest smaller blocks, and the words that none of them holds. Unaligned
words take no part, so a loose block decomposes as the tight block inside it does.
"""

from collections.abc import Iterable
from enum import IntEnum
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import FAR, Alignment, Box, is_aligned, widen
from reordermt._alignment.blocks import find_blocks
from reordermt._alignment.links import LINK
from reordermt._core.arena import Arena, claim, collect
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, record
from reordermt._core.jit import as_int, inline, kernel

_SPAN = record(start="i4", end="i4")


class Shape(IntEnum):
    """The buckets of operators (section 3.2)."""

    ATOMIC = 0
    MONOTONE = 1
    INVERTED = 2
    PERMUTATION = 3
    COMPLEX = 4


class Decomposition(NamedTuple):
    children: tuple[Box, ...]  # in source order
    # For each child or other word of the source, the target's that it maps to, counted from 1.
    operator: tuple[tuple[int, ...], ...]

    def __str__(self) -> str:
        """The operator as the paper writes it, such as `[2,{1,4},3,4]`."""
        sets = (",".join(map(str, places)) for places in self.operator)
        return f"[{','.join(f'{{{text}}}' if ',' in text else text for text in sets)}]"


def block_shapes(alignment: Alignment, blocks: Array) -> Array:
    shapes = np.empty(len(blocks), np.int32)
    _block_shapes(alignment, blocks, shapes)
    return shapes


@kernel
def _block_shapes(alignment: Alignment, blocks: Array, shapes: Array) -> None:
    for i in range(len(blocks)):
        start, end = as_int(blocks[i].source_start), as_int(blocks[i].source_end)
        if i > 0 and (start, end) == (blocks[i - 1].source_start, blocks[i - 1].source_end):
            shapes[i] = shapes[i - 1]
            continue
        while not is_aligned(alignment.source_reach[end - 1]):
            end -= 1
        shapes[i] = _shape(alignment, _next_aligned(alignment, start, end), end).value


@inline
def _shape(alignment: Alignment, start: int, end: int) -> Shape:
    word, children, other_words = start, 0, 0
    while word < end:
        child_end = _child_end(alignment, word, start, end)
        if child_end == NONE:
            other_words += 1
        else:
            children += 1
        word = _next_aligned(alignment, max(child_end, word + 1), end)
    if children == 0:
        return Shape.ATOMIC
    if other_words > 0:
        return Shape.COMPLEX
    if children > 2:
        return Shape.PERMUTATION
    straight = alignment.source_reach[start].start < alignment.source_reach[end - 1].start
    return Shape.MONOTONE if straight else Shape.INVERTED


@inline
def _next_aligned(alignment: Alignment, word: int, end: int) -> int:
    while word < end and not is_aligned(alignment.source_reach[word]):
        word += 1
    return word


@inline
def _child_end(alignment: Alignment, word: int, start: int, end: int) -> int:
    """Where the longest block ends that begins at a word and is smaller than its parent, or NONE.

    Two such blocks overlap only if the parent splits in two, so taking the longest is safe.
    """
    longest, target = NONE, (as_int(FAR), as_int(0))
    for stop in range(word + 1, end if word == start else end + 1):
        if not is_aligned(alignment.source_reach[stop - 1]):
            continue
        target = widen(alignment.source_reach, stop - 1, stop, target[0], target[1])
        reached = widen(alignment.target_reach, target[0], target[1], word, stop)
        if reached[0] < word:
            break
        if reached[1] == stop:
            longest = stop
    return longest


@kernel
def _children(alignment: Alignment, start: int, end: int, spans: Arena) -> None:
    word = start
    while word < end:
        child_end = _child_end(alignment, word, start, end)
        if child_end != NONE:
            span = spans.items[claim(spans)]
            span.start, span.end = word, child_end
        word = _next_aligned(alignment, max(child_end, word + 1), end)


def alignment_forest(links: Iterable[tuple[int, int]]) -> dict[Box, list[Decomposition]]:
    """All trees of one alignment, packed: each tight block's decompositions. The root is last."""
    pairs = sorted(set(links))
    lengths = [max((link[side] + 1 for link in pairs), default=0) for side in (0, 1)]
    alignment = Alignment.of(Ragged.of([pairs], LINK), *(offsets_of([n]) for n in lengths))
    blocks = find_blocks(alignment, max(lengths))
    boxes = [Box(*box) for box in blocks[blocks["tight"]][list(Box._fields)].tolist()]
    boxes.sort(key=lambda box: box.source_end - box.source_start)
    box_at = {(box.source_start, box.source_end): box for box in boxes}
    forest = {}
    for (start, end), box in box_at.items():
        inside = [link for link in pairs if start <= link[0] < end]
        words = sorted({source for source, _ in inside})
        halves = [((start, a + 1), (b, end)) for a, b in pairwise(words)]
        ways = [list(two) for two in halves if all(span in box_at for span in two)]
        ways = ways or [collect(partial(_children, alignment, start, end), 4, _SPAN)[0].tolist()]
        forest[box] = [_decomposition([box_at[span] for span in way], inside) for way in ways]
    return forest


def _decomposition(children: list[Box], links: list[tuple[int, int]]) -> Decomposition:
    def corner(source: int, target: int) -> tuple[int, int]:
        """All links of a child shrink to one."""
        for box in children:
            if box.source_start <= source < box.source_end:
                return box.source_start, box.target_start
        return source, target

    shrunk = sorted({corner(*link) for link in links})
    targets = sorted({target for _, target in shrunk})
    operator = (
        tuple(1 + targets.index(target) for source, target in shrunk if source == unit)
        for unit in sorted({source for source, _ in shrunk})
    )
    return Decomposition(tuple(children), tuple(operator))
