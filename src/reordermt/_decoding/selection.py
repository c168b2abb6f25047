"""The table limit: folding stateless features into one score, and keeping each side's best."""

from collections.abc import Callable

import numpy as np

from reordermt._core import heap
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, ranges
from reordermt._core.jit import kernel
from reordermt._core.threads import map_threads
from reordermt._models.grammar import Grammar

_CHUNK = 1 << 15  # rules that are ranked at a time: few enough to stay in the processor's cache


def weighted_sum(table: Array, weights: Array) -> Array:
    """The weighted sum of a table's rows, added in order: BLAS would differ between machines."""
    total = np.zeros(table.shape[1])
    _add_rows(table, weights, total)
    return total


@kernel
def _add_rows(table: Array, weights: Array, total: Array) -> None:
    for row in range(len(table)):
        if weights[row] == 0:
            continue
        for i in range(len(total)):
            total[i] += weights[row] * table[row, i]


def best_of_groups(scores: Array, group_offsets: Array, limit: int) -> Ragged:
    """The indices of each group's best scores, best first. A limit of 0 keeps all."""
    sizes = np.diff(group_offsets)
    offsets = offsets_of(np.minimum(sizes, limit) if limit else sizes)
    best = Ragged(np.empty(offsets[-1], np.int64), offsets)
    _select(scores, group_offsets, np.empty(sizes.max(initial=0), heap.ENTRY), best)
    return best


@kernel
def _select(scores: Array, group_offsets: Array, entries: Array, best: Ragged) -> None:
    for group in range(len(group_offsets) - 1):
        first, top = group_offsets[group], NONE
        for item in range(group_offsets[group + 1] - first):
            top = heap.push(entries, top, item, scores[first + item])
        for place in range(best.offsets[group], best.offsets[group + 1]):
            best.values[place], top = first + top, heap.pop(entries, top)


def rows_at(table: Grammar, nodes: Array, limit: int = 0) -> Ragged:
    """The rows of the rules at some nodes of the prefix tree: all, or the first so many of each."""
    starts = table.first_rule[nodes]
    sizes = table.first_rule[nodes + 1] - starts
    sizes = np.minimum(sizes, limit) if limit else sizes
    return Ragged(ranges(starts, sizes), offsets_of(sizes))


class Shortlists:
    """The best rows of each source side that has over the table limit, for the latest weights.

    A few frequent sides hold most of the rules that fit any text. Each is ranked once.
    """

    def __init__(self, table: Grammar) -> None:
        self._table = table
        self._latest: dict[tuple[bytes, int], dict[int, Array]] = {}

    def rows_at(
        self,
        nodes: Array,
        estimate: Callable[[Array, Array], Array],
        weights: Array,
        limit: int,
        threads: int,
    ) -> Ragged:
        """`estimate` gives the score of some rows, out of context, under some weights."""
        rows, first_rule = rows_at(self._table, nodes, limit), self._table.first_rule
        long = np.flatnonzero(first_rule[nodes + 1] - first_rule[nodes] > rows.lengths())
        if not len(long):
            return rows
        key = weights.tobytes(), limit
        known = self._latest.get(key, {})
        self._latest = {key: known}

        def rank(chunk: Array) -> None:
            own = rows_at(self._table, chunk)
            best = best_of_groups(estimate(own.values, weights), own.offsets, limit).values
            known.update(zip(chunk.tolist(), own.values[best].reshape(-1, limit), strict=True))

        new = [node for node in nodes[long].tolist() if node not in known]
        map_threads(rank, self._chunks(np.array(new, np.int64)), threads)
        places = rows.offsets[long, None] + np.arange(limit)
        rows.values[places] = [known[node] for node in nodes[long].tolist()]
        return rows

    def _chunks(self, nodes: Array) -> list[Array]:
        first_rule = self._table.first_rule
        chunk = np.cumsum(first_rule[nodes + 1] - first_rule[nodes]) // _CHUNK
        return np.split(nodes, np.flatnonzero(np.diff(chunk)) + 1) if len(nodes) else []
