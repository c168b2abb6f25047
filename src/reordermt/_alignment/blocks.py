"""Consistent blocks (Huck et al. 2013, equation 3): what phrases and rules are cut from."""

from functools import partial

from reordermt._alignment.bitext import FAR, Alignment, Box, is_aligned, pair_box, widen
from reordermt._core.arena import Arena, claim, collect
from reordermt._core.arrays import Array, Record, record
from reordermt._core.jit import as_int, inline, kernel

# A block is tight when the words at all four of its edges are aligned.
BLOCK = record(
    pair="i4", source_start="i4", source_end="i4", target_start="i4", target_end="i4", tight="?"
)


def find_blocks(alignment: Alignment, max_length: int) -> Array:
    """All blocks of up to `max_length` words a side, by source start and then source end."""
    guess = 16 * len(alignment.source_reach)
    return collect(partial(_find_blocks, alignment, max_length), guess, BLOCK)[0]


@inline
def box_of(block: Record) -> Box:
    return Box(
        as_int(block.source_start),
        as_int(block.source_end),
        as_int(block.target_start),
        as_int(block.target_end),
    )


@kernel
def _find_blocks(alignment: Alignment, max_length: int, blocks: Arena) -> None:
    for pair in range(len(alignment.source_offsets) - 1):
        frame = pair_box(alignment, pair)
        for start in range(frame.source_start, frame.source_end):
            for end in range(start + 1, min(start + max_length, frame.source_end) + 1):
                target_start, target_end = widen(alignment.source_reach, start, end, FAR, 0)
                if not 0 < target_end - target_start <= max_length:
                    continue
                reached = widen(alignment.target_reach, target_start, target_end, start, end)
                if reached == (start, end):
                    core = Box(start, end, target_start, target_end)
                    _add_with_unaligned(alignment, pair, core, max_length, blocks)


@inline
def _add_with_unaligned(
    alignment: Alignment, pair: int, core: Box, max_length: int, blocks: Arena
) -> None:
    """Add a block, and each that differs from it by unaligned target words at its edges."""
    frame = pair_box(alignment, pair)
    lowest, highest = core.target_start, core.target_end
    while lowest > frame.target_start and not is_aligned(alignment.target_reach[lowest - 1]):
        lowest -= 1
    while highest < frame.target_end and not is_aligned(alignment.target_reach[highest]):
        highest += 1
    source_tight = is_aligned(alignment.source_reach[core.source_start]) and is_aligned(
        alignment.source_reach[core.source_end - 1]
    )
    for start in range(lowest, core.target_start + 1):
        for end in range(core.target_end, min(highest, start + max_length) + 1):
            block = blocks.items[claim(blocks)]
            block.pair = pair
            block.source_start, block.source_end = core.source_start, core.source_end
            block.target_start, block.target_end = start, end
            block.tight = source_tight and (start, end) == (core.target_start, core.target_end)
