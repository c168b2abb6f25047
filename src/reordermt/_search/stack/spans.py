"""Finding the spans of sentences in a table's prefix tree."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.jit import as_int, kernel
from reordermt._search.selection import rows_at
from reordermt._tables.grammar import Grammar
from reordermt._tables.prefix_tree import ROOT, PrefixTree, child


class Found(NamedTuple):
    """The rules that fit some sentences, in groups that share a source side."""

    groups: Array  # by start, counted through all sentences, and length; or NONE
    rows: Ragged  # of the table, for each group


def look_up(table: Grammar, sentences: Ragged) -> Found:
    groups, nodes = find_sides(table, sentences)
    return Found(groups, rows_at(table, nodes))


def find_sides(table: Grammar, sentences: Ragged) -> tuple[Array, Array]:
    """The groups, as in `Found`, and the node of each."""
    groups = np.full((len(sentences.values), _depth(table.tree) + 1), NONE, np.int32)
    _walk(table.tree, table.first_rule, sentences, groups)
    used = groups != NONE
    nodes, groups[used] = np.unique(groups[used], return_inverse=True)
    return groups, nodes


def _depth(tree: PrefixTree) -> int:
    depth, first = 1, tree.first_child[ROOT]
    while (first := tree.first_child[first]) < len(tree.symbol):
        depth += 1
    return depth


@kernel
def _walk(tree: PrefixTree, first_rule: Array, sentences: Ragged, nodes: Array) -> None:
    for sentence in range(len(sentences.offsets) - 1):
        end = sentences.offsets[sentence + 1]
        for start in range(sentences.offsets[sentence], end):
            node = ROOT
            for word in range(start, end):
                node = child(tree, node, as_int(sentences.values[word]))
                if node == NONE:
                    break
                if first_rule[node + 1] > first_rule[node]:
                    nodes[start, word + 1 - start] = node
