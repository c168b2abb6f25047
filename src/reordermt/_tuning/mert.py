"""Minimum error rate training (Och 2003), with random directions (Cer et al. 2008)."""

from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arena import Arena, claim, collect
from reordermt._core.arrays import NONE, Array, record
from reordermt._core.jit import inline, kernel
from reordermt._core.threads import map_threads
from reordermt._decoding.selection import weighted_sum
from reordermt._tuning.objective import evaluate
from reordermt._tuning.pool import Candidates
from reordermt._tuning.subspace import Subspace

_MIN_GAIN = 1e-4  # of a round over all directions, on the scale where BLEU is at most 1
_MAX_ROUNDS = 20
_MIN_SLOPE = 1e-6  # lines closer than this in slope differ by rounding alone
_MIN_WIDTH = 1e-7  # and so do steps
_OVERSHOOT = 0.1  # how far to step into an interval that has no other end

# At this step along the direction, the outcome of a sentence's best translation changes.
_CHANGE = record(step="f8", before="i4", after="i4")


class Lines(NamedTuple):
    """The score of each translation, as a function of the step."""

    intercepts: Array
    slopes: Array


def mert(
    candidates: Candidates,
    weights: Array,
    random: np.random.Generator,
    threads: int,
    *,
    restarts: int,
    directions: int,
) -> Array:
    """The weights with the best score on the candidates, from these weights or a random start."""
    space = Subspace.of(candidates, weights)
    starts = [space.start, *(_on_sphere(random, len(space.start)) for _ in range(restarts))]

    def climb(job: tuple[Array, np.random.Generator]) -> tuple[float, Array]:
        return _climb(space.candidates, *job, directions)

    results = map_threads(climb, zip(starts, random.spawn(len(starts)), strict=True), threads)
    return space.weights_at(max(results, key=lambda result: result[0])[1])


def _on_sphere(random: np.random.Generator, size: int) -> Array:
    point = random.uniform(-1, 1, size)
    return point / np.abs(point).sum()


def _climb(
    candidates: Candidates, point: Array, random: np.random.Generator, directions: int
) -> tuple[float, Array]:
    table, score = candidates.values, 0.0
    for _ in range(_MAX_ROUNDS if len(point) else 0):
        score_before = score
        intercepts = weighted_sum(table, point)
        axes = np.eye(len(point))[random.permutation(len(point))]
        for direction in [*axes, *(_on_sphere(random, len(point)) for _ in range(directions))]:
            lines = Lines(intercepts, weighted_sum(table, direction))
            step, reached = line_search(candidates, lines)
            if reached > score:
                score, point = reached, point + step * direction
                intercepts += step * lines.slopes
        if score - score_before < _MIN_GAIN:
            break
    return score, point


def line_search(candidates: Candidates, lines: Lines) -> tuple[float, float]:
    """The step with the highest score, exactly, and that score."""
    totals = np.empty(candidates.statistics.shape[1])
    alive = np.empty(np.diff(candidates.offsets).max(), np.int64)
    envelopes = partial(_upper_envelopes, candidates, lines, alive, totals)
    (changes,) = collect(envelopes, 16 * len(candidates.offsets), _CHANGE)
    return _sweep(candidates, changes[np.argsort(changes["step"], kind="stable")], totals)


@kernel
def _upper_envelopes(
    candidates: Candidates, lines: Lines, alive: Array, totals: Array, changes: Arena
) -> None:
    """List where each sentence's best line changes, and sum the statistics at the far left."""
    totals[:] = 0
    for sentence in range(len(candidates.offsets) - 1):
        first, count = candidates.offsets[sentence], 0
        for line in range(first, candidates.offsets[sentence + 1]):
            alive[count], count = line, count + 1
        best = _leftmost(lines, alive[:count])
        for i in range(len(totals)):
            totals[i] += candidates.statistics[candidates.outcome[best], i]
        while True:
            following, step, count = _first_to_overtake(lines, best, alive, count)
            if following == NONE:
                break
            change = changes.items[claim(changes)]
            change.step, change.before = step, candidates.outcome[best]
            change.after = candidates.outcome[following]
            best = following


@inline
def _leftmost(lines: Lines, among: Array) -> int:
    """The line that is highest for very negative steps."""
    lowest = np.inf
    for line in among:
        lowest = min(lowest, lines.slopes[line])
    best = NONE
    for line in among:
        if lines.slopes[line] <= lowest + _MIN_SLOPE and (
            best == NONE or lines.intercepts[line] > lines.intercepts[best]
        ):
            best = line
    return best


@inline
def _first_to_overtake(lines: Lines, best: int, alive: Array, count: int) -> tuple[int, float, int]:
    """The next best line, and where. Only steeper lines can overtake, so only they stay alive."""
    following, earliest, steeper = NONE, np.inf, 0
    for i in range(count):
        line = alive[i]
        gain = lines.slopes[line] - lines.slopes[best]
        alive[steeper] = line
        steeper += gain > _MIN_SLOPE
        step = (lines.intercepts[best] - lines.intercepts[line]) / gain
        if (gain > _MIN_SLOPE) & (step < earliest):
            following, earliest = line, step
    return following, earliest, steeper


@kernel
def _sweep(candidates: Candidates, changes: Array, totals: Array) -> tuple[float, float]:
    """Walk through the intervals between changes. Of equally good steps, take the shortest."""
    best_step, best_score, low = 0.0, -1.0, -np.inf
    for i in range(len(changes) + 1):
        high = changes[i].step if i < len(changes) else np.inf
        if high - low > _MIN_WIDTH:
            score, step = evaluate(candidates.objective, totals), _step_between(low, high)
            if score > best_score or (score == best_score and abs(step) < abs(best_step)):
                best_step, best_score = step, score
        if i < len(changes):
            for k in range(len(totals)):
                totals[k] += candidates.statistics[changes[i].after, k]
                totals[k] -= candidates.statistics[changes[i].before, k]
        low = max(low, high)
    return best_step, best_score


@inline
def _step_between(low: float, high: float) -> float:
    if low + _MIN_WIDTH < 0 < high - _MIN_WIDTH:
        return 0.0
    if low == -np.inf:
        return high - _OVERSHOOT
    return low + _OVERSHOOT if high == np.inf else (low + high) / 2
