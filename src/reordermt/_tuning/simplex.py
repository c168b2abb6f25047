"""The downhill simplex method (Nelder and Mead 1965) on n-best lists."""

from itertools import count

import numpy as np

from reordermt._core.arrays import Array
from reordermt._tuning.pool import Candidates
from reordermt._tuning.region import RADIUS, Region, norm
from reordermt._tuning.reranking import rerank
from reordermt._tuning.subspace import Subspace

_EDGE = 0.25  # of a new simplex, in the region's units
_EVALUATIONS = 20  # at most, for each weight in each run
_MIN_GAIN = 1e-4  # a run ends when all corners score within this, where BLEU is at most 1
# The objective is flat in places, and scipy leaves ties to a sort that differs between processors.
_TIE_BREAK = 1e-13


def simplex(
    candidates: Candidates,
    region: Region,
    random: np.random.Generator,
    threads: int,
    *,
    restarts: int,
) -> Array:
    """The region's best weights on the candidates.

    A simplex collapses on a plateau, so each restart builds a new one on the best point so far.
    """
    del threads  # each step builds on the last
    space = Subspace.of(candidates, region)
    point = space.start
    for _ in range(1 + restarts if len(point) else 0):
        point = _descend(space, _simplex_at(point, random))
    return space.weights_at(point)


def _simplex_at(point: Array, random: np.random.Generator) -> Array:
    """The point, and a step of random size and sign from it along each axis."""
    steps = random.uniform(0.5, 1.5, len(point)) * random.choice([-1, 1], len(point))
    return np.vstack([point, point + np.diag(steps * _EDGE)])


def _inside(point: Array, centre: Array) -> Array:
    """The region's nearest point."""
    return centre + (point - centre) * (RADIUS / max(norm(point - centre), RADIUS))


def _descend(space: Subspace, corners: Array) -> Array:
    from scipy.optimize import minimize  # slow to import, and the other optimisers do without

    calls, centre = count(), space.start

    def loss(point: Array) -> float:
        return _TIE_BREAK * next(calls) - rerank(space.candidates, _inside(point, centre))

    options = {
        "initial_simplex": corners,
        "maxfev": _EVALUATIONS * len(corners),
        "fatol": _MIN_GAIN,
        "xatol": np.inf,
    }
    return _inside(minimize(loss, corners[0], method="Nelder-Mead", options=options).x, centre)
