"""Lexicalised reordering in stack search: each phrase is monotone, swapped or discontinuous.

An orientation is scored twice: by the new phrase, looking back, and by the phrase before it,
looking ahead. Hierarchical models (Galley and Manning 2008) compare a phrase with the largest block
that ends the translation so far, which a shift-reduce stack holds.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, Record, record
from reordermt._core.hashing import mix
from reordermt._core.interner import Interner
from reordermt._core.jit import as_int, inline
from reordermt._search.stack.coverage import Coverage, is_covered
from reordermt._tables.orientation import DIRECTIONS, DISCONTINUOUS, MONOTONE, ORIENTATIONS, SWAP

BACK, AHEAD = range(DIRECTIONS)
VALUES = DIRECTIONS * ORIENTATIONS
# The top of the shift-reduce stack. `below` is the hypothesis whose top block is the next one down.
BLOCK = record(hash="i8", start="i4", end="i4", below="i4")


class Scorer(NamedTuple):
    logprobs: Array  # by option, model, direction and orientation
    hierarchical: Array  # whether each model is
    any_hierarchical: bool
    outlook: Array  # a number that options share if they score the next phrase alike

    @staticmethod
    def of(logprobs: Array, hierarchical: list[bool]) -> "Scorer":
        ahead = logprobs[:, :, AHEAD].reshape(len(logprobs), ORIENTATIONS * len(hierarchical))
        outlook = Interner().add(Ragged.of_matrix(np.ascontiguousarray(ahead).view(np.int32)))
        return Scorer(logprobs, np.array(hierarchical, bool), any(hierarchical), outlook)


@inline
def _against(before_start: int, before_end: int, start: int, end: int) -> int:
    if start == before_end:
        return MONOTONE
    return SWAP if end == before_start else DISCONTINUOUS


@inline
def orientations(hierarchical: bool, last: Record, start: int, end: int) -> tuple[int, int]:
    """A span's orientation after a hypothesis, as the span sees it and as the last phrase does."""
    if not hierarchical:
        adjacent = _against(last.start, last.end, start, end)
        return adjacent, adjacent
    # The block to come is not known, but one could still grow from the span to the last phrase.
    coverage, ahead = Coverage(as_int(last.first_gap), last.ahead), DISCONTINUOUS
    if start >= last.end and not is_covered(coverage, last.end):
        ahead = MONOTONE
    elif end <= last.start and not is_covered(coverage, last.start - 1):
        ahead = SWAP
    return _against(last.block.start, last.block.end, start, end), ahead


@inline
def score(scorer: Scorer, weights: Array, last: Record, option: int, start: int, end: int) -> float:
    total = 0.0
    for model in range(len(scorer.hierarchical)):
        back, ahead = orientations(scorer.hierarchical[model], last, start, end)
        first = VALUES * model
        total += weights[first + back] * scorer.logprobs[option, model, BACK, back]
        total += (
            weights[first + ORIENTATIONS + ahead]
            * scorer.logprobs[last.option, model, AHEAD, ahead]
        )
    return total


@inline
def apply_option(scorer: Scorer, hypotheses: Array, before: int, new: Record, values: Array) -> int:
    """Set the feature values of a step, and return a hash of what later steps depend on."""
    if len(scorer.hierarchical) == 0:
        return 0
    last = hypotheses[before]
    for i in range(len(values)):
        values[i] = 0
    for model in range(len(scorer.hierarchical)):
        back, ahead = orientations(scorer.hierarchical[model], last, new.start, new.end)
        first = VALUES * model
        values[first + back] = scorer.logprobs[new.option, model, BACK, back]
        values[first + ORIENTATIONS + ahead] = scorer.logprobs[last.option, model, AHEAD, ahead]
    state = mix(new.start, as_int(scorer.outlook[new.option]) << 32)
    if scorer.any_hierarchical:
        _shift_and_reduce(hypotheses, before, new)
        state = mix(state, new.block.hash)
    return state


@inline
def _shift_and_reduce(hypotheses: Array, below: int, new: Record) -> None:
    start, end = new.start, new.end
    while True:
        top = hypotheses[below].block
        if top.below == NONE or (top.end != start and top.start != end):
            break  # the empty hypothesis stays at the bottom
        start, end, below = min(start, top.start), max(end, top.end), as_int(top.below)
    new.block.start, new.block.end, new.block.below = start, end, below
    new.block.hash = mix(mix(hypotheses[below].block.hash, start), end)
