"""From weights to the scores of a sentence's spans, and to its order."""

from typing import NamedTuple

import numpy as np

import reordermt._methods.btg.chart as charts
from reordermt._core.arrays import Array
from reordermt._core.jit import inline, kernel
from reordermt._methods.btg.chart import ROLES, Chart
from reordermt._methods.btg.features import (
    END,
    SIDES,
    START,
    WIDTH,
    Keys,
    Templates,
    read_edges,
    row_of_edge,
    row_of_span,
    templates_of,
)


class Desk(NamedTuple):
    """Room for one sentence."""

    keys: Keys
    chart: Chart
    edges: Array  # a row for each side and place between words
    row: Array
    pairs: Array  # a number for each word and later word
    counts: Array  # by span and role

    @staticmethod
    def with_room(templates: Templates, words: int) -> "Desk":
        chart = Chart.with_room(words)
        edges, row = (
            np.zeros((len(SIDES), words + 1, WIDTH), np.float32),
            np.zeros(WIDTH, np.float32),
        )
        pairs, counts = np.zeros((words, words)), np.zeros_like(chart.scores)
        return Desk(Keys.with_room(templates, words), chart, edges, row, pairs, counts)


@inline
def _score_edges(weights: Array, desk: Desk, words: int) -> None:
    for side in (START, END):
        first, stop = templates_of(desk.keys, side)
        for place in range(words + 1):
            for k in range(WIDTH):
                desk.edges[side, place, k] = 0
            for template in range(first, stop):
                row = row_of_edge(desk.keys, side, place, template, len(weights))
                for k in range(WIDTH):
                    desk.edges[side, place, k] += weights[row, k]


@inline
def score_spans(weights: Array, tokens: Array, desk: Desk) -> None:
    keys, total, words = desk.keys, desk.row, len(tokens)
    read_edges(keys, tokens)
    _score_edges(weights, desk, words)
    for start in range(words):
        for end in range(start + 1, words + 1):
            for k in range(WIDTH):
                total[k] = desk.edges[START, start, k] + desk.edges[END, end, k]
            for template in range(keys.templates.first_of_spans, keys.edges.shape[2]):
                row = row_of_span(keys, start, end, template, len(weights))
                for k in range(WIDTH):
                    total[k] += weights[row, k]
            for role in range(ROLES):
                desk.chart.scores[start, end, role] = total[role]


@kernel
def find_order(weights: Array, tokens: Array, desk: Desk, order: Array) -> None:
    """The tree with the fewest pairs in the wrong order, as far as the model can tell.

    Afterwards `desk.pairs` says by how much each swap is likelier than not.
    """
    chart, words = desk.chart, len(tokens)
    score_spans(weights, tokens, desk)
    charts.sum_trees(chart, words)
    charts.clear(desk.counts, words)
    charts.count_roles(chart, words, 1.0, desk.counts)
    charts.count_swaps(desk.counts, words, desk.pairs)
    for word in range(words):
        for later in range(word + 1, words):
            desk.pairs[word, later] = 2 * desk.pairs[word, later] - 1
    charts.clear(chart.scores, words)
    charts.reward_swaps(chart, words, desk.pairs, 1.0)
    charts.best_order(chart, words, order)
