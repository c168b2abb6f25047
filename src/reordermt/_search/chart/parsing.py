"""CYK+ (Chappelier and Rajman 1998): every way that the grammar's source sides fit a sentence."""

from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arena import Arena, claim, clear, collect, size
from reordermt._core.arrays import NONE, Array, Record, record
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.limits import check_fits
from reordermt._tables.lookup import Sides
from reordermt._tables.prefix_tree import ROOT, PrefixTree, child
from reordermt._tables.rules import Kind
from reordermt._tables.symbols import FIRST_GAP, MAX_GAPS, gap_symbol

# A non-terminal over a span. It comes after the cells that it is built from; the last is the goal.
CELL = record(start="i4", end="i4", first_match="i4", end_match="i4")
# A source side that covers a cell, and the cells that fill its gaps. `side` is a node of the prefix
# tree, or the position of a word that passes through.
MATCH = record(kind="i4", side="i4", tails=("i4", MAX_GAPS))
# A prefix of source sides that covers the words from the current start to `end`.
_DOTTED = record(node="i4", end="i4", gaps="i4", tails=("i4", MAX_GAPS))


class Hypergraph(NamedTuple):
    cells: Array
    matches: Array


class _Parser(NamedTuple):
    tree: PrefixTree
    first_item: Array
    words: Array
    cell_at: Array  # the X cell by start and length, or NONE
    swap_rule: bool


def parse(sides: Sides, words: Array, max_span: int, swap_rule: bool) -> Hypergraph:
    cell_at = np.full((len(words), min(max_span, len(words)) + 1), NONE, np.int32)
    parser = _Parser(sides.tree, sides.first_item, words, cell_at, swap_rule)
    cells, matches, _ = collect(partial(_parse, parser), 512 * len(words), CELL, MATCH, _DOTTED)
    check_fits(len(matches), "ways that rules fit one sentence", "Lower `search.max_span`.")
    return Hypergraph(cells.copy(), matches.copy())


@kernel
def _parse(parser: _Parser, cells: Arena, matches: Arena, dotted: Arena) -> None:
    length, max_span = len(parser.words), parser.cell_at.shape[1] - 1
    # From right to left, so that every cell that can fill a gap is known.
    for start in range(length - 1, -1, -1):
        clear(dotted)
        root = dotted.items[claim(dotted)]
        root.node, root.end, root.gaps, root.tails[0], root.tails[1] = ROOT, start, 0, NONE, NONE
        for end in range(start + 1, min(start + max_span, length) + 1):
            first_match = size(matches)
            _advance_dots(parser, start, end, dotted, matches)
            if parser.swap_rule:
                _add_swaps(parser, start, end, matches)
            if end == start + 1 and size(matches) == first_match:
                _add_match(matches, Kind.PASS_THROUGH, start, NONE, NONE)
            if size(matches) > first_match:
                cell = _add_cell(cells, start, end, first_match, matches)
                parser.cell_at[start, end - start] = cell
                _advance(parser, root, FIRST_GAP, end, cell, dotted)
    _glue(parser, cells, matches)


@inline
def _advance_dots(parser: _Parser, start: int, end: int, dotted: Arena, matches: Arena) -> None:
    """Move each dot to `end`, over a word or a gap. A dot that reaches rules is a match."""
    known = size(dotted)
    for item in dotted.items[:known]:
        if item.end == end - 1:
            _advance(parser, item, as_int(parser.words[end - 1]), end, NONE, dotted)
        if item.end > start and item.gaps < MAX_GAPS:
            cell = as_int(parser.cell_at[item.end, end - item.end])
            if cell != NONE:
                _advance(parser, item, gap_symbol(item.gaps), end, cell, dotted)
    for item in dotted.items[known : size(dotted)]:
        if parser.first_item[item.node + 1] > parser.first_item[item.node]:
            first, second = as_int(item.tails[0]), as_int(item.tails[1])
            _add_match(matches, Kind.EXTRACTED, as_int(item.node), first, second)


@inline
def _advance(
    parser: _Parser, item: Record, symbol: int, end: int, cell: int, dotted: Arena
) -> None:
    node = child(parser.tree, item.node, symbol)
    if node != NONE:
        index = claim(dotted)
        dotted.items[index] = item
        longer = dotted.items[index]
        longer.node, longer.end = node, end
        if cell != NONE:
            longer.tails[longer.gaps] = cell
            longer.gaps += 1


@inline
def _add_swaps(parser: _Parser, start: int, end: int, matches: Arena) -> None:
    for middle in range(start + 1, end):
        first = as_int(parser.cell_at[start, middle - start])
        second = as_int(parser.cell_at[middle, end - middle])
        if first != NONE and second != NONE:
            _add_match(matches, Kind.SWAP, NONE, first, second)


@inline
def _glue(parser: _Parser, cells: Arena, matches: Arena) -> None:
    """Add an S cell for each prefix of the sentence, and the goal."""
    length, max_span = len(parser.words), parser.cell_at.shape[1] - 1
    empty_prefix = size(cells) - 1  # so that the S cell of n words is `empty_prefix + n`
    for end in range(1, length + 1):
        first_match = size(matches)
        for start in range(max(0, end - max_span), end):
            block = as_int(parser.cell_at[start, end - start])
            if block != NONE and start == 0:
                _add_match(matches, Kind.INITIAL, NONE, block, NONE)
            elif block != NONE:
                _add_match(matches, Kind.GLUE, NONE, empty_prefix + start, block)
        _add_cell(cells, 0, end, first_match, matches)
    _add_match(matches, Kind.FINAL, NONE, empty_prefix + length, NONE)
    _add_cell(cells, 0, length, size(matches) - 1, matches)


@inline
def _add_match(matches: Arena, kind: Kind, side: int, first: int, second: int) -> None:
    match = matches.items[claim(matches)]
    match.kind, match.side, match.tails[0], match.tails[1] = kind.value, side, first, second


@inline
def _add_cell(cells: Arena, start: int, end: int, first_match: int, matches: Arena) -> int:
    index = claim(cells)
    cell = cells.items[index]
    cell.start, cell.end, cell.first_match, cell.end_match = start, end, first_match, size(matches)
    return index
