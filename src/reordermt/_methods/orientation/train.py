"""Learning the orientations of spans from their context."""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import FAR, Alignment, Box, pair_box, widen
from reordermt._core.arrays import Array, Ragged
from reordermt._core.descent import climb, exp
from reordermt._core.jit import as_int, inline, kernel
from reordermt._corpus.reading import each_sentence
from reordermt._methods.orientation.context import (
    BLOCK,
    EDGES,
    END,
    LOGITS,
    LONGEST,
    START,
    TEMPLATES,
    Context,
    chance_of_block,
    feature_at,
    numbered,
    set_logprobs,
    sum_features,
)
from reordermt._stages._aligned import aligned_text
from reordermt._tables.orientation import (
    DIRECTIONS,
    ORIENTATIONS,
    in_monotone_frame,
    possible_orientations,
)
from reordermt.plugin import Job

_ROWS_PER_WORD, _MOST_ROWS = 2, 1 << 20  # of the hashed features, which have a power of two
_RATE, _FIRST_SQUARES = 0.04, 1.0
_HELD_BACK = 50  # one pair in so many, from the end, is measured before it is learnt from


class _Desk(NamedTuple):
    """Room for one sentence."""

    logits: Array  # by place and edge
    gradient: Array  # likewise
    of_lengths: Array  # the gradient, by length
    row: Array
    logprobs: Array
    loss: Array  # the sum, and the number of its terms


def context(job: Job) -> str:
    text = numbered(zip(*(each_sentence(job.path(n)) for n in ("source", "classes")), strict=True))
    model, loss = learn(text, aligned_text(job).bitext.alignment)
    model.save(job.output / "model")
    return f"a log loss of {loss:.3f} on pairs that it had not seen"


def learn(text: Ragged, alignment: Alignment) -> tuple[Context, float]:
    """One pass of AdaGrad over the blocks of every pair."""
    rows = min(1 << (_ROWS_PER_WORD * len(text.values)).bit_length(), _MOST_ROWS)
    shapes = (rows, len(EDGES), LOGITS), (LONGEST + 1, LOGITS)
    model = Context(*(np.zeros(shape, np.float32) for shape in shapes))
    squares = Context(*(np.full(shape, _FIRST_SQUARES, np.float32) for shape in shapes))
    places = (text.lengths().max(initial=0) + 1, len(EDGES), LOGITS)
    room = places, places, shapes[1], LOGITS, (DIRECTIONS, ORIENTATIONS)
    desk = _Desk._make([*(np.zeros(shape, np.float32) for shape in room), np.zeros(2)])
    random = np.random.default_rng(1)
    for pairs in np.split(np.arange(text.size), [text.size - text.size // _HELD_BACK]):
        desk.loss[:] = 0
        _learn_from(random.permutation(pairs), text, alignment, model, squares, desk)
    return model, desk.loss[0] / max(desk.loss[1], 1)


@inline
def _note(desk: _Desk, start: int, end: int, logit: int, error: float) -> None:
    desk.gradient[start, START, logit] += error
    desk.gradient[end, END, logit] += error
    desk.of_lengths[end - start, logit] += error


@inline
def _learn_block(alignment: Alignment, frame: Box, block: Box, desk: _Desk) -> None:
    start, end = block.source_start - frame.source_start, block.source_end - frame.source_start
    for direction in range(DIRECTIONS):
        found = in_monotone_frame(possible_orientations(alignment, frame, block, direction))
        desk.loss[0] -= desk.logprobs[direction, found]
        desk.loss[1] += 1
        for orientation in range(ORIENTATIONS):
            error = (orientation == found) - exp(desk.logprobs[direction, orientation])
            _note(desk, start, end, ORIENTATIONS * direction + orientation, error)


@inline
def _learn_spans(alignment: Alignment, frame: Box, of_lengths: Array, desk: _Desk) -> None:
    first = as_int(frame.source_start)
    for start in range(first, frame.source_end):
        low, high = as_int(FAR), 0
        for end in range(start + 1, min(start + LONGEST, frame.source_end) + 1):
            low, high = widen(alignment.source_reach, end - 1, end, low, high)
            if high == 0:
                continue
            logits = desk.logits[start - first, START], desk.logits[end - first, END]
            is_block = widen(alignment.target_reach, low, high, start, end) == (start, end)
            error = is_block - chance_of_block(logits[0], logits[1], of_lengths[end - start])
            _note(desk, start - first, end - first, BLOCK, error)
            if is_block:
                set_logprobs(logits[0], logits[1], of_lengths[end - start], desk.logprobs)
                _learn_block(alignment, frame, Box(start, end, low, high), desk)


@inline
def _update(tokens: Array, model: Context, squares: Context, desk: _Desk) -> None:
    for place in range(len(tokens) + 1):
        for template in range(TEMPLATES):
            row = feature_at(tokens, place, template, len(model.of_features))
            for edge in (START, END):
                for k in range(LOGITS):
                    desk.row[k] = desk.gradient[place, edge, k]
                own = model.of_features[row, edge], squares.of_features[row, edge]
                climb(own[0], own[1], desk.row, _RATE, 1.0)
        desk.gradient[place] = 0
    for length in range(LONGEST + 1):
        own = model.of_lengths[length], squares.of_lengths[length]
        climb(own[0], own[1], desk.of_lengths[length], _RATE, 1.0)


@kernel
def _learn_from(
    pairs: Array, text: Ragged, alignment: Alignment, model: Context, squares: Context, desk: _Desk
) -> None:
    for pair in pairs:
        tokens = text.values[text.offsets[pair] : text.offsets[pair + 1]]
        sum_features(model.of_features, tokens, desk.logits)
        _learn_spans(alignment, pair_box(alignment, pair), model.of_lengths, desk)
        _update(tokens, model, squares, desk)
