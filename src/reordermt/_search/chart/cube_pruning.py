"""Cube pruning (Chiang 2007): score a hypergraph bottom-up, keeping the best of each cell.

A cube's sides are a group of options and, for each gap, the nodes that may fill it, all sorted best
first. A node may fill a gap if it has the category that the group wants there.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core import heap
from reordermt._core.arena import Arena, claim, clear, size
from reordermt._core.arrays import NONE, Array, Record, record
from reordermt._core.hashing import table_size
from reordermt._core.jit import as_int, inline, kernel
from reordermt._search.chart.parsing import Hypergraph
from reordermt._search.chart.scoring import (
    Outcomes,
    Scorer,
    States,
    copy_state,
    hash_state,
    same_state,
    score_edge,
)
from reordermt._search.forest import EDGE, Forest, add_edge, add_node, best_score
from reordermt._search.plugging import Widths
from reordermt._tables.rules import Rules
from reordermt._tables.symbols import MAX_GAPS

# A gap that wants ANY takes every node. A node that is ANY fills every gap, unless its cell has
# other categories too.
ANY = 0

# `moved` is the last gap whose node is not its best, or NONE.
_CANDIDATE = record(edge=EDGE, estimate="f8", group="i4", moved="i4")
_RANK = record(
    estimate="f8",  # of what the node has yet to be charged
    next="i4",  # the next best node of its cell
    next_alike="i4",  # and the next best with its category
)


class Groups(NamedTuple):
    """Options that share a source side and want the same categories."""

    first_group: Array  # a side's groups end where the next side's begin
    first_option: Array  # and so do a group's options
    wanted: Array  # by group and gap


class Categories(NamedTuple):
    """What options build and want."""

    names: list[str]
    heads: Array  # of each option
    groups: Groups

    @staticmethod
    def of_one_kind(rules: Rules, first_rule: Array) -> tuple[Rules, "Categories"]:
        wanted = np.full((len(first_rule) - 1, MAX_GAPS), ANY, np.int32)
        groups = Groups(np.arange(len(first_rule)), first_rule, wanted)
        return rules, Categories([""], np.full(len(rules.kind), ANY, np.int32), groups)


class Cubes(NamedTuple):
    graph: Hypergraph
    groups: Groups
    pop_limit: int
    best_node: Array  # by cell and wanted category; all NONE at first


class Chart(NamedTuple):
    forest: Forest
    states: States  # of the nodes
    ranks: Array


class Agenda(NamedTuple):
    """The work on one cell."""

    candidates: Arena
    outcomes: Outcomes
    entries: Array
    slots: Array  # a hash table from states to nodes


def make_room(room: int, pop_limit: int, widths: Widths) -> tuple[Chart, Agenda]:
    chart = Chart(
        Forest.with_room(room, widths.values, widths.fired),
        States.with_room(room, widths.state),
        np.empty(room, _RANK),
    )
    outcomes = Outcomes(
        States.with_room(room, widths.state),
        np.empty((room, widths.values)),
        np.empty((room, widths.fired), np.int32),
    )
    agenda = Agenda(
        Arena.of(_CANDIDATE, room),
        outcomes,
        np.empty(room, heap.ENTRY),
        np.empty(table_size(min(room, pop_limit)), np.int32),
    )
    return chart, agenda


@kernel
def fill_chart(cubes: Cubes, scorer: Scorer, chart: Chart, agenda: Agenda) -> None:
    clear(chart.forest.nodes)
    clear(chart.forest.edges)
    for cell in range(len(cubes.graph.cells)):
        first_node = size(chart.forest.nodes)
        _add_corners(cubes, chart, agenda.candidates, cubes.graph.cells[cell])
        _pop_best(cubes, scorer, chart, agenda, cell == len(cubes.graph.cells) - 1)
        _rank_nodes(chart, agenda, first_node, cubes.best_node[cell])


@inline
def _add_corners(cubes: Cubes, chart: Chart, candidates: Arena, cell: Record) -> None:
    """Start with the best point of each cube."""
    clear(candidates)
    groups = cubes.groups
    for match in cubes.graph.matches[cell.first_match : cell.end_match]:
        for group in range(groups.first_group[match.side], groups.first_group[match.side + 1]):
            first = _best_filler(cubes, chart, match.tails[0], groups.wanted[group, 0])
            if first == NONE and match.tails[0] != NONE:
                continue
            second = _best_filler(cubes, chart, match.tails[1], groups.wanted[group, 1])
            if second == NONE and match.tails[1] != NONE:
                continue
            corner = candidates.items[claim(candidates)]
            corner.group, corner.moved, edge = group, NONE, corner.edge
            edge.option, edge.tails[0], edge.tails[1] = groups.first_option[group], first, second
            edge.source_start, edge.source_end = cell.start, cell.end


@inline
def _best_filler(cubes: Cubes, chart: Chart, cell: int, wanted: int) -> int:
    if cell == NONE:
        return NONE
    best = as_int(cubes.best_node[cell, ANY])
    if wanted == ANY or best == NONE or chart.states.records[best].category == ANY:
        return best
    return as_int(cubes.best_node[cell, wanted])


@inline
def _pop_best(cubes: Cubes, scorer: Scorer, chart: Chart, agenda: Agenda, is_goal: bool) -> None:
    agenda.slots[:] = NONE
    forest, outcomes = chart.forest, agenda.outcomes
    top, scored, node = NONE, 0, NONE
    for _ in range(cubes.pop_limit):
        while scored < size(agenda.candidates):
            new = agenda.candidates.items[scored]
            new.estimate = score_edge(scorer, new.edge, chart.states, outcomes, scored)
            priority = best_score(forest, new.edge) + new.estimate
            top, scored = heap.push(agenda.entries, top, scored, priority), scored + 1
        if top == NONE:
            break
        best, top = top, heap.pop(agenda.entries, top)
        if node == NONE or not is_goal:  # nothing follows the goal, so there all states are equal
            node = _node_for(chart, agenda, best)
        edge = add_edge(forest, node, agenda.candidates.items[best].edge, outcomes.values[best])
        for i in range(outcomes.fired.shape[1]):
            forest.fired[edge, i] = outcomes.fired[best, i]
        _add_neighbours(cubes.groups, chart, agenda.candidates, agenda.candidates.items[best])


@inline
def _node_for(chart: Chart, agenda: Agenda, candidate: int) -> int:
    """Recombination: the cell's node with the candidate's state, made if there is none."""
    states, mask = agenda.outcomes.states, len(agenda.slots) - 1
    slot = hash_state(states, candidate) & mask
    while agenda.slots[slot] != NONE:
        if same_state(states, candidate, chart.states, agenda.slots[slot]):
            return as_int(agenda.slots[slot])
        slot = (slot + 1) & mask
    node = add_node(chart.forest)
    agenda.slots[slot] = node
    copy_state(states, candidate, chart.states, node)
    chart.ranks[node].estimate = agenda.candidates.items[candidate].estimate
    return node


@inline
def _add_neighbours(groups: Groups, chart: Chart, candidates: Arena, popped: Record) -> None:
    """Step along each side of the cube, but only while all later sides stand at their start.

    Each point is then reached from one neighbour alone, so none needs marking as seen.
    """
    for gap in range(MAX_GAPS - 1, -1, -1):
        if popped.edge.tails[gap] == NONE:
            continue
        rank = chart.ranks[popped.edge.tails[gap]]
        following = rank.next if groups.wanted[popped.group, gap] == ANY else rank.next_alike
        if following != NONE:
            neighbour = candidates.items[_copy(candidates, popped)]
            neighbour.edge.tails[gap], neighbour.moved = following, gap
        if popped.moved == gap:
            return
    if popped.edge.option + 1 < groups.first_option[popped.group + 1]:
        candidates.items[_copy(candidates, popped)].edge.option += 1


@inline
def _copy(candidates: Arena, candidate: Record) -> int:
    index = claim(candidates)
    candidates.items[index] = candidate
    return index


@inline
def _rank_nodes(chart: Chart, agenda: Agenda, first: int, best_node: Array) -> None:
    """Chain a cell's nodes, best first: all of them, and those of each category."""
    end, top = size(chart.forest.nodes), NONE
    for node in range(end - 1, first - 1, -1):  # nearly worst first, which makes popping cheap
        priority = chart.forest.nodes.items[node].score + chart.ranks[node].estimate
        top = heap.push(agenda.entries, top, node, priority)
    ranked = agenda.slots  # the cell is done with its hash table
    for place in range(end - first):
        ranked[place], top = top, heap.pop(agenda.entries, top)
    for place in range(end - first - 1, -1, -1):
        node = ranked[place]
        rank, category = chart.ranks[node], chart.states.records[node].category
        rank.next, rank.next_alike = best_node[ANY], best_node[category]
        best_node[ANY] = best_node[category] = node
