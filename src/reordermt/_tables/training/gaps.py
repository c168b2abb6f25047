"""Hiero rule extraction (Chiang 2005): a rule is a block with up to two blocks cut out of it."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from reordermt._alignment.bitext import Alignment, Box
from reordermt._alignment.blocks import box_of, find_blocks
from reordermt._core.arena import Arena, claim, collect
from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.jit import as_int, inline, kernel
from reordermt._tables.orientation import orient_blocks
from reordermt._tables.training.cuts import CUT
from reordermt._tables.training.extracting import Cuts


class Limits(NamedTuple):
    max_span: int  # words a side of a block that rules are cut from
    max_lexical_source: int  # words of a rule without gaps
    max_lexical_target: int
    max_source_symbols: int  # words and gaps of a rule with gaps
    max_target_symbols: int
    max_gaps: int
    min_gap_words: int  # source words that a gap replaces
    tight_phrases: bool  # whether rules are cut only from tight blocks
    tight_gaps: bool  # whether only tight blocks are cut out

    @staticmethod
    def of(settings: Mapping[str, Any]) -> "Limits":
        return Limits(*(settings[name] for name in Limits._fields))

    @staticmethod
    def of_phrases(length: int) -> "Limits":
        return Limits(length, length, length, length, length, 0, 1, False, False)


def cut_rules(limits: Limits, alignment: Alignment) -> Cuts:
    longest = max(limits.max_span, limits.max_lexical_source, limits.max_lexical_target)
    blocks = find_blocks(alignment, longest)
    (cuts,) = collect(partial(_cut_rules, alignment, blocks, limits), 32 * len(blocks), CUT)
    return Cuts(blocks, cuts, orient_blocks(alignment, blocks))


@kernel
def _cut_rules(alignment: Alignment, blocks: Array, limits: Limits, cuts: Arena) -> None:
    same_start = 0
    for outer in range(len(blocks)):
        box = box_of(blocks[outer])
        if box.source_start != blocks[same_start].source_start:
            same_start = outer
        if is_rule_whole(box, blocks[outer].tight, limits):
            _add_cut(cuts, outer, NONE, NONE)
        if can_have_gaps(box, blocks[outer].tight, limits):
            _cut_gaps(alignment.sources, blocks, limits, outer, same_start, cuts)


@inline
def _cut_gaps(
    links: Ragged, blocks: Array, limits: Limits, outer: int, same_start: int, cuts: Arena
) -> None:
    box = box_of(blocks[outer])
    stop = outer
    while stop < len(blocks) and blocks[stop].source_start < box.source_end:
        stop += 1
    for first in range(same_start, stop):
        gap = box_of(blocks[first])
        if not can_be_gap(gap, blocks[first].tight, box, limits):
            continue
        if gap.source_start - box.source_start >= limits.max_source_symbols:
            break
        if leaves_rule(links, box, gap, no_gap(), limits):
            _add_cut(cuts, outer, first, NONE)
        if limits.max_gaps == 1:
            continue
        for second in range(first + 1, stop):
            other = box_of(blocks[second])
            if (
                are_apart(gap, other)
                and can_be_gap(other, blocks[second].tight, box, limits)
                and leaves_rule(links, box, gap, other, limits)
            ):
                _add_cut(cuts, outer, first, second)


@inline
def _lengths(box: Box) -> tuple[int, int]:
    return box.source_end - box.source_start, box.target_end - box.target_start


@inline
def no_gap() -> Box:
    return Box(as_int(0), as_int(0), as_int(0), as_int(0))


@inline
def is_rule_whole(box: Box, tight: bool, limits: Limits) -> bool:
    source, target = _lengths(box)
    fits = source <= limits.max_lexical_source and target <= limits.max_lexical_target
    return fits and (tight or not limits.tight_phrases)


@inline
def can_have_gaps(box: Box, tight: bool, limits: Limits) -> bool:
    source, target = _lengths(box)
    fits = limits.max_gaps > 0 and max(source, target) <= limits.max_span
    return fits and (tight or not limits.tight_phrases)


@inline
def can_be_gap(gap: Box, tight: bool, box: Box, limits: Limits) -> bool:
    return (
        gap.source_end <= box.source_end
        and box.target_start <= gap.target_start
        and gap.target_end <= box.target_end
        and gap.source_end - gap.source_start >= limits.min_gap_words
        and (tight or not limits.tight_gaps)
    )


@inline
def are_apart(first: Box, second: Box) -> bool:
    """Gaps are never adjacent in the source, and never overlap in the target."""
    return second.source_start > first.source_end and (
        second.target_start >= first.target_end or second.target_end <= first.target_start
    )


@inline
def leaves_rule(links: Ragged, box: Box, first: Box, second: Box, limits: Limits) -> bool:
    """Whether what is left is short enough and keeps a link. `links` has a row per target word."""
    source, target = _lengths(box)
    for gap in (first, second):
        if gap.source_end > gap.source_start:
            source -= _lengths(gap)[0] - 1
            target -= _lengths(gap)[1] - 1
    if source > limits.max_source_symbols or target > limits.max_target_symbols:
        return False
    return _links_in(links, box) > _links_in(links, first) + _links_in(links, second)


@inline
def _links_in(links: Ragged, box: Box) -> int:
    return links.offsets[box.target_end] - links.offsets[box.target_start]


@inline
def _add_cut(cuts: Arena, block: int, first: int, second: int) -> None:
    cut = cuts.items[claim(cuts)]
    cut.block, cut.gaps[0], cut.gaps[1] = block, first, second
