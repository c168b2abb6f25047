"""Learning which trees undo the crossing links, with the trees as hidden variables.

A tree explains a sentence's links the better, the fewer of them still cross. Each step moves the
model towards its own trees as weighed by that, so links that no tree can untangle count too.
"""

import math

import numpy as np

import reordermt._methods.btg.chart as charts
from reordermt._alignment.goals import goals_of
from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline, kernel
from reordermt._methods.btg.chart import ROLES
from reordermt._methods.btg.features import (
    END,
    START,
    WIDTH,
    Templates,
    row_of_edge,
    row_of_span,
    templates_of,
)
from reordermt._methods.btg.parser import MOST_WORDS, Parser
from reordermt._methods.btg.scoring import Desk, score_spans

_ROWS_PER_WORD, _MOST_ROWS = 32, 1 << 22  # of the table, which has a power of two
_SHARPNESS = 1.5  # the log odds that a pair of links lends to the trees that agree with it
# An edge's features are shared by all of its spans, so they take smaller steps.
_RATE_OF_EDGES, _RATE_OF_SPANS = 0.007, 0.028
_FIRST_SQUARES = 0.1
_SLIGHT = 0.003  # a span with no larger gradient changes no weight of its own
_ENOUGH_STEPS, _MOST_EPOCHS = 30_000, 4


def learn(text: Ragged, links: Ragged, epochs: int | None, seed: int) -> Parser:
    templates, goals = Templates.standard(), goals_of(links, text.offsets).values
    usable = np.flatnonzero((text.lengths() > 1) & (text.lengths() <= MOST_WORDS))
    rows = min(1 << (_ROWS_PER_WORD * len(text.values)).bit_length(), _MOST_ROWS)
    # A row's summed squared gradients follow its weights, in the same cache line.
    table = np.zeros((rows, 2 * WIDTH), np.float32)
    chance, desk = np.random.default_rng(seed), Desk.with_room(templates, MOST_WORDS)
    for _ in range(epochs or min(math.ceil(_ENOUGH_STEPS / max(len(usable), 1)), _MOST_EPOCHS)):
        _run_epoch(table, text, goals, chance.permutation(usable), desk)
    return Parser(templates, table[:, :WIDTH].copy())


@inline
def _reward_links(goals: Array, rewards: Array) -> None:
    """1 for each swap that the links call for, and -1 for each that they speak against."""
    for word in range(len(goals)):
        for later in range(word + 1, len(goals)):
            ahead = goals[word] - goals[later]  # not a number if either has no link
            rewards[word, later] = (ahead > 0) - (ahead < 0)


@inline
def _step(table: Array, row: int, gradient: Array, rate: float) -> None:
    """AdaGrad (Duchi et al. 2011)."""
    size, first_squares = np.float32(rate), np.float32(_FIRST_SQUARES)
    for k in range(WIDTH):
        table[row, WIDTH + k] += gradient[k] * gradient[k]
        table[row, k] += size * gradient[k] / np.sqrt(table[row, WIDTH + k] + first_squares)


@inline
def _update(table: Array, desk: Desk, words: int) -> None:
    keys, gradient, rows = desk.keys, desk.row, len(table)
    desk.edges[:, : words + 1] = 0
    gradient[:] = 0
    for start in range(words):
        for end in range(start + 1, words + 1):
            for role in range(ROLES):
                gradient[role] = desk.counts[start, end, role]
            largest = np.float32(0)
            for k in range(WIDTH):
                desk.edges[START, start, k] += gradient[k]
                desk.edges[END, end, k] += gradient[k]
                largest = max(largest, abs(gradient[k]))
            if largest > _SLIGHT:
                for template in range(keys.templates.first_of_spans, keys.edges.shape[2]):
                    row = row_of_span(keys, start, end, template, rows)
                    _step(table, row, gradient, _RATE_OF_SPANS)
    for side in (START, END):
        first, stop = templates_of(keys, side)
        for place in range(words + 1):
            for template in range(first, stop):
                row = row_of_edge(keys, side, place, template, rows)
                _step(table, row, desk.edges[side, place], _RATE_OF_EDGES)


@kernel
def _run_epoch(table: Array, text: Ragged, goals: Array, chosen: Array, desk: Desk) -> None:
    chart = desk.chart
    for sentence in chosen:
        first, end = text.offsets[sentence], text.offsets[sentence + 1]
        words = end - first
        score_spans(table, text.values[first:end], desk)
        charts.clear(desk.counts, words)
        charts.sum_trees(chart, words)
        charts.count_roles(chart, words, -1.0, desk.counts)
        _reward_links(goals[first:end], desk.pairs)
        charts.reward_swaps(chart, words, desk.pairs, _SHARPNESS)
        charts.sum_trees(chart, words)
        charts.count_roles(chart, words, 1.0, desk.counts)
        _update(table, desk, words)
