"""Batch k-best MIRA (Cherry and Foster 2012)."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.jit import as_int, inline, kernel
from reordermt._tuning.bleu import REFERENCE_LENGTH
from reordermt._tuning.objective import evaluate
from reordermt._tuning.pool import Candidates
from reordermt._tuning.region import Region
from reordermt._tuning.reranking import best_of, model_scores, rerank

_DECAY = 0.999  # of the background document, per sentence


class _Learner(NamedTuple):
    weights: Array
    # Each change times the number of steps that went without it. The mean of the weights over all
    # steps follows from this, so a step need not touch a weight that it does not change.
    missed: Array
    # Statistics of recent best translations, which give a sentence's score its context (Chiang
    # 2012). Those of hopes would hide that the best are too short.
    background: Array
    max_step: float  # the paper's C
    sparse_variance: float  # of the prior on sparse weights, where that on dense ones is 1


class _Scratch(NamedTuple):
    scores: Array  # of one sentence's translations
    gains: Array  # by outcome
    totals: Array
    difference: Array  # the hope's features less the fear's; all 0 between steps


def mira(
    candidates: Candidates,
    region: Region,
    random: np.random.Generator,
    threads: int,
    *,
    epochs: int,
    max_step: float,
) -> Array:
    """The averaged weights of the epoch with the best score on the candidates."""
    del threads  # each step builds on the last
    sizes, (outcomes, width) = np.diff(candidates.offsets), candidates.statistics.shape
    weights, limits = region.centre, (float(max_step), region.sparse_deviation**2)
    learner = _Learner(weights.copy(), np.zeros_like(weights), np.ones(width), *limits)
    scratch = _Scratch(*map(np.zeros, (sizes.max(), outcomes, width, len(weights))))
    best, best_score = weights, -1.0
    for steps in range(0, epochs * len(sizes), len(sizes)):
        _run_epoch(candidates, random.permutation(len(sizes)), steps, learner, scratch)
        average = learner.weights - learner.missed / (steps + len(sizes))
        score = rerank(candidates, average)
        if score > best_score:
            best, best_score = average, score
    return best


@inline
def _find_gains(
    candidates: Candidates, sentence: int, background: Array, scratch: _Scratch
) -> None:
    """Each outcome's objective within the background document, scaled by the document's length."""
    totals, offsets = scratch.totals, candidates.outcome_offsets
    for outcome in range(offsets[sentence], offsets[sentence + 1]):
        for k in range(len(totals)):
            totals[k] = background[k] + candidates.statistics[outcome, k]
        scratch.gains[outcome] = evaluate(candidates.objective, totals) * totals[REFERENCE_LENGTH]


@inline
def _hope_and_fear(scores: Array, outcomes: Array, gains: Array) -> tuple[int, int]:
    """The translations that the model likes and that are good, and that it likes and are bad."""
    hope = fear = 0
    hope_score = fear_score = -np.inf
    for i in range(len(scores)):
        gain = gains[outcomes[i]]
        if scores[i] + gain > hope_score:
            hope, hope_score = i, scores[i] + gain
        if scores[i] - gain > fear_score:
            fear, fear_score = i, scores[i] - gain
    return hope, fear


@inline
def _subtract(values: Array, hope: int, fear: int, difference: Array) -> float:
    """Set the dense part of the difference, and return its squared length."""
    squared_length = 0.0
    for feature in range(len(values)):
        difference[feature] = values[feature, hope] - values[feature, fear]
        squared_length += difference[feature] * difference[feature]
    return squared_length


@inline
def _add_firings(places: Array, sign: float, difference: Array) -> float:
    """Add to the sparse part of the difference, and return how much its squared length grows."""
    growth = 0.0
    for place in places:
        growth += 2 * sign * difference[place] + 1
        difference[place] += sign
    return growth


@inline
def _move(learner: _Learner, place: int, size: float, steps: int, difference: Array) -> None:
    """Clears the difference, so that a feature which fired twice moves once."""
    learner.weights[place] += size * difference[place]
    learner.missed[place] += size * difference[place] * steps
    difference[place] = 0


@inline
def _separate(
    candidates: Candidates,
    hope: int,
    fear: int,
    loss: float,
    steps: int,
    learner: _Learner,
    difference: Array,
) -> None:
    """Move the weights towards scoring the hope above the fear by their difference in gain."""
    places, ends = candidates.fired
    in_hope, in_fear = places[ends[hope] : ends[hope + 1]], places[ends[fear] : ends[fear + 1]]
    sparse = _add_firings(in_hope, 1.0, difference) + _add_firings(in_fear, -1.0, difference)
    squared_length = _subtract(candidates.values, hope, fear, difference)
    squared_length += learner.sparse_variance * sparse
    size = min(learner.max_step, loss / squared_length) if squared_length > 0 else 0.0
    for place in range(len(candidates.values)):
        _move(learner, place, size, steps, difference)
    for fired in (in_hope, in_fear):
        for k in range(len(fired)):
            _move(learner, as_int(fired[k]), learner.sparse_variance * size, steps, difference)


@kernel
def _run_epoch(
    candidates: Candidates, order: Array, steps: int, learner: _Learner, scratch: _Scratch
) -> None:
    gains, background = scratch.gains, learner.background
    for sentence in order:
        first, end = candidates.offsets[sentence], candidates.offsets[sentence + 1]
        scores, outcomes = scratch.scores[: end - first], candidates.outcome[first:end]
        model_scores(candidates, first, learner.weights, scores)
        _find_gains(candidates, sentence, background, scratch)
        hope, fear = _hope_and_fear(scores, outcomes, gains)
        loss = (gains[outcomes[hope]] - gains[outcomes[fear]]) - (scores[hope] - scores[fear])
        if loss > 0:
            _separate(
                candidates, first + hope, first + fear, loss, steps, learner, scratch.difference
            )
        chosen = outcomes[best_of(scores)]
        for k in range(len(background)):
            background[k] = _DECAY * background[k] + candidates.statistics[chosen, k]
        steps += 1
