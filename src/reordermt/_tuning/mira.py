"""Batch k-best MIRA (Cherry and Foster 2012)."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.jit import inline, kernel
from reordermt._tuning.bleu import REFERENCE_LENGTH, STATISTICS, bleu
from reordermt._tuning.pool import Candidates

_DECAY = 0.999  # of the background document, per sentence


class _Learner(NamedTuple):
    weights: Array
    weight_sum: Array  # over all steps, for averaging
    background: Array  # statistics of recent hopes, which give a sentence's BLEU its context
    scratch: Array
    max_step: float  # the paper's C


def mira(
    candidates: Candidates,
    weights: Array,
    random: np.random.Generator,
    threads: int,
    *,
    epochs: int,
    max_step: float,
) -> Array:
    """The averaged weights of the epoch with the best BLEU on the candidates."""
    del threads  # each step builds on the last
    learner = _Learner(
        weights.copy(), np.zeros_like(weights), np.ones(STATISTICS), np.empty(STATISTICS), max_step
    )
    sentences = len(candidates.offsets) - 1
    best, best_score = weights, -1.0
    for epoch in range(1, epochs + 1):
        _run_epoch(candidates, random.permutation(sentences), learner)
        average = learner.weight_sum / (epoch * sentences)
        score = corpus_bleu(candidates, average, learner.scratch)
        if score > best_score:
            best, best_score = average, score
    return best


@inline
def _model_score(values: Array, weights: Array) -> float:
    score = 0.0
    for i in range(len(weights)):
        score += weights[i] * values[i]
    return score


@inline
def _gain(learner: _Learner, statistics: Array) -> float:
    """A translation's BLEU within the background document, scaled by the document's length."""
    for i in range(STATISTICS):
        learner.scratch[i] = learner.background[i] + statistics[i]
    return bleu(learner.scratch) * learner.scratch[REFERENCE_LENGTH]


@inline
def _hope_and_fear(candidates: Candidates, sentence: int, learner: _Learner) -> tuple[int, int]:
    """The translations that the model likes and that are good, and that it likes and are bad."""
    hope = fear = candidates.offsets[sentence]
    hope_score = fear_score = -np.inf
    for i in range(candidates.offsets[sentence], candidates.offsets[sentence + 1]):
        score = _model_score(candidates.values[i], learner.weights)
        gain = _gain(learner, candidates.statistics[i])
        if score + gain > hope_score:
            hope, hope_score = i, score + gain
        if score - gain > fear_score:
            fear, fear_score = i, score - gain
    return hope, fear


@inline
def _separate(candidates: Candidates, hope: int, fear: int, learner: _Learner) -> None:
    """Move the weights towards scoring the hope above the fear by their difference in BLEU."""
    values, weights = candidates.values, learner.weights
    loss = _gain(learner, candidates.statistics[hope]) - _gain(learner, candidates.statistics[fear])
    loss -= _model_score(values[hope], weights) - _model_score(values[fear], weights)
    squared_distance = 0.0
    for i in range(len(weights)):
        difference = values[hope, i] - values[fear, i]
        squared_distance += difference * difference
    if loss > 0 and squared_distance > 0:
        step = min(learner.max_step, loss / squared_distance)
        for i in range(len(weights)):
            weights[i] += step * (values[hope, i] - values[fear, i])


@kernel
def _run_epoch(candidates: Candidates, order: Array, learner: _Learner) -> None:
    for sentence in order:
        hope, fear = _hope_and_fear(candidates, sentence, learner)
        if hope != fear:
            _separate(candidates, hope, fear, learner)
            for i in range(STATISTICS):
                learner.background[i] = (
                    _DECAY * learner.background[i] + candidates.statistics[hope, i]
                )
        for i in range(len(learner.weights)):
            learner.weight_sum[i] += learner.weights[i]


@kernel
def corpus_bleu(candidates: Candidates, weights: Array, totals: Array) -> float:
    """The BLEU of each sentence's best candidate. `totals` receives their statistics."""
    totals[:] = 0
    for sentence in range(len(candidates.offsets) - 1):
        best, best_score = candidates.offsets[sentence], -np.inf
        for i in range(candidates.offsets[sentence], candidates.offsets[sentence + 1]):
            score = _model_score(candidates.values[i], weights)
            if score > best_score:
                best, best_score = i, score
        for k in range(STATISTICS):
            totals[k] += candidates.statistics[best, k]
    return bleu(totals)
