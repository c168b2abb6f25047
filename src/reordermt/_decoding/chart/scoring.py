"""All features of chart search as one scorer. Cube pruning knows no feature but through this."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Record, record
from reordermt._core.jit import inline
from reordermt._decoding.chart import lm_feature, orientation_feature

# Every field is a multiple of four bytes, so that states can be hashed and compared as int32s.
STATE = record(lm=lm_feature.STATE, orientation=orientation_feature.STATE)
_LM, _ORIENTATION = 0, 1  # where each feature's values begin


class States(NamedTuple):
    """Two views of the same memory."""

    records: Array
    raw: Array

    @staticmethod
    def with_room(states: int) -> "States":
        records = np.zeros(states, STATE)
        return States(records, records.view(np.int32).reshape(states, -1))


class Scorer(NamedTuple):
    option_scores: Array  # the stateless features, already weighted and summed
    weights: Array  # of the stateful features
    lm: lm_feature.Scorer
    orientation: orientation_feature.Scorer


@inline
def state_width(scorer: Scorer) -> int:
    """How much of a raw state is in use."""
    return _FULL_WIDTH if scorer.orientation.directions else _LM_WIDTH


_FULL_WIDTH, _LM_WIDTH = STATE.itemsize // 4, lm_feature.STATE.itemsize // 4


@inline
def score_edge(scorer: Scorer, edge: Record, states: Array, state: Record, values: Array) -> float:
    """Set an edge's score, its stateful feature values, and the state after it.

    Returns an estimate of the score that the state has yet to receive.
    """
    values[_LM] = lm_feature.apply_rule(scorer.lm, edge, states, state.lm)
    orientation_feature.apply_rule(
        scorer.orientation, edge, states, state.orientation, values[_ORIENTATION:]
    )
    score = scorer.option_scores[edge.option]
    for i in range(len(values)):
        score += scorer.weights[i] * values[i]
    edge.score = score
    return orientation_feature.fractional_score(
        scorer.orientation, edge, state.orientation, scorer.weights[_ORIENTATION:]
    )
