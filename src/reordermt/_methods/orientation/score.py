"""Phrase orientation as a stateful feature of chart search (Huck et al. 2013, section 6).

A block is scored when a rule places it. If the rule has it at a boundary, its orientation hangs on
the rule's own, and so on upwards. The state therefore holds what each orientation of the top rule
would cost, for the whole chain of delayed blocks below it. Derivations recombine only if that is
equal, which keeps every derivation's score exact.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment, Box, pair_box
from reordermt._core.arrays import NONE, Array, Ragged, Record, offsets_of, record
from reordermt._core.jit import as_int, inline, kernel
from reordermt._search.features import Placement
from reordermt._tables.orientation import (
    DIRECTIONS,
    DISCONTINUOUS,
    ORIENTATIONS,
    in_monotone_frame,
    only,
    over_classes,
    possible_orientations,
    smooth,
)
from reordermt._tables.rules import Kind
from reordermt._tables.symbols import MAX_GAPS, gap_number, is_gap
from reordermt.plugin import Feature, Rules, SearchFeature, Use, child, gap_count

_BY_CLASS = ("f4", (DIRECTIONS, ORIENTATIONS))
STATE = record(
    kept=_BY_CLASS,  # log probabilities of the blocks that would share this orientation
    # And of those that would turn discontinuous on the way down, which none does if this one is.
    broken=("f4", (DIRECTIONS, DISCONTINUOUS)),
)
OF_GAPS = {
    "possible": ("i1", (MAX_GAPS, DIRECTIONS)),  # the set of orientations of each gap
    "settled": ("i1", (MAX_GAPS, DIRECTIONS)),  # its one member, or NONE if scoring is delayed
    "place_sentence": "?",
}
_RULE = record(logprob=_BY_CLASS, probability=_BY_CLASS, **OF_GAPS)


class _Tables(NamedTuple):
    directions: int  # 1 for left to right, 2 for both
    rules: Array


def phrase_orientation(feature: Feature, prior: Array, sigma: float) -> SearchFeature:
    """`feature` has three values a direction, left to right first."""
    own = len(feature.initial) // ORIENTATIONS, prior, sigma
    tables, hints = partial(_tables, *own), partial(_expected_values, *own)
    return SearchFeature([feature], tables, _apply, STATE, describe=_describe, hints=hints)


def _probabilities(prior: Array, sigma: float, rules: Rules) -> Array:
    probabilities = smooth(rules.orientation_counts, prior, sigma)
    # The initial, glue and swap rules cost nothing themselves.
    probabilities[rules.place_sentence | (rules.kind == Kind.SWAP)] = 1
    return probabilities


def _expected_values(directions: int, prior: Array, sigma: float, rules: Rules) -> Array:
    """What a rule's own block will cost, before it is known where it goes."""
    probabilities = _probabilities(prior, sigma, rules)[:, :directions]
    expected = probabilities / over_classes(probabilities) * np.log(probabilities)
    return expected.reshape(len(expected), directions * ORIENTATIONS).T


def _tables(directions: int, prior: Array, sigma: float, rules: Rules) -> _Tables:
    probabilities, prepared = _probabilities(prior, sigma, rules), with_gaps(rules, _RULE)
    prepared["logprob"] = np.log(probabilities)
    prepared["probability"] = probabilities / over_classes(probabilities)
    return _Tables(directions, prepared)


def with_gaps(rules: Rules, fields: np.dtype[Any]) -> Array:
    """A record for each rule, in which the fields `OF_GAPS` are set."""
    prepared, place_sentence = np.zeros(len(rules.kind), fields), rules.place_sentence
    source_offsets = offsets_of(rules.records["source_length"])
    alignment = Alignment.of(rules.links, source_offsets, rules.targets.offsets)
    _orient_gaps(alignment, rules.targets, place_sentence, prepared)
    prepared["place_sentence"] = place_sentence
    return prepared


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
def _apply(tables: _Tables, use: Use) -> float:
    rule, guess = tables.rules[use.rule], 0.0
    for direction in range(tables.directions):
        for orientation in range(ORIENTATIONS):
            use.state.kept[direction, orientation] = rule.logprob[direction, orientation]
        place_blocks(rule, use, direction)
        for orientation in range(ORIENTATIONS):
            guess += rule.probability[direction, orientation] * pending(use, direction, orientation)
    return guess


@inline
def place_blocks(gaps: Record, use: Use, direction: int) -> None:
    """Score the blocks that a rule settles, and add the others to its own in the state."""
    first = ORIENTATIONS * direction
    for gap in range(gap_count(use)):
        block, settled = child(use, gap), gaps.settled[gap, direction]
        if settled == NONE:
            _delay(use.state, block, gaps.possible[gap, direction], direction)
        else:
            use.values[first + settled] += block.kept[direction, settled]
            use.values[first + DISCONTINUOUS] += _broken(block, direction, settled)


@inline
def _broken(state: Record, direction: int, orientation: int) -> float:
    return 0.0 if orientation == DISCONTINUOUS else np.float64(state.broken[direction, orientation])


@inline
def _delay(state: Record, block: Record, possible: int, direction: int) -> None:
    state.kept[direction, DISCONTINUOUS] += block.kept[direction, DISCONTINUOUS]  # always possible
    for orientation in range(DISCONTINUOUS):
        if possible & only(orientation):
            state.kept[direction, orientation] += block.kept[direction, orientation]
            state.broken[direction, orientation] += block.broken[direction, orientation]
        else:
            state.broken[direction, orientation] += block.kept[direction, DISCONTINUOUS]


@inline
def pending(use: Use, direction: int, orientation: int) -> float:
    """What the delayed blocks would score. Pruning sees its expectation (section 6.3)."""
    first, state = ORIENTATIONS * direction, use.state
    kept = use.weights[first + orientation] * state.kept[direction, orientation]
    return kept + use.weights[first + DISCONTINUOUS] * _broken(state, direction, orientation)


def _describe(tables: _Tables, steps: Sequence[Placement]) -> list[str]:
    """Each block's orientation, such as `M`, or `M/D` for both directions. Settled from the top."""
    found: list[list[int]] = []
    for step in steps:
        found.append([])
        if tables.rules["place_sentence"][step.option]:
            continue
        parent = tables.rules[steps[step.parent].option]
        for direction in range(tables.directions):
            orientation = parent["settled"][step.gap, direction]
            if orientation == NONE:
                above = found[step.parent][direction]
                shared = parent["possible"][step.gap, direction] & only(above)
                orientation = above if shared else DISCONTINUOUS
            found[-1].append(int(orientation))
    return ["/".join("MSD"[orientation] for orientation in both) for both in found]
