"""Regularising sparse weights, as strongly as suits sentences that they were not fitted to."""

from collections.abc import Callable

import numpy as np

from reordermt._core.arrays import Array
from reordermt._tuning.objective import evaluate
from reordermt._tuning.pool import Candidates
from reordermt._tuning.region import Region
from reordermt._tuning.reranking import chosen_statistics

DEVIATIONS = (0.0, 0.1, 0.3, 1.0)  # of the prior; a tie goes to the earlier one
_FOLDS = 2


def without_sparse(region: Region) -> Region:
    """Sparse weights start from 0 in every round, or they would remember the held-out part."""
    centre = region.centre.copy()
    centre[region.dense :] = 0
    return region._replace(centre=centre)


def best_deviation(
    candidates: Candidates, region: Region, fit: Callable[[Candidates, Region], Array]
) -> float:
    """By cross-validation: each part of the sentences is scored with weights from the others."""
    fold_of = np.arange(len(candidates.offsets) - 1) % _FOLDS
    if len(fold_of) < _FOLDS:
        return DEVIATIONS[0]
    totals = np.zeros((len(DEVIATIONS), candidates.statistics.shape[1]))
    for fold in range(_FOLDS):
        others = candidates.take(np.flatnonzero(fold_of != fold))
        for own, deviation in zip(totals, DEVIATIONS, strict=True):
            weights = fit(others, region._replace(sparse_deviation=deviation))
            own += chosen_statistics(candidates, weights)[fold_of == fold].sum(0, np.float64)
    scores = [evaluate(candidates.objective, own) for own in totals]
    return DEVIATIONS[int(np.argmax(scores))]
