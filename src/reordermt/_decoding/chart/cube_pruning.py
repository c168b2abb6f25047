"""Cube pruning (Chiang 2007): score a hypergraph bottom-up, keeping the best of each cell.

Each match is a cube whose sides are its options and the nodes of its tails, all sorted best first.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core import heap
from reordermt._core.arena import Arena, claim, clear, size
from reordermt._core.arrays import NONE, Array, Record, record
from reordermt._core.hashing import equal, hash_of, table_size
from reordermt._core.jit import as_int, inline, kernel
from reordermt._decoding.chart.parsing import Hypergraph
from reordermt._decoding.chart.scoring import Scorer, States, score_edge, state_width
from reordermt._decoding.forest import EDGE, Forest, add_edge, add_node, best_score
from reordermt._models.symbols import MAX_GAPS

_CANDIDATE = record(edge=EDGE, estimate="f8", match="i4", ranks=("i4", MAX_GAPS))


class Cubes(NamedTuple):
    graph: Hypergraph  # each match's `side` is a group of options
    first_option: Array  # a group's options end where the next group's begin
    pop_limit: int


class Chart(NamedTuple):
    forest: Forest
    states: States  # of the nodes
    estimates: Array  # of what each node has yet to be charged
    ranked: Array  # each cell's range of nodes, best first
    first_node: Array  # a cell's nodes end where the next cell's begin


class Agenda(NamedTuple):
    """The work on one cell."""

    candidates: Arena
    states: States
    values: Array
    entries: Array
    slots: Array  # a hash table from states to nodes


def make_room(room: int, pop_limit: int, values: int) -> tuple[Chart, Agenda]:
    chart = Chart(
        Forest.with_room(room, values),
        States.with_room(room),
        np.empty(room),
        np.empty(room, np.int32),
        np.empty(room + 2, np.int32),  # every cell has a node
    )
    agenda = Agenda(
        Arena.of(_CANDIDATE, room),
        States.with_room(room),
        np.empty((room, values)),
        np.empty(room, heap.ENTRY),
        np.empty(table_size(min(room, pop_limit)), np.int32),
    )
    return chart, agenda


@kernel
def fill_chart(cubes: Cubes, scorer: Scorer, chart: Chart, agenda: Agenda) -> None:
    clear(chart.forest.nodes)
    clear(chart.forest.edges)
    chart.first_node[0] = 0
    for cell in range(len(cubes.graph.cells)):
        _fill_cell(cubes, scorer, chart, agenda, cell)
        chart.first_node[cell + 1] = size(chart.forest.nodes)
        _rank_nodes(chart, agenda.entries, cell)


@inline
def _fill_cell(cubes: Cubes, scorer: Scorer, chart: Chart, agenda: Agenda, index: int) -> None:
    cell, is_goal = cubes.graph.cells[index], index == len(cubes.graph.cells) - 1
    clear(agenda.candidates)
    agenda.slots[:] = NONE
    for match in range(cell.first_match, cell.end_match):
        corner = agenda.candidates.items[claim(agenda.candidates)]
        corner.match, corner.ranks[0], corner.ranks[1] = match, 0, 0
        corner.edge.option = cubes.first_option[cubes.graph.matches[match].side]
        corner.edge.source_start, corner.edge.source_end = cell.start, cell.end
    top, scored = NONE, 0
    for _ in range(cubes.pop_limit):
        while scored < size(agenda.candidates):
            priority = _score(cubes, scorer, chart, agenda, scored)
            top, scored = heap.push(agenda.entries, top, scored, priority), scored + 1
        if top == NONE:
            break
        best, top = top, heap.pop(agenda.entries, top)
        # Nothing follows the goal, so there all states are equal.
        node = _node_for(chart, agenda, best, 0 if is_goal else state_width(scorer))
        add_edge(chart.forest, node, agenda.candidates.items[best].edge, agenda.values[best])
        _add_neighbours(cubes, chart, agenda.candidates, agenda.candidates.items[best])


@inline
def _score(cubes: Cubes, scorer: Scorer, chart: Chart, agenda: Agenda, index: int) -> float:
    candidate = agenda.candidates.items[index]
    edge, cells = candidate.edge, cubes.graph.matches[candidate.match].tails
    for gap in range(MAX_GAPS):
        edge.tails[gap] = NONE
        if cells[gap] != NONE:
            edge.tails[gap] = chart.ranked[chart.first_node[cells[gap]] + candidate.ranks[gap]]
    state, values = agenda.states.records[index], agenda.values[index]
    candidate.estimate = score_edge(scorer, edge, chart.states.records, state, values)
    return best_score(chart.forest, edge) + candidate.estimate


@inline
def _node_for(chart: Chart, agenda: Agenda, candidate: int, width: int) -> int:
    """Recombination: the cell's node with the candidate's state, made if there is none."""
    state, mask = agenda.states.raw[candidate][:width], len(agenda.slots) - 1
    slot = hash_of(state) & mask
    while agenda.slots[slot] != NONE:
        if equal(state, chart.states.raw[agenda.slots[slot]][:width]):
            return as_int(agenda.slots[slot])
        slot = (slot + 1) & mask
    node = add_node(chart.forest)
    agenda.slots[slot] = node
    chart.states.records[node] = agenda.states.records[candidate]
    chart.estimates[node] = agenda.candidates.items[candidate].estimate
    return node


@inline
def _add_neighbours(cubes: Cubes, chart: Chart, candidates: Arena, popped: Record) -> None:
    """Step along each side of the cube, but only while all later sides stand at their start.

    Each point is then reached from one neighbour alone, so none needs marking as seen.
    """
    match = cubes.graph.matches[popped.match]
    for gap in range(MAX_GAPS - 1, -1, -1):
        cell = match.tails[gap]
        if cell == NONE:
            continue
        if popped.ranks[gap] + 1 < chart.first_node[cell + 1] - chart.first_node[cell]:
            candidates.items[_copy(candidates, popped)].ranks[gap] += 1
        if popped.ranks[gap] > 0:
            return
    if popped.edge.option + 1 < cubes.first_option[match.side + 1]:
        candidates.items[_copy(candidates, popped)].edge.option += 1


@inline
def _copy(candidates: Arena, candidate: Record) -> int:
    index = claim(candidates)
    candidates.items[index] = candidate
    return index


@inline
def _rank_nodes(chart: Chart, entries: Array, cell: int) -> None:
    first, end = chart.first_node[cell], chart.first_node[cell + 1]
    top = NONE
    for node in range(end - 1, first - 1, -1):  # nearly worst first, which makes popping cheap
        top = heap.push(
            entries, top, node, chart.forest.nodes.items[node].score + chart.estimates[node]
        )
    for place in range(first, end):
        chart.ranked[place], top = top, heap.pop(entries, top)
