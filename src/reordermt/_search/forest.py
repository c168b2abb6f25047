"""The forest that every search yields: all the derivations that survived pruning."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arena import Arena, claim
from reordermt._core.arrays import NONE, Array, Ragged, Record, record
from reordermt._core.jit import inline
from reordermt._tables.symbols import MAX_GAPS

# One use of an option. Its tails are the nodes that fill the option's gaps.
EDGE = record(
    score="f8",  # without the tails'
    option="i4",
    tails=("i4", MAX_GAPS),
    source_start="i4",
    source_end="i4",
    previous="i4",  # another edge into the same node
)
# Derivations that no feature can tell apart any more. A node comes after all its tails.
NODE = record(score="f8", best_edge="i4", last_edge="i4")


class Options(NamedTuple):
    """The rules or phrases that edges use."""

    targets: Ragged
    links: Ragged
    values: Array  # a row of stateless feature values for each


class Forest(NamedTuple):
    """Its last node is the goal."""

    nodes: Arena
    edges: Arena
    values: Array  # a row of stateful feature values for each edge
    fired: Array  # and a row of sparse features, as places in the weights, padded with NONE

    @staticmethod
    def with_room(edges: int, values: int, fired: int = 0) -> "Forest":
        return Forest(
            Arena.of(NODE, edges),
            Arena.of(EDGE, edges),
            np.empty((edges, values)),
            np.empty((edges, fired), np.int32),
        )


@inline
def add_node(forest: Forest) -> int:
    index = claim(forest.nodes)
    node = forest.nodes.items[index]
    node.score, node.best_edge, node.last_edge = -np.inf, NONE, NONE
    return index


@inline
def best_score(forest: Forest, edge: Record) -> float:
    """The score of the best derivation that ends with an edge."""
    score = edge.score
    for tail in edge.tails:
        if tail != NONE:
            score += forest.nodes.items[tail].score
    return score


@inline
def add_edge(forest: Forest, head: int, edge: Record, values: Array) -> int:
    index = claim(forest.edges)
    node = forest.nodes.items[head]
    forest.edges.items[index] = edge
    forest.edges.items[index].previous, node.last_edge = node.last_edge, index
    for i in range(len(values)):
        forest.values[index, i] = values[i]
    score = best_score(forest, edge)
    if node.best_edge == NONE or score > node.score:
        node.score, node.best_edge = score, index
    return index
