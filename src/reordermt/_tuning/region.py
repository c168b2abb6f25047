"""The weights around a point that its n-best lists can speak for.

Distances are on a scale where every feature varies alike and the point has length 1. So they
depend neither on a feature's units nor on the size of the weights.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._search.nbest import Nbest

RADIUS = 0.7  # of an optimiser's step
_PROBE_RADII = 0.2, 1.0  # of the nearest probe and the farthest
_LEAST_SPREAD = 0.25  # as a share of the mean, or the weight of a rare feature could go anywhere


def spreads_of(lists: Sequence[Nbest]) -> Array:
    """The standard deviation of each dense feature within a sentence's list."""
    return np.sqrt(np.mean([nbest.values.var(axis=0) for nbest in lists], axis=0))


def norm(vector: Array) -> float:
    """Not numpy's, whose last digits differ between machines."""
    return math.sqrt(math.fsum(vector * vector))


class Region(NamedTuple):
    centre: Array  # all weights
    spreads: Array  # of the dense features
    sparse_deviation: float = 1.0  # of the prior on sparse weights; 0 keeps them where they are

    @property
    def dense(self) -> int:
        return len(self.spreads)

    def size_of(self, weights: Array) -> float:
        return norm(weights[: self.dense] * self.spreads) or 1.0

    @property
    def units(self) -> Array:
        """For each weight, the change that is a distance of 1."""
        typical = self.spreads.mean() or 1.0
        units = np.full(len(self.centre), self.sparse_deviation / typical)
        units[: self.dense] = 1 / np.maximum(self.spreads, _LEAST_SPREAD * typical)
        return self.size_of(self.centre) * units

    def probes(self, count: int, random: np.random.Generator) -> Array:
        """Shifts of the dense weights, a row each: in random directions, and in their opposites."""
        pairs, (nearest, farthest) = count // 2, _PROBE_RADII
        shifts = random.uniform(-1, 1, (pairs, self.dense))
        for shift, radius in zip(shifts, np.linspace(nearest, farthest, pairs), strict=True):
            shift *= radius / norm(shift) * self.units[: self.dense]
        return np.vstack([shifts, -shifts])

    def halfway(self, weights: Array) -> Array:
        """From the centre to some weights, at their size."""
        return (weights + self.centre * (self.size_of(weights) / self.size_of(self.centre))) / 2
