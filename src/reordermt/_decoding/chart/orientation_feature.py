"""Phrase orientation as a stateful feature of chart search (Huck et al. 2013, section 6).

A block is scored when a rule places it. If the rule has it at a boundary, its orientation hangs on
the rule's own, and so on upwards. The state therefore holds what each orientation of the top rule
would cost, for the whole chain of delayed blocks below it. Derivations recombine only if that is
equal, which keeps every derivation's score exact.
"""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment, Box, pair_box
from reordermt._core.arrays import NONE, Array, Ragged, Record, offsets_of, record
from reordermt._core.jit import as_int, inline, kernel
from reordermt._models.orientation import (
    DIRECTIONS,
    DISCONTINUOUS,
    ORIENTATIONS,
    in_monotone_frame,
    only,
    possible_orientations,
)
from reordermt._models.rules import Rules
from reordermt._models.symbols import MAX_GAPS, gap_number, is_gap

_BY_CLASS = ("f4", (DIRECTIONS, ORIENTATIONS))
STATE = record(
    kept=_BY_CLASS,  # log probabilities of the blocks that would share this orientation
    broken=_BY_CLASS,  # and of those that would turn discontinuous on the way down
)
_RULE = record(
    logprob=_BY_CLASS,
    probability=_BY_CLASS,
    possible=("i1", (MAX_GAPS, DIRECTIONS)),  # the set of orientations of each gap
    settled=("i1", (MAX_GAPS, DIRECTIONS)),  # its one member, or NONE if scoring is delayed
)


class Scorer(NamedTuple):
    directions: int  # 0 for none, 1 for left to right, 2 for both
    rules: Array  # one per option

    @staticmethod
    def off() -> "Scorer":
        return Scorer(0, np.empty(0, _RULE))

    @staticmethod
    def of(directions: int, rules: Rules, probabilities: Array) -> "Scorer":
        prepared = np.zeros(len(rules.kind), _RULE)
        # The initial and glue rules cost nothing themselves.
        probabilities = np.where(rules.place_sentence[:, None, None], 1, probabilities)
        prepared["logprob"] = np.log(probabilities)
        prepared["probability"] = probabilities / probabilities.sum(axis=-1, keepdims=True)
        source_offsets = offsets_of(rules.records["source_length"])
        alignment = Alignment.of(rules.links, source_offsets, rules.targets.offsets)
        _orient_gaps(alignment, rules.targets, rules.place_sentence, prepared)
        return Scorer(directions, prepared)


@kernel
def _orient_gaps(
    alignment: Alignment, targets: Ragged, place_sentence: Array, rules: Array
) -> None:
    for i in range(len(rules)):
        frame = pair_box(alignment, i)
        for position in range(frame.target_start, frame.target_end):
            if not is_gap(targets.values[position]):
                continue
            gap, source = gap_number(targets.values[position]), alignment.target_reach[position]
            block = Box(as_int(source.start), as_int(source.end), position, position + 1)
            for direction in range(DIRECTIONS):
                possible = possible_orientations(alignment, frame, block, direction)
                # A prefix of the sentence is monotone, so what it places need not wait.
                known = place_sentence[i] or possible & (possible - 1) == 0
                rules[i].possible[gap, direction] = possible
                rules[i].settled[gap, direction] = in_monotone_frame(possible) if known else NONE


@inline
def apply_rule(scorer: Scorer, edge: Record, states: Array, state: Record, values: Array) -> None:
    """Set the state after an edge, and the log probabilities that it settles, by class."""
    for direction in range(scorer.directions):
        rule, first = scorer.rules[edge.option], ORIENTATIONS * direction
        for orientation in range(ORIENTATIONS):
            state.kept[direction, orientation] = rule.logprob[direction, orientation]
            state.broken[direction, orientation] = 0
            values[first + orientation] = 0
        for gap in range(MAX_GAPS):
            if edge.tails[gap] == NONE:
                break
            block, settled = states[edge.tails[gap]].orientation, rule.settled[gap, direction]
            if settled == NONE:
                _delay(state, block, rule.possible[gap, direction], direction)
            else:
                values[first + settled] += block.kept[direction, settled]
                values[first + DISCONTINUOUS] += block.broken[direction, settled]


@inline
def _delay(state: Record, block: Record, possible: int, direction: int) -> None:
    for orientation in range(ORIENTATIONS):
        if possible & only(orientation):
            state.kept[direction, orientation] += block.kept[direction, orientation]
            state.broken[direction, orientation] += block.broken[direction, orientation]
        else:
            state.broken[direction, orientation] += block.kept[direction, DISCONTINUOUS]


@inline
def fractional_score(scorer: Scorer, edge: Record, state: Record, weights: Array) -> float:
    """A stand-in for the delayed scores (section 6.3): each class by the top rule's probability."""
    score = 0.0
    for direction in range(scorer.directions):
        rule, first = scorer.rules[edge.option], ORIENTATIONS * direction
        for orientation in range(ORIENTATIONS):
            score += rule.probability[direction, orientation] * (
                weights[first + orientation] * state.kept[direction, orientation]
                + weights[first + DISCONTINUOUS] * state.broken[direction, orientation]
            )
    return score
