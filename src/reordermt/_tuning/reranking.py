"""What the decoder would choose under some weights, as far as the pool can tell."""

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.jit import inline, kernel
from reordermt._tuning.objective import evaluate
from reordermt._tuning.pool import Candidates


def rerank(candidates: Candidates, weights: Array) -> float:
    """The objective of each sentence's best translation. The first wins a tie."""
    totals = np.zeros(candidates.statistics.shape[1])
    return _rerank(candidates, weights, np.empty(np.diff(candidates.offsets).max()), totals)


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


@kernel
def _rerank(candidates: Candidates, weights: Array, room: Array, totals: Array) -> float:
    for sentence in range(len(candidates.offsets) - 1):
        first = candidates.offsets[sentence]
        scores = room[: candidates.offsets[sentence + 1] - first]
        model_scores(candidates, first, weights, scores)
        best, best_score = first, -np.inf
        for i in range(len(scores)):
            if scores[i] > best_score:
                best, best_score = first + i, scores[i]
        for k in range(len(totals)):
            totals[k] += candidates.statistics[candidates.outcome[best], k]
    return evaluate(candidates.objective, totals)
