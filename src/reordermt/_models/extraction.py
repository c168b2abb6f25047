"""Hiero rule extraction (Chiang 2005): a rule is a block with up to two blocks cut out of it."""

from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment, Bitext, Box, any_aligned
from reordermt._alignment.blocks import box_of
from reordermt._alignment.links import LINK
from reordermt._core.arena import Arena, claim, collect, size
from reordermt._core.arrays import NONE, Array, Ragged, Record, record
from reordermt._core.jit import inline, kernel
from reordermt._models.symbols import MAX_GAPS, gap_symbol

# One occurrence of a rule, as indices of blocks. Gaps are in source order; a missing one is NONE.
CUT = record(block="i4", gaps=("i4", MAX_GAPS))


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


class Spelling(NamedTuple):
    sources: Ragged
    targets: Ragged
    links: Ragged  # by target position, then source position


def cut_rules(alignment: Alignment, blocks: Array, limits: Limits) -> Array:
    return collect(partial(_cut_rules, alignment, blocks, limits), 32 * len(blocks), CUT)[0]


@kernel
def _cut_rules(alignment: Alignment, blocks: Array, limits: Limits, cuts: Arena) -> None:
    same_start = 0
    for outer in range(len(blocks)):
        box = box_of(blocks[outer])
        if box.source_start != blocks[same_start].source_start:
            same_start = outer
        if limits.tight_phrases and not blocks[outer].tight:
            continue
        source, target = _lengths(box)
        if source <= limits.max_lexical_source and target <= limits.max_lexical_target:
            _add_cut(cuts, outer, NONE, NONE)
        if limits.max_gaps > 0 and max(source, target) <= limits.max_span:
            _cut_gaps(alignment, blocks, limits, outer, same_start, cuts)


@inline
def _cut_gaps(
    alignment: Alignment, blocks: Array, limits: Limits, outer: int, same_start: int, cuts: Arena
) -> None:
    box = box_of(blocks[outer])
    stop = outer
    while stop < len(blocks) and blocks[stop].source_start < box.source_end:
        stop += 1
    no_gap = Box(box.source_end, box.source_end, box.target_end, box.target_end)
    for first in range(same_start, stop):
        if not _can_be_gap(blocks[first], box, limits):
            continue
        gap = box_of(blocks[first])
        if gap.source_start - box.source_start >= limits.max_source_symbols:
            break
        if _is_rule(alignment, box, gap, no_gap, limits):
            _add_cut(cuts, outer, first, NONE)
        if limits.max_gaps == 1:
            continue
        for second in range(first + 1, stop):
            other = box_of(blocks[second])
            if (
                other.source_start > gap.source_end  # source gaps are never adjacent
                and (other.target_start >= gap.target_end or other.target_end <= gap.target_start)
                and _can_be_gap(blocks[second], box, limits)
                and _is_rule(alignment, box, gap, other, limits)
            ):
                _add_cut(cuts, outer, first, second)


@inline
def _lengths(box: Box) -> tuple[int, int]:
    return box.source_end - box.source_start, box.target_end - box.target_start


@inline
def _can_be_gap(block: Record, box: Box, limits: Limits) -> bool:
    return (
        block.source_end <= box.source_end
        and box.target_start <= block.target_start
        and block.target_end <= box.target_end
        and block.source_end - block.source_start >= limits.min_gap_words
        and (block.tight or not limits.tight_gaps)
    )


@inline
def _is_rule(alignment: Alignment, box: Box, first: Box, second: Box, limits: Limits) -> bool:
    """Whether what is left is short enough and keeps an aligned word. `second` may be empty."""
    source, target = _lengths(box)
    for gap in (first, second):
        if gap.source_end > gap.source_start:
            source -= _lengths(gap)[0] - 1
            target -= _lengths(gap)[1] - 1
    if source > limits.max_source_symbols or target > limits.max_target_symbols:
        return False
    return (
        any_aligned(alignment.source_reach, box.source_start, first.source_start)
        or any_aligned(alignment.source_reach, first.source_end, second.source_start)
        or any_aligned(alignment.source_reach, second.source_end, box.source_end)
    )


