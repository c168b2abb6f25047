"""Stack search (Koehn 2004) with cube pruning. Stack n holds hypotheses that cover n words.

A stack is filled best first from one agenda. For each phrase length, a cursor walks down the stack
that is so many words shorter. When the cursor comes to the top, its hypothesis puts a move on the
agenda for each span in reach. When a move comes to the top, it is scored in full and goes on to
its span's next option. So hypotheses that are too poor to matter cost nothing.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core import heap
from reordermt._core.arena import Arena, claim, clear, size
from reordermt._core.arrays import NONE, Array, Record, record
from reordermt._core.hashing import table_size
from reordermt._core.jit import as_int, inline, kernel
from reordermt._lm.joints import no_joints
from reordermt._search.forest import EDGE, Forest, add_edge, add_node
from reordermt._search.stack import plugged
from reordermt._search.stack.coverage import (
    Coverage,
    JumpLimits,
    cover,
    distance_ahead,
    gap_end,
    is_in_reach,
    jumps_needed,
    next_gap,
)
from reordermt._search.stack.scoring import (
    DISTORTION,
    EMPTY_OPTION,
    HYPOTHESIS,
    Scorer,
    States,
    estimate_step,
    score_step,
    start_states,
)

# A hypothesis and a span to translate next. `future` and `promise` are those of the result.
_MOVE = record(future="f8", promise="f8", node="i4", start="i4", end="i4", option="i4", stop="i4")
# `regret` is the least that a phrase of the cursor's length loses against the future score.
_CURSOR = record(regret="f8", place="i4")


class Space(NamedTuple):
    """What may be done with one sentence."""

    groups: Array  # the group of options by start and length, or NONE
    first_option: Array  # a group's options end where the next group's begin
    limits: JumpLimits
    pop_limit: int


class Stacks(NamedTuple):
    forest: Forest
    states: States
    ranked: Array  # each stack's range of nodes, best first
    first_node: Array  # a stack's nodes end where the next stack's begin
    future: Array  # the best estimate for the words of a span, by start and end


class Agenda(NamedTuple):
    """The work on one stack. Its first items are the cursors, by length; the others are moves."""

    cursors: Array
    moves: Arena
    entries: Array
    slots: Array  # a hash table from states to nodes
    edge: Array  # the one that is being scored,
    values: Array  # and its values


def make_room(
    room: int, pop_limit: int, scorer: Scorer, plugs: plugged.Scorer, words: int
) -> tuple[Stacks, Agenda]:
    values, models = len(scorer.weights), scorer.ngrams.used
    contexts = np.empty((room + 1, models), np.int32)
    states = States(np.zeros(room + 1, HYPOTHESIS), contexts, no_joints(models), plugs)
    stacks = Stacks(
        Forest.with_room(room, values),
        states,
        np.empty(room, np.int32),
        np.empty(words + 2, np.int32),
        np.empty((words + 1, words + 1)),
    )
    agenda = Agenda(
        np.empty(words + 1, _CURSOR),
        Arena.of(_MOVE, room + words + 1),
        np.empty(room + words + 1, heap.ENTRY),
        np.empty(table_size(min(room, pop_limit)), np.int32),
        np.empty(1, EDGE),
        np.empty(values),
    )
    return stacks, agenda


@kernel
def fill_stacks(space: Space, scorer: Scorer, stacks: Stacks, agenda: Agenda) -> None:
    _estimate_future(space, scorer, stacks.future, agenda.cursors)
    _add_empty_hypothesis(space, scorer, stacks, agenda)
    for covered in range(1, len(space.groups) + 1):
        _fill_stack(space, scorer, stacks, agenda, covered)
        stacks.first_node[covered + 1] = size(stacks.forest.nodes)
        _rank_nodes(stacks, agenda.entries, covered)


@inline
def _best_estimate(space: Space, scorer: Scorer, start: int, length: int) -> float:
    group = space.groups[start, length]
    return -np.inf if group == NONE else scorer.estimates[space.first_option[group]]


@inline
def _estimate_future(space: Space, scorer: Scorer, future: Array, cursors: Array) -> None:
    words, lengths = space.groups.shape
    for length in range(1, lengths):
        cursors[length].regret = np.inf
    future[words, words] = 0
    for start in range(words - 1, -1, -1):
        future[start, start] = 0
        for end in range(start + 1, words + 1):
            future[start, end] = -np.inf
        for length in range(1, min(lengths, words - start + 1)):
            first = _best_estimate(space, scorer, start, length)
            for end in range(start + length, words + 1):
                future[start, end] = max(future[start, end], first + future[start + length, end])
            regret = future[start, start + length] - first
            cursors[length].regret = min(cursors[length].regret, regret)


@inline
def _add_empty_hypothesis(space: Space, scorer: Scorer, stacks: Stacks, agenda: Agenda) -> None:
    clear(stacks.forest.nodes)
    clear(stacks.forest.edges)
    start_states(scorer, stacks.states)
    empty, edge = stacks.states.hypotheses[0], agenda.edge[0]
    empty.future = empty.promise = stacks.future[0, len(space.groups)]
    edge.score, edge.option, edge.source_start, edge.source_end = 0, EMPTY_OPTION, 0, 0
    edge.tails[0] = edge.tails[1] = NONE
    agenda.values[:] = 0
    add_edge(stacks.forest, add_node(stacks.forest), edge, agenda.values)
    stacks.ranked[0], stacks.first_node[0], stacks.first_node[1] = 0, 0, 1


@inline
def _fill_stack(space: Space, scorer: Scorer, stacks: Stacks, agenda: Agenda, covered: int) -> None:
    lengths = min(space.groups.shape[1], covered + 1)
    agenda.moves.used[0], agenda.slots[:] = lengths, NONE
    top, pops = NONE, 0
    for length in range(1, lengths):
        agenda.cursors[length].place = stacks.first_node[covered - length]
        top = _push_cursor(stacks, agenda, top, length, covered)
    while top != NONE and pops < space.pop_limit:
        item, top = top, heap.pop(agenda.entries, top)
        unranked = size(agenda.moves)
        if item < lengths:
            cursor = agenda.cursors[item]
            _add_moves(space, scorer, stacks, agenda, stacks.ranked[cursor.place], item, covered)
            cursor.place += 1
            top = _push_cursor(stacks, agenda, top, item, covered)
            for added in range(unranked, size(agenda.moves)):
                top = _push_move(scorer, stacks, agenda, top, added)
            continue
        move, pops = agenda.moves.items[item], pops + 1
        _make_move(space, scorer, stacks, agenda, move, covered == len(space.groups))
        move.option += 1
        if move.option < move.stop:
            top = _push_move(scorer, stacks, agenda, top, item)


@inline
def _outlook(stacks: Stacks, node: int) -> float:
    return stacks.forest.nodes.items[node].score + stacks.states.hypotheses[node].promise


@inline
def _push_cursor(stacks: Stacks, agenda: Agenda, top: int, length: int, covered: int) -> int:
    cursor = agenda.cursors[length]
    if cursor.place == stacks.first_node[covered - length + 1] or cursor.regret == np.inf:
        return top
    bound = _outlook(stacks, stacks.ranked[cursor.place]) - cursor.regret
    return heap.push(agenda.entries, top, length, bound)


@inline
def _push_move(scorer: Scorer, stacks: Stacks, agenda: Agenda, top: int, item: int) -> int:
    move = agenda.moves.items[item]
    last = stacks.states.hypotheses[move.node]
    step = estimate_step(scorer, last, move.option, move.start, move.end)
    priority = stacks.forest.nodes.items[move.node].score + step + move.promise
    return heap.push(agenda.entries, top, item, priority)


@inline
def _coverage_of(hypothesis: Record) -> Coverage:
    return Coverage(as_int(hypothesis.first_gap), hypothesis.ahead)


@inline
def _add_moves(
    space: Space,
    scorer: Scorer,
    stacks: Stacks,
    agenda: Agenda,
    node: int,
    length: int,
    covered: int,
) -> None:
    """A move for each span of this length that a hypothesis may translate next."""
    last, future, words = stacks.states.hypotheses[node], stacks.future, len(space.groups)
    coverage = _coverage_of(last)
    gap, furthest = coverage.first_gap, coverage.first_gap + max(0, space.limits.distance - length)
    while gap <= furthest and gap < words:
        stop = gap_end(coverage, gap, words)
        for start in range(gap, min(stop - length, furthest) + 1):
            group, end = space.groups[start, length], start + length
            if group == NONE or not _is_allowed(space, last, start, end):
                continue
            move = agenda.moves.items[claim(agenda.moves)]
            move.node, move.start, move.end = node, start, end
            move.option, move.stop = space.first_option[group], space.first_option[group + 1]
            move.future = last.future - future[gap, stop] + future[gap, start] + future[end, stop]
            distance = distance_ahead(cover(coverage, start, end), end, covered)
            move.promise = move.future - scorer.weights[DISTORTION] * distance * (covered < words)
        gap = next_gap(coverage, stop)


@inline
def _is_allowed(space: Space, last: Record, start: int, end: int) -> bool:
    """Whether a span is within the limits, and leaves a way to finish within them."""
    limits, coverage = space.limits, _coverage_of(last)
    if not is_in_reach(limits, coverage, as_int(last.end), start, end):
        return False
    if limits.jumps == 0:
        return True
    needed = jumps_needed(limits, cover(coverage, start, end), end, len(space.groups))
    return last.jumps + (start != last.end) + needed <= limits.jumps


@inline
def _make_move(
    space: Space, scorer: Scorer, stacks: Stacks, agenda: Agenda, move: Record, is_last: bool
) -> None:
    free = size(stacks.forest.nodes)
    last, new = stacks.states.hypotheses[move.node], stacks.states.hypotheses[free]
    new.first_gap, new.ahead = cover(_coverage_of(last), as_int(move.start), as_int(move.end))
    new.start, new.end, new.option = move.start, move.end, move.option
    new.future, new.promise = move.future, move.promise
    new.jumps = last.jumps + (move.start != last.end and space.limits.jumps > 0)
    edge = agenda.edge[0]
    edge.score = score_step(scorer, stacks.states, as_int(move.node), free, is_last, agenda.values)
    edge.option, edge.tails[0] = move.option, move.node
    edge.source_start, edge.source_end = move.start, move.end
    add_edge(stacks.forest, _node_for(stacks, agenda.slots, new.state), edge, agenda.values)


@inline
def _node_for(stacks: Stacks, slots: Array, state: int) -> int:
    """Recombination: the stack's node with this state. If there is none, the next free one."""
    slot = state & (len(slots) - 1)
    while slots[slot] != NONE:
        if stacks.states.hypotheses[slots[slot]].state == state:
            return as_int(slots[slot])
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = node = add_node(stacks.forest)
    return node


@inline
def _rank_nodes(stacks: Stacks, entries: Array, stack: int) -> None:
    first, end = stacks.first_node[stack], stacks.first_node[stack + 1]
    top = NONE
    for node in range(end - 1, first - 1, -1):
        top = heap.push(entries, top, node - first, _outlook(stacks, node))
    for place in range(first, end):
        stacks.ranked[place], top = first + top, heap.pop(entries, top)
