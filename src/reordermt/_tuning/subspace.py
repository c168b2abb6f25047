"""The few dense dimensions in which MERT and the simplex method search."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._tuning.pool import Candidates
from reordermt._tuning.region import Region

MAX_SPARSE_WEIGHTS = 150  # enough for pairs of a dozen labels
_ROUNDING = 1e-4  # values that are closer than this do not differ


class Subspace(NamedTuple):
    """The weights whose features ever differ within a sentence. No others can be tuned.

    A point has a coordinate for each, in the region's units.
    """

    candidates: Candidates  # with a dense row for each coordinate, and no other feature
    original: Array
    tuned: Array  # places in the weights
    units: Array  # of those

    @staticmethod
    def of(candidates: Candidates, region: Region) -> "Subspace":
        table, starts = _dense(candidates, len(region.centre)), candidates.offsets[:-1]
        spread = np.maximum.reduceat(table, starts, 1) - np.minimum.reduceat(table, starts, 1)
        tuned = np.flatnonzero((spread.max(axis=1) > _ROUNDING) & (region.units > 0))
        units, table = region.units[tuned], table[tuned]
        table *= units[:, None].astype(np.float32)
        nothing = Ragged(candidates.fired.values[:0], np.zeros_like(candidates.fired.offsets))
        return Subspace(
            candidates._replace(values=table, fired=nothing), region.centre, tuned, units
        )

    @property
    def start(self) -> Array:
        return self.original[self.tuned] / self.units

    def weights_at(self, point: Array) -> Array:
        weights = self.original.copy()
        weights[self.tuned] = point * self.units
        return weights


def _dense(candidates: Candidates, weights: int) -> Array:
    """A row for every weight, sparse or not."""
    table = np.zeros((weights, len(candidates.outcome)), np.float32)
    table[: len(candidates.values)] = candidates.values
    np.add.at(table, (candidates.fired.values, candidates.fired.row_of_value()), np.float32(1))
    return table
