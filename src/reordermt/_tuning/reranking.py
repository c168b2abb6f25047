"""What the decoder would choose under some weights, as far as the pool can tell."""

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.jit import inline, kernel
from reordermt._tuning.objective import evaluate
from reordermt._tuning.pool import Candidates


def rerank(candidates: Candidates, weights: Array) -> float:
    """The objective of each sentence's best translation."""
    totals = chosen_statistics(candidates, weights).sum(axis=0, dtype=np.float64)
    return evaluate(candidates.objective, totals)


def chosen_statistics(candidates: Candidates, weights: Array) -> Array:
    """A row for each sentence's best translation. The first wins a tie."""
    sizes = np.diff(candidates.offsets)
    outcomes = np.empty(len(sizes), np.int64)
    _choose(candidates, weights, np.empty(sizes.max()), outcomes)
    return candidates.statistics[outcomes]


@inline
def model_scores(candidates: Candidates, first: int, weights: Array, scores: Array) -> None:
    """Score translations from `first` on. Feature by feature, many are added at once."""
    fired = candidates.fired
    for i in range(len(scores)):
        score = 0.0
        for k in range(fired.offsets[first + i], fired.offsets[first + i + 1]):
            score += weights[fired.values[k]]
        scores[i] = score
    for feature in range(len(candidates.values)):
        weight, values = weights[feature], candidates.values[feature][first:]
        for i in range(len(scores)):
            scores[i] += weight * values[i]


@inline
def best_of(scores: Array) -> int:
    best, best_score = 0, -np.inf
    for i in range(len(scores)):
        if scores[i] > best_score:
            best, best_score = i, scores[i]
    return best


@kernel
def _choose(candidates: Candidates, weights: Array, room: Array, outcomes: Array) -> None:
    for sentence in range(len(candidates.offsets) - 1):
        first = candidates.offsets[sentence]
        scores = room[: candidates.offsets[sentence + 1] - first]
        model_scores(candidates, first, weights, scores)
        outcomes[sentence] = candidates.outcome[first + best_of(scores)]
