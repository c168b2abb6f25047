"""One prefix tree from several, a level at a time, which takes little more room than the trees."""

from collections.abc import Sequence

import numpy as np

from reordermt._core.arrays import NONE, Array
from reordermt._tables.prefix_tree import ROOT, PrefixTree, check_nodes
from reordermt._tables.symbols import SECOND_GAP


class _Descent:
    """Walks down one of the trees."""

    def __init__(self, tree: PrefixTree) -> None:
        self._tree, self._level = tree, slice(ROOT, ROOT + 1)
        self.places = np.full(len(tree.symbol), ROOT, np.int32)  # of its nodes in the merged tree

    def descend(self, alphabet: int) -> Array:
        """The edges into the next level, from the merged tree's nodes."""
        borders = self._tree.first_child[self._level.start : self._level.stop + 1]
        parents = np.repeat(self.places[self._level].astype(np.int64), np.diff(borders))
        self._level = slice(borders[0], borders[-1])
        return parents * alphabet + (self._tree.symbol[self._level] - SECOND_GAP)

    def settle(self, places: Array) -> None:
        self.places[self._level] = places


def merge_trees(trees: Sequence[PrefixTree]) -> tuple[PrefixTree, list[Array]]:
    """The tree, and where in it each node of each tree is."""
    alphabet = max((int(tree.symbol.max()) for tree in trees), default=0) - SECOND_GAP + 1
    descents = [_Descent(tree) for tree in trees]
    symbols, children, size = [np.zeros(1, np.int32)], [], 1
    while len(symbols[-1]):
        own_edges = [descent.descend(alphabet) for descent in descents]
        edges = np.concatenate([np.empty(0, np.int64), *own_edges])
        edges.sort()
        edges = edges[np.append(edges[:1] != NONE, edges[1:] != edges[:-1])]
        check_nodes(size + len(edges))
        for descent, own in zip(descents, own_edges, strict=True):
            descent.settle(size + np.searchsorted(edges, own))
        above = len(symbols[-1])
        children.append(
            np.bincount(edges // alphabet - (size - above), minlength=above).astype("i4")
        )
        symbols.append((edges % alphabet + SECOND_GAP).astype(np.int32))
        size += len(edges)
    first_child = np.cumsum(np.concatenate([[1], *children], dtype=np.int32), dtype=np.int32)
    return PrefixTree(np.concatenate(symbols), first_child), [d.places for d in descents]
