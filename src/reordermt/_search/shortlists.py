"""The best rows of each source side that has over the table limit.

A few frequent sides hold most of the rules that fit any text. Each is ranked once: when a text
first needs it, or ahead of all texts.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from reordermt._core import store
from reordermt._core.arrays import Array, Ragged
from reordermt._core.formats import Format
from reordermt._core.threads import map_threads
from reordermt._search.selection import best_of_groups, rows_at
from reordermt._tables.lookup import Table

_FORMAT = Format("shortlists", 1)
_CHUNK = 1 << 15  # rules that are ranked at a time: few enough to stay in the processor's cache


class Shortlists:
    """They are kept for the latest weights and limit."""

    def __init__(self, table: Table, estimate: Callable[[Array, Array], Array]) -> None:
        """`estimate` gives the score of some rows, out of context, under some weights."""
        self._table, self._estimate = table, estimate
        self._latest: dict[tuple[bytes, int, int], dict[int, Array]] = {}

    def rows_at(self, nodes: Array, weights: Array, limit: int, threads: int) -> Ragged:
        rows, first_rule = rows_at(self._table, nodes, limit), self._table.first_rule
        long = np.flatnonzero(first_rule[nodes + 1] - first_rule[nodes] > rows.lengths())
        if not len(long):
            return rows
        key = weights.tobytes(), limit, self._table.edition
        known = self._latest.get(key, {})
        self._latest = {key: known}

        def rank(chunk: Array) -> None:
            own = rows_at(self._table, chunk)
            best = best_of_groups(self._estimate(own.values, weights), own.offsets, limit).values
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

    def save_all(self, folder: Path, weights: Array, limit: int) -> None:
        nodes = np.flatnonzero(np.diff(self._table.first_rule) > (limit or np.inf))
        rows = self.rows_at(nodes, weights, limit, 1).values.reshape(len(nodes), limit)
        arrays: dict[str, Array] = {
            "nodes": nodes,
            "rows": rows.astype(np.int32),
            "weights": weights,
        }
        store.save(folder, _FORMAT, arrays)

    def load(self, folder: Path) -> None:
        stored = store.Stored(folder, _FORMAT)
        nodes, rows = stored.array("nodes", np.int64), stored.array("rows", np.int32)
        key = stored.array("weights", np.float64).tobytes(), rows.shape[1], self._table.edition
        self._latest = {key: dict(zip(nodes.tolist(), rows, strict=True))}
