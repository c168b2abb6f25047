"""Merging the two directions of an alignment (Koehn et al. 2003)."""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline, kernel

_NEVER = 3  # a link has only two words


class _Heuristic(NamedTuple):
    union: bool = False  # start from the union, not the intersection
    grow: bool = False
    final_free_words: int = _NEVER  # how many words of a last link must still be unaligned


_HEURISTICS = {
    "intersect": _Heuristic(),
    "union": _Heuristic(union=True),
    "grow-diag": _Heuristic(grow=True),
    "grow-diag-final": _Heuristic(grow=True, final_free_words=1),
    "grow-diag-final-and": _Heuristic(grow=True, final_free_words=2),
}
_FORWARD, _REVERSE, _CHOSEN = 1, 2, 4


class _Grid(NamedTuple):
    """One pair's links as bits. A blank border spares the checks at the edges."""

    cells: Array
    source_aligned: Array
    target_aligned: Array


def symmetrize(forward: Ragged, reverse: Ragged, heuristic: str) -> Ragged:
    """Links are visited by source and then target position, as in fast_align's atools."""
    both = np.concatenate([forward.values, reverse.values])
    rows, columns = (int(both[side].max(initial=0)) + 3 for side in ("source", "target"))
    grid = _Grid(np.zeros((rows, columns), np.uint8), np.zeros(rows, bool), np.zeros(columns, bool))
    merged = Ragged(np.empty(len(both), LINK), np.zeros_like(forward.offsets))
    _symmetrize(forward, reverse, _HEURISTICS[heuristic], grid, merged)
    return Ragged(merged.values[: merged.offsets[-1]], merged.offsets)


@kernel
def _symmetrize(
    forward: Ragged, reverse: Ragged, heuristic: _Heuristic, grid: _Grid, merged: Ragged
) -> None:
    size = 0
    for pair in range(len(forward.offsets) - 1):
        rows, columns = _mark(grid, forward, pair, _FORWARD, 0, 0)
        rows, columns = _mark(grid, reverse, pair, _REVERSE, rows, columns)
        for row in range(1, rows + 1):
            for column in range(1, columns + 1):
                cell = grid.cells[row, column]
                if cell == _FORWARD | _REVERSE or (cell and heuristic.union):
                    _choose(grid, row, column)
        while heuristic.grow and _add(grid, rows, columns, _FORWARD | _REVERSE, 1, True):
            pass
        for direction in (_FORWARD, _REVERSE):
            _add(grid, rows, columns, direction, heuristic.final_free_words, False)
        size = _move_out(grid, rows, columns, merged.values, size)
        merged.offsets[pair + 1] = size


@inline
def _mark(
    grid: _Grid, links: Ragged, pair: int, direction: int, rows: int, columns: int
) -> tuple[int, int]:
    for link in links.values[links.offsets[pair] : links.offsets[pair + 1]]:
        grid.cells[link.source + 1, link.target + 1] |= direction
        rows, columns = max(rows, link.source + 1), max(columns, link.target + 1)
    return rows, columns


@inline
def _choose(grid: _Grid, row: int, column: int) -> None:
    grid.cells[row, column] |= _CHOSEN
    grid.source_aligned[row] = grid.target_aligned[column] = True


@inline
def _add(
    grid: _Grid, rows: int, columns: int, directions: int, free_words: int, touching: bool
) -> bool:
    """Choose the links of some directions that align enough new words. Says if there were any."""
    added = False
    for row in range(1, rows + 1):
        for column in range(1, columns + 1):
            if not grid.cells[row, column] & directions:
                continue
            free = int(not grid.source_aligned[row]) + int(not grid.target_aligned[column])
            if free >= free_words and (not touching or _touches_chosen(grid, row, column)):
                _choose(grid, row, column)
                added = True
    return added


@inline
def _touches_chosen(grid: _Grid, row: int, column: int) -> bool:
    for near_row in range(row - 1, row + 2):
        for near_column in range(column - 1, column + 2):
            if grid.cells[near_row, near_column] & _CHOSEN:
                return True
    return False


@inline
def _move_out(grid: _Grid, rows: int, columns: int, links: Array, size: int) -> int:
    """Append the chosen links, and leave the grid blank."""
    for row in range(1, rows + 1):
        for column in range(1, columns + 1):
            if grid.cells[row, column] & _CHOSEN:
                links[size].source, links[size].target = row - 1, column - 1
                size += 1
            grid.cells[row, column] = 0
            grid.source_aligned[row] = grid.target_aligned[column] = False
    return size