@inline
def _add_cut(cuts: Arena, block: int, first: int, second: int) -> None:
    cut = cuts.items[claim(cuts)]
    cut.block, cut.gaps[0], cut.gaps[1] = block, first, second


def spell_rules(bitext: Bitext, blocks: Array, cuts: Array) -> Spelling:
    """The symbols and links of each cut."""
    ends = np.zeros((len(Spelling._fields), len(cuts) + 1), np.int64)
    spell = partial(_spell_rules, bitext, blocks, cuts, ends)
    values = collect(spell, 12 * len(cuts), np.int32, np.int32, LINK)
    return Spelling(*map(Ragged, values, ends))


@kernel
def _spell_rules(
    bitext: Bitext,
    blocks: Array,
    cuts: Array,
    ends: Array,
    sources: Arena,
    targets: Arena,
    links: Arena,
) -> None:
    for i in range(len(cuts)):
        _spell_source(bitext, blocks, cuts[i], sources)
        _spell_target(bitext, blocks, cuts[i], targets, links)
        ends[0, i + 1], ends[1, i + 1], ends[2, i + 1] = size(sources), size(targets), size(links)


def spell_sources(bitext: Bitext, blocks: Array, cuts: Array) -> Ragged:
    ends = np.zeros(len(cuts) + 1, np.int64)
    spell = partial(_spell_sources, bitext, blocks, cuts, ends)
    return Ragged(collect(spell, 12 * len(cuts), np.int32)[0], ends)


@kernel
def _spell_sources(bitext: Bitext, blocks: Array, cuts: Array, ends: Array, sources: Arena) -> None:
    for i in range(len(cuts)):
        _spell_source(bitext, blocks, cuts[i], sources)
        ends[i + 1] = size(sources)


@inline
def _spell_source(bitext: Bitext, blocks: Array, cut: Record, sources: Arena) -> None:
    word = blocks[cut.block].source_start
    while word < blocks[cut.block].source_end:
        symbol, after = bitext.source[word], word + 1
        for gap in range(MAX_GAPS):
            if cut.gaps[gap] != NONE and blocks[cut.gaps[gap]].source_start == word:
                symbol, after = gap_symbol(gap), blocks[cut.gaps[gap]].source_end
        sources.items[claim(sources)] = symbol
        word = after


@inline
def _spell_target(bitext: Bitext, blocks: Array, cut: Record, targets: Arena, links: Arena) -> None:
    linked = bitext.alignment.sources
    block = blocks[cut.block]
    word, position = block.target_start, 0
    while word < block.target_end:
        symbol, after = bitext.target[word], word + 1
        for gap in range(MAX_GAPS):
            if cut.gaps[gap] != NONE and blocks[cut.gaps[gap]].target_start == word:
                inner = blocks[cut.gaps[gap]]
                symbol, after = gap_symbol(gap), inner.target_end
                _add_link(links, _source_position(blocks, cut, inner.source_start), position)
        if symbol >= 0:
            for source in linked.values[linked.offsets[word] : linked.offsets[word + 1]]:
                # An embedded word's tuple is the one block that links can leave.
                if block.source_start <= source < block.source_end:
                    _add_link(links, _source_position(blocks, cut, source), position)
        targets.items[claim(targets)] = symbol
        word, position = after, position + 1


@inline
def _source_position(blocks: Array, cut: Record, word: int) -> int:
    """Where a word of the corpus stands among the rule's source symbols."""
    position = word - blocks[cut.block].source_start
    for gap in cut.gaps:
        if gap != NONE and blocks[gap].source_end <= word:
            position -= blocks[gap].source_end - blocks[gap].source_start - 1
    return position


@inline
def _add_link(links: Arena, source: int, target: int) -> None:
    link = links.items[claim(links)]
    link.source, link.target = source, target
