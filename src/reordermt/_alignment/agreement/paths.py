"""The chance of each link in one direction, over all paths of origins (Vogel et al. 1996).

A word without an origin leaves the path where it was.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core import lanes
from reordermt._core.arrays import Array
from reordermt._core.jit import inline
from reordermt._core.lanes import LANES

ALONE = 0  # the column of words without an origin. It is the start's, which is no word's origin
_LEAST = np.float32(1e-12)  # smaller numbers would lead to ones that processors are slow with


class Trellis(NamedTuple):
    """Of one sentence pair. The first four are by generated word and place."""

    emissions: Array
    links: Array  # their chances
    reached: Array  # before each word, and after the last
    entering: Array  # the chance of the word and all later ones, on jumping to a place
    chances: Array  # of jumps, by their two places
    back: Array
    support: Array
    scales: Array  # by word: what keeps `reached` summing to 1
    onward: Array  # by place: the chance of all later words
    jumping: Array  # the part of that which begins with a jump

    @staticmethod
    def with_room(words: int) -> "Trellis":
        tables = (np.zeros((words + 2, words + 2 + LANES), np.float32) for _ in range(7))
        return Trellis(*tables, *np.zeros((3, words + 2 + LANES), np.float32))


@inline
def _mix_rows(rows: Array, factors: Array, count: int, mixed: Array, width: int) -> None:
    """It may write beyond the `width`."""
    for first in range(0, width, LANES):
        total = lanes.spread(np.float32(0))
        for row in range(count):
            part = lanes.times(lanes.spread(factors[row]), lanes.load(rows[row], first))
            total = lanes.add(total, part)
        lanes.store(mixed, first, total)


@inline
def weigh_without_order(own: Trellis, places: int, words: int) -> None:
    """IBM model 1."""
    for word in range(words):
        total = np.float32(0)
        for place in range(places):
            total += own.emissions[word, place]
        scale = np.float32(1) / total
        for place in range(places):
            own.links[word, place] = own.emissions[word, place] * scale


@inline
def weigh_paths(own: Trellis, places: int, words: int) -> None:
    """Set `links` and `support`. The end of the sentence is the place after the last."""
    _go_forward(own, places, words)
    total = np.float32(0)
    for place in range(places):
        total += own.reached[words, place] * own.chances[place, places]
    for place in range(places):
        own.onward[place] = own.chances[place, places] / total
    for word in range(words - 1, -1, -1):
        _step_back(own, places, word)
    for place in range(places):
        _mix_rows(own.entering, own.reached[:, place], words, own.support[place], places)
        own.support[place, places] = own.reached[words, place] / total


@inline
def _go_forward(own: Trellis, places: int, words: int) -> None:
    """It leaves in `links` the chance of arriving at each place."""
    own.reached[0, :places], own.reached[0, 0] = 0, 1
    for word in range(words):
        before, arriving, after = own.reached[word], own.links[word], own.reached[word + 1]
        emissions, total = own.emissions[word], np.float32(0)
        _mix_rows(own.chances, before, places, arriving, places)
        for place in range(places):
            after[place] = arriving[place] * emissions[place] + before[place] * emissions[ALONE]
            total += after[place]
        own.scales[word] = scale = np.float32(1) / total
        for place in range(places):
            after[place] = max(after[place] * scale, _LEAST)


@inline
def _step_back(own: Trellis, places: int, word: int) -> None:
    emissions, links, entering = own.emissions[word], own.links[word], own.entering[word]
    scale, linked = own.scales[word], np.float32(0)
    for place in range(places):
        entering[place] = own.onward[place] * scale * emissions[place]
        links[place] *= entering[place]
        linked += links[place]
    links[ALONE] = max(np.float32(1) - linked, np.float32(0))
    _mix_rows(own.back, entering, places, own.jumping, places)
    staying = scale * emissions[ALONE]
    for place in range(places):
        own.onward[place] = max(own.onward[place] * staying + own.jumping[place], _LEAST)
