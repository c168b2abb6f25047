"""All bracketings of a sentence (Wu 1997), summed or searched exactly.

A node joins two neighbouring spans, straight or inverted. Its score is the sum of three: that of
the whole span, of the left part and of the right part, each in that role. So features are looked up
for each span and not for each node, and the cubic loop only adds.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, record
from reordermt._core.descent import exp, log
from reordermt._core.jit import inline

STRAIGHT, INVERTED = WAYS = range(2)
WHOLE, LEFT, RIGHT = 0, 2, 4  # roles; add the node's way to them
ROLES = 6
_NEGLIGIBLE = -14.0  # a log probability
_RARE = 1e-6
_NODE = record(split="i8", way="i8")


class Chart(NamedTuple):
    """Spans are indexed by their start and their end."""

    scores: Array  # by span and role
    inside: Array
    shares: Array  # for each node in the order of `sum_trees`, its probability given its span
    chances: Array  # that a span is in the tree
    best: Array  # the node of each span

    @staticmethod
    def with_room(words: int) -> "Chart":
        spans = words + 1, words + 1
        return Chart(
            np.zeros((*spans, ROLES)),
            np.zeros(spans),
            np.zeros(((words**3 - words) // 6, len(WAYS))),
            np.zeros(spans),
            np.zeros(spans, _NODE),
        )


@inline
def _node_score(chart: Chart, start: int, split: int, end: int, way: int) -> float:
    """With all that lies below it."""
    scores, below = chart.scores, chart.inside[start, split] + chart.inside[split, end]
    parts = scores[start, split, LEFT + way] + scores[split, end, RIGHT + way]
    return below + parts + scores[start, end, WHOLE + way]


@inline
def reward_swaps(chart: Chart, words: int, rewards: Array, weight: float) -> None:
    """Add `rewards[a, b]` to each tree that puts word b before the earlier word a.

    An inverted node swaps the pairs of its span, less those within either part.
    """
    within = chart.inside
    for end in range(1, words + 1):
        column = within[end - 1, end] = 0.0
        for start in range(end - 2, -1, -1):
            column += weight * rewards[start, end - 1]
            within[start, end] = pairs = within[start, end - 1] + column
            chart.scores[start, end, WHOLE + INVERTED] += pairs
            chart.scores[start, end, LEFT + INVERTED] -= pairs
            chart.scores[start, end, RIGHT + INVERTED] -= pairs


@inline
def sum_trees(chart: Chart, words: int) -> float:
    """The inside pass. Returns the log of the sum over all trees."""
    shares, node = chart.shares, 0
    for end in range(1, words + 1):
        chart.inside[end - 1, end] = 0
        for start in range(end - 2, -1, -1):
            first, most, total = node, -np.inf, 0.0
            for split in range(start + 1, end):
                for way in (STRAIGHT, INVERTED):
                    shares[node, way] = _node_score(chart, start, split, end, way)
                    most = max(most, shares[node, way])
                node += 1
            for own in range(first, node):
                for way in (STRAIGHT, INVERTED):
                    behind = shares[own, way] - most
                    shares[own, way] = exp(behind) if behind > _NEGLIGIBLE else 0.0
                    total += shares[own, way]
            scale = 1 / total
            for own in range(first, node):
                for way in (STRAIGHT, INVERTED):
                    shares[own, way] *= scale
            chart.inside[start, end] = most + log(total)
    return chart.inside[0, words]


@inline
def count_roles(chart: Chart, words: int, weight: float, counts: Array) -> None:
    """The outside pass, after `sum_trees`: add how likely each span is to have each role."""
    chances, node = chart.chances, (words**3 - words) // 6
    for start in range(words):
        for end in range(start + 1, words + 1):
            chances[start, end] = 0
    chances[0, words] = 1
    for end in range(words, 1, -1):
        for start in range(end - 1):
            node -= end - start - 1
            if chances[start, end] < _RARE:
                continue
            for split in range(start + 1, end):
                for way in (STRAIGHT, INVERTED):
                    chance = chances[start, end] * chart.shares[node + split - start - 1, way]
                    chances[start, split] += chance
                    chances[split, end] += chance
                    counts[start, end, WHOLE + way] += weight * chance
                    counts[start, split, LEFT + way] += weight * chance
                    counts[split, end, RIGHT + way] += weight * chance


@inline
def count_swaps(counts: Array, words: int, swaps: Array) -> None:
    """From the counts of roles to those of pairs of words: `reward_swaps` backwards."""
    for start in range(words - 1):
        row = 0.0
        for end in range(words, start + 1, -1):
            row += counts[start, end, WHOLE + INVERTED]
            row -= counts[start, end, LEFT + INVERTED] + counts[start, end, RIGHT + INVERTED]
            swaps[start, end - 1] = row + (swaps[start - 1, end - 1] if start else 0.0)


@inline
def clear(by_span: Array, words: int) -> None:
    for start in range(words):
        for end in range(start + 1, words + 1):
            for role in range(by_span.shape[2]):
                by_span[start, end, role] = 0


@inline
def best_order(chart: Chart, words: int, order: Array) -> None:
    """The order that the best tree gives. Of equal nodes, a straight one wins."""
    for end in range(1, words + 1):
        chart.inside[end - 1, end] = 0
        for start in range(end - 2, -1, -1):
            most = -np.inf
            for way in (STRAIGHT, INVERTED):
                for split in range(start + 1, end):
                    score = _node_score(chart, start, split, end, way)
                    if score > most:
                        most, best = score, chart.best[start, end]
                        best["split"], best["way"] = split, way
            chart.inside[start, end] = most
    for word in range(words):
        order[_place_of(chart, words, word)] = word


@inline
def _place_of(chart: Chart, words: int, word: int) -> int:
    """Walk down to a word, and count the words that come out before it."""
    start, end, place = 0, words, 0
    while end - start > 1:
        split, way = chart.best[start, end]["split"], chart.best[start, end]["way"]
        if word < split:
            place, end = place + (end - split) * (way == INVERTED), split
        else:
            place, start = place + (split - start) * (way == STRAIGHT), split
    return place
