"""The best derivation of a forest under each of many other weights, in one pass over its edges.

The k best translations of a long sentence differ in a word or two. These differ throughout.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arena import Arena, NoRoomError, claim, size
from reordermt._core.arrays import NONE, Array
from reordermt._core.jit import inline
from reordermt._search.forest import Forest, Options
from reordermt._tables.symbols import MAX_GAPS

_EDGES_PER_ROW = 4  # few nodes lead to the goal


class Probes(NamedTuple):
    """Other weights, and room to search under them. Tables have a column for each."""

    shifts: Array  # from the weights of the search: a row per dense weight
    row_of_node: Array  # in the next two tables; NONE if the node does not lead to the goal
    scores: Array
    best_edges: Array
    edge_scores: Array

    @staticmethod
    def with_room(edges: int, shifts: Array) -> "Probes":
        """`shifts` has a row for each probe."""
        shape = edges // _EDGES_PER_ROW, len(shifts)
        tables = np.empty(shape), np.empty(shape, np.int32), np.empty(len(shifts))
        return Probes(np.ascontiguousarray(shifts.T), np.empty(edges, np.int32), *tables)


@inline
def find_best_edges(forest: Forest, options: Options, probes: Probes) -> None:
    """Viterbi's algorithm."""
    _number_useful_nodes(forest, probes)
    for node in range(size(forest.nodes)):
        row, edge = probes.row_of_node[node], forest.nodes.items[node].last_edge
        if row == NONE:
            continue
        scores, best_edges = probes.scores[row], probes.best_edges[row]
        for probe in range(len(scores)):
            scores[probe], best_edges[probe] = -np.inf, edge
        while edge != NONE:
            _score_edge(forest, options, edge, probes)
            for probe in range(len(scores)):
                if probes.edge_scores[probe] > scores[probe]:
                    scores[probe], best_edges[probe] = probes.edge_scores[probe], edge
            edge = forest.edges.items[edge].previous


@inline
def derive(forest: Forest, probes: Probes, probe: int, derivations: Arena) -> int:
    """Add a probe's best derivation, from the top down. Its score is under the search's weights."""
    top = waiting = claim(derivations)
    derivations.items[top].node, derivations.items[top].score = size(forest.nodes) - 1, 0.0
    while waiting < size(derivations):
        derivation = derivations.items[waiting]
        derivation.edge = probes.best_edges[probes.row_of_node[derivation.node], probe]
        edge = forest.edges.items[derivation.edge]
        derivations.items[top].score += edge.score
        for gap in range(MAX_GAPS):
            if edge.tails[gap] != NONE:
                derivation.children[gap] = claim(derivations)
                derivations.items[derivation.children[gap]].node = edge.tails[gap]
        waiting += 1
    return top


@inline
def _number_useful_nodes(forest: Forest, probes: Probes) -> None:
    goal, rows = size(forest.nodes) - 1, 1
    for node in range(goal):
        probes.row_of_node[node] = NONE
    probes.row_of_node[goal] = 0
    for node in range(goal, -1, -1):
        edge = forest.nodes.items[node].last_edge
        while edge != NONE and probes.row_of_node[node] != NONE:
            for tail in forest.edges.items[edge].tails:
                if tail != NONE and probes.row_of_node[tail] == NONE:
                    probes.row_of_node[tail], rows = rows, rows + 1
            edge = forest.edges.items[edge].previous
    if rows > len(probes.scores):
        raise NoRoomError


@inline
def _score_edge(forest: Forest, options: Options, index: int, probes: Probes) -> None:
    """The score of the best derivation that ends with an edge, under each probe."""
    edge, scores = forest.edges.items[index], probes.edge_scores
    for probe in range(len(scores)):
        scores[probe] = edge.score
    for tail in edge.tails:
        if tail != NONE:
            _add(scores, 1.0, probes.scores[probes.row_of_node[tail]])
    stateless = options.values.shape[1]
    for i in range(stateless):
        _add(scores, np.float64(options.values[edge.option, i]), probes.shifts[i])
    for i in range(forest.values.shape[1]):
        _add(scores, forest.values[index, i], probes.shifts[stateless + i])


@inline
def _add(totals: Array, factor: float, values: Array) -> None:
    if factor != 0:
        for i in range(len(totals)):
            totals[i] += factor * values[i]
