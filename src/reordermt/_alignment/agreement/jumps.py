"""How far the next word's origin is from the last one's. That depends on the word there (He 2007).

Place 0 is before a sentence, so a word's place is its position plus one.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.jit import as_int, inline

_FAR = 1 << 20
_WIDTHS = (-_FAR, -11, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 7, 12, _FAR)  # each kind's least
_KINDS = len(_WIDTHS) - 1
_OWN_PRIOR = 3.0  # jumps of a kind that a word must show to differ much from the others


class Jumps(NamedTuple):
    """By the word that is jumped from, and the kind of width. The last word is the start."""

    weights: Array
    made: Array  # the expected number of jumps
    offered: Array  # and that number, had the weight been 1
    widths: Array

    @staticmethod
    def even(words: int) -> "Jumps":
        shape, widths = (words + 1, _KINDS), np.array(_WIDTHS)
        return Jumps(np.ones(shape, np.float32), np.zeros(shape), np.zeros(shape), widths)

    def learn(self, by_word: bool) -> None:
        """A step towards the likeliest weights (Hunter 2004). It clears the counts."""
        made, offered = (own.cumsum(axis=0)[-1] + 1 for own in (self.made, self.offered))
        usual = made / offered
        own = (self.made + _OWN_PRIOR) / (usual * self.offered + _OWN_PRIOR)
        self.weights[:] = usual * own if by_word else usual
        self.made[:] = self.offered[:] = 0


@inline
def _row_of(jumps: Jumps, given: Array, place: int) -> int:
    return as_int(given[place - 1]) if place else len(jumps.weights) - 1


@inline
def _ends_of(jumps: Jumps, kind: int, start: int, words: int) -> tuple[np.uint64, np.uint64]:
    """The range of places that a kind of jump leads to."""
    first, stop = start + jumps.widths[kind], start + jumps.widths[kind + 1]
    return np.uint64(max(1, min(first, words + 2))), np.uint64(max(1, min(stop, words + 2)))


@inline
def lay_out(jumps: Jumps, given: Array, chances: Array, back: Array) -> None:
    """Set the chance of a jump by its two places, and `back` by the same in reverse."""
    for start in range(len(given) + 1):
        weights, total = jumps.weights[_row_of(jumps, given, start)], np.float32(0)
        for kind in range(_KINDS):
            first, stop = _ends_of(jumps, kind, start, len(given))
            for end in range(first, stop):
                chances[start, end] = weights[kind]
            total += np.float32(stop - first) * weights[kind]
        scale = np.float32(1) / total
        for end in range(1, len(given) + 2):
            chances[start, end] *= scale
            back[end, start] = chances[start, end]


@inline
def count(jumps: Jumps, given: Array, chances: Array, support: Array) -> None:
    """A jump's expected number is its chance times its `support`."""
    for start in range(len(given) + 1):
        row, made, weight = _row_of(jumps, given, start), 0.0, 0.0
        for kind in range(_KINDS):
            (first, stop), own = _ends_of(jumps, kind, start, len(given)), np.float32(0)
            for end in range(first, stop):
                own += chances[start, end] * support[start, end]
            jumps.made[row, kind] += own
            made, weight = made + float(own), weight + (stop - first) * jumps.weights[row, kind]
        for kind in range(_KINDS):
            first, stop = _ends_of(jumps, kind, start, len(given))
            jumps.offered[row, kind] += (stop - first) * (made / weight)
