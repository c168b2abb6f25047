"""Orientation by a block's source context. It is settled as that by its rule is, in `score`."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reordermt._core.arrays import Array, record
from reordermt._core.descent import exp
from reordermt._core.jit import inline
from reordermt._methods.orientation.context import (
    BLOCK,
    END,
    LONGEST,
    START,
    Context,
    chance_of_block,
    set_logprobs,
)
from reordermt._methods.orientation.score import OF_GAPS, STATE, pending, place_blocks, with_gaps
from reordermt._syntax.tagging import load_tagger
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS
from reordermt.plugin import Feature, Rules, SearchFeature, Use

_RULE = record(**OF_GAPS)


class _Tables(NamedTuple):
    rules: Array
    of_lengths: Array


def orientation_in_context(folder: Path, tagger_folder: Path) -> SearchFeature:
    model, tagger = Context.load(folder), load_tagger(tagger_folder)
    assert tagger is not None

    def tables(rules: Rules) -> _Tables:
        return _Tables(with_gaps(rules, _RULE), model.of_lengths)

    def at_words(words: Sequence[str]) -> Array:
        return model.at_words(words, tagger.tag([words])[0])

    features = [Feature("orientation_context", (0.1,) * BLOCK), Feature("no_block", (-0.1,))]
    return SearchFeature(features, tables, _apply, STATE, at_words)


@inline
def _apply(tables: _Tables, use: Use) -> float:
    rule, guess = tables.rules[use.rule], 0.0
    if rule.place_sentence:
        for direction in range(DIRECTIONS):
            place_blocks(rule, use, direction)
        return guess
    start, end = use.source[use.start, START], use.source[use.end - 1, END]
    length, kept = tables.of_lengths[min(use.end - use.start, LONGEST)], use.state.kept
    set_logprobs(start, end, length, kept)
    use.values[BLOCK] = 1 - chance_of_block(start, end, length)
    for direction in range(DIRECTIONS):
        chances = exp(kept[direction, 0]), exp(kept[direction, 1]), exp(kept[direction, 2])
        place_blocks(rule, use, direction)
        for orientation in range(ORIENTATIONS):
            guess += chances[orientation] * pending(use, direction, orientation)
    return guess
