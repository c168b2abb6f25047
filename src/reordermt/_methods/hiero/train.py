"""Hiero rule extraction (Chiang 2005): a rule is a block with up to two blocks cut out of it."""

from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment, Box, any_aligned
from reordermt._alignment.blocks import box_of, find_blocks
from reordermt._core.arena import Arena, claim, collect
from reordermt._core.arrays import NONE, Array, Record
from reordermt._core.jit import inline, kernel
from reordermt._core.spilling import in_pieces
from reordermt._stages._aligned import aligned_text
from reordermt._stages._table import extract_cuts, finish_table, save_shard
from reordermt._tables.orientation import orient_blocks
from reordermt._tables.training.cuts import CUT
from reordermt._tables.training.extracting import Cuts
from reordermt.plugin import Job

_BY_GAPS = ("without gaps", "with one gap", "with two gaps")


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


def grammar(job: Job) -> str:
    limits = Limits(*(job.settings[name] for name in Limits._fields))
    found = extract_cuts(job, aligned_text(job), partial(cut_rules, limits))
    if job.shard:
        return save_shard(job, found)
    table, occurrences = finish_table(job, found, "rule")
    occurrences.save(job.output / "occurrences")
    counts = [np.bincount(own["gaps"], minlength=len(_BY_GAPS)) for own in in_pieces(table.rules)]
    by_gaps = dict(zip(_BY_GAPS, np.sum(counts, axis=0).tolist(), strict=True))
    job.write_statistics({"rules": len(table.rules), **by_gaps})
    return f"{len(table.rules):,} rules"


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
