"""The few dense dimensions in which MERT and the simplex method search."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._tuning.pool import Candidates

MAX_SPARSE_WEIGHTS = 150  # enough for pairs of a dozen labels
_ROUNDING = 1e-4  # values that are closer than this do not differ


class Subspace(NamedTuple):
    """The weights whose features ever differ within a sentence. No others can be tuned.

    The objective does not depend on the scale of a point. Restoring the scale of the original
    weights keeps the untuned ones in proportion.
    """

    candidates: Candidates  # with a dense row for each tuned weight, and no other feature
    original: Array
    tuned: Array  # places in the weights

    @staticmethod
    def of(candidates: Candidates, weights: Array) -> "Subspace":
        table, starts = _dense(candidates, len(weights)), candidates.offsets[:-1]
        spread = np.maximum.reduceat(table, starts, 1) - np.minimum.reduceat(table, starts, 1)
        tuned = np.flatnonzero(spread.max(axis=1) > _ROUNDING)
        nothing = Ragged(candidates.fired.values[:0], np.zeros_like(candidates.fired.offsets))
        return Subspace(candidates._replace(values=table[tuned], fired=nothing), weights, tuned)

    @property
    def start(self) -> Array:
        return self.original[self.tuned] / _scale(self.original[self.tuned])

    def weights_at(self, point: Array) -> Array:
        weights = self.original.copy()
        weights[self.tuned] = point * (_scale(self.original[self.tuned]) / _scale(point))
        return weights


def _scale(point: Array) -> float:
    return np.abs(point).sum() or 1.0


def _dense(candidates: Candidates, weights: int) -> Array:
    """A row for every weight, sparse or not."""
    table = np.zeros((weights, len(candidates.outcome)), np.float32)
    table[: len(candidates.values)] = candidates.values
    np.add.at(table, (candidates.fired.values, candidates.fired.row_of_value()), np.float32(1))
    return table
