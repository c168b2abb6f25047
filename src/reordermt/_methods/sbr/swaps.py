"""The best set of nested swaps of neighbouring blocks, by a chart over one sentence."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, record
from reordermt._core.jit import inline, kernel
from reordermt._methods.sbr.nodes import Node

_CELL = record(
    inside="f8",  # the gains of all pairs of words in the span
    best="f8",  # the most that swaps within the span gain
    middle="i4",  # where the best derivation splits it
    swaps="?",
)
_PREFIX = record(best="f8", last_start="i4")  # the words so far, as a row of spans


class Swap(NamedTuple):
    start: int
    middle: int
    end: int


def best_swaps(tree: Node, gains: Array, min_gain: float, open_phrases: bool) -> list[Swap]:
    """Inner swaps come first. `gains[i, d]` is that of moving word `i + d` before word `i`.

    Each swap costs `min_gain`. Unless phrases may be opened, it exchanges two runs of siblings.
    """
    length, max_span = gains.shape
    depths = np.zeros(length + 1, np.int64) if open_phrases else _depths_of_gaps(tree)
    chart, prefixes = np.zeros((length + 1, max_span + 1), _CELL), np.zeros(length + 1, _PREFIX)
    _fill(gains, depths, float(min_gain), chart, prefixes)
    spans, end, swaps = [], length, []
    while end:
        start = int(prefixes["last_start"][end])
        spans.append((start, end))
        end = start
    best, middles, is_swap = chart["best"], chart["middle"], chart["swaps"]
    for start, end in spans:
        cell = start, end - start
        if best[cell] > 0:
            middle = int(middles[cell])
            spans += [(middle, end), (start, middle)]
            if is_swap[cell]:
                swaps.append(Swap(start, middle, end))
    return swaps[::-1]


def order_after(swaps: list[Swap], length: int) -> list[int]:
    order = list(range(length))
    for start, middle, end in swaps:
        order[start:end] = order[middle:end] + order[start:middle]
    return order


def _depths_of_gaps(tree: Node) -> Array:
    """For the gap before each word, the depth of the node whose children it parts."""
    depths, nodes = np.zeros(tree.end + 1, np.int64), [(tree, 0)]
    for node, depth in nodes:
        depths[[child.start for child in node.children[1:]]] = depth
        nodes += ((child, depth + 1) for child in node.children)
    return depths


@kernel
def _fill(gains: Array, depths: Array, min_gain: float, chart: Array, prefixes: Array) -> None:
    length, max_span = gains.shape
    for end in range(1, length + 1):
        prefixes[end].best, prefixes[end].last_start = prefixes[end - 1].best, end - 1
        for start in range(end - 2, max(end - max_span, 0) - 1, -1):
            _fill_cell(gains, depths, min_gain, chart, start, end)
            total = prefixes[start].best + chart[start, end - start].best
            if total > prefixes[end].best:
                prefixes[end].best, prefixes[end].last_start = total, start


@inline
def _fill_cell(
    gains: Array, depths: Array, min_gain: float, chart: Array, start: int, end: int
) -> None:
    width = end - start
    cell = chart[start, width]
    cell.inside = chart[start + 1, width - 1].inside
    highest = depths[start + 1]
    for distance in range(1, width):
        cell.inside += gains[start, distance]
        highest = min(highest, depths[start + distance])
    is_run_of_siblings = max(depths[start], depths[end]) <= highest
    for middle in range(start + 1, end):
        left, right = chart[start, middle - start], chart[middle, end - middle]
        gain = cell.inside - left.inside - right.inside - min_gain
        swaps = gain > 0 and is_run_of_siblings and depths[middle] == highest
        total = left.best + right.best + (gain if swaps else 0.0)
        if total > cell.best:
            cell.best, cell.middle, cell.swaps = total, middle, swaps
