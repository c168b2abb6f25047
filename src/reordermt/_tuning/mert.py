"""Minimum error rate training (Och 2003), with random directions (Cer et al. 2008)."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arena import Arena, claim, collect
from reordermt._core.arrays import NONE, Array, record
from reordermt._core.jit import inline, kernel
from reordermt._core.threads import map_threads
from reordermt._search.selection import weighted_sum
from reordermt._tuning.objective import evaluate
from reordermt._tuning.pool import Candidates
from reordermt._tuning.region import RADIUS, Region, norm
from reordermt._tuning.subspace import Subspace

_MIN_GAIN = 1e-4  # of a round over all directions, on the scale where BLEU is at most 1
_MAX_ROUNDS = 20
_MIN_SLOPE = 1e-6  # lines closer than this in slope differ by rounding alone
_MIN_WIDTH = 1e-7  # and so do steps

# At this step along the direction, the outcome of a sentence's best translation changes.
_CHANGE = record(step="f8", before="i4", after="i4")


class Lines(NamedTuple):
    """The score of each translation, as a function of the step."""

    intercepts: Array
    slopes: Array


def mert(
    candidates: Candidates,
    region: Region,
    random: np.random.Generator,
    threads: int,
    *,
    restarts: int,
    directions: int,
) -> Array:
    """The region's best weights on the candidates, from its centre or from a random start."""
    space = Subspace.of(candidates, region)
    centre = space.start
    if not len(centre):
        return region.centre
    others = (centre + RADIUS / 2 * _on_sphere(random, len(centre)) for _ in range(restarts))
    starts = [centre, *others]

    def climb(job: tuple[Array, np.random.Generator]) -> tuple[float, Array]:
        return _climb(space, *job, directions)

    results = map_threads(climb, zip(starts, random.spawn(len(starts)), strict=True), threads)
    return space.weights_at(max(results, key=lambda result: result[0])[1])


def _on_sphere(random: np.random.Generator, size: int) -> Array:
    point = random.uniform(-1, 1, size)
    return point / norm(point)


def _climb(
    space: Subspace, point: Array, random: np.random.Generator, directions: int
) -> tuple[float, Array]:
    table, score = space.candidates.values, 0.0
    for _ in range(_MAX_ROUNDS):
        score_before = score
        intercepts = weighted_sum(table, point)
        axes = np.eye(len(point))[random.permutation(len(point))]
        for direction in [*axes, *(_on_sphere(random, len(point)) for _ in range(directions))]:
            lines = Lines(intercepts, weighted_sum(table, direction))
            limits = _steps_inside(point - space.start, direction)
            step, reached = line_search(space.candidates, lines, *limits)
            if reached > score:
                score, point = reached, point + step * direction
                intercepts += step * lines.slopes
        if score - score_before < _MIN_GAIN:
            break
    return score, point


def _steps_inside(offset: Array, direction: Array) -> tuple[float, float]:
    """Where a line enters the region and leaves it. Its point is at `offset` from the centre."""
    nearest = -math.fsum(offset * direction)
    half_chord = math.sqrt(max(RADIUS**2 - norm(offset) ** 2 + nearest**2, 0))
    return nearest - half_chord, nearest + half_chord


def line_search(
    candidates: Candidates, lines: Lines, least: float, most: float
) -> tuple[float, float]:
    """The step between two limits that has the highest score, exactly, and that score."""
    totals = np.empty(candidates.statistics.shape[1])
    alive = np.empty(np.diff(candidates.offsets).max(), np.int64)
    envelopes = partial(_upper_envelopes, candidates, lines, least, most, alive, totals)
    (changes,) = collect(envelopes, 16 * len(candidates.offsets), _CHANGE)
    ordered = changes[np.argsort(changes["step"], kind="stable")]
    return _sweep(candidates, ordered, least, most, totals)


@kernel
def _upper_envelopes(
    candidates: Candidates,
    lines: Lines,
    least: float,
    most: float,
    alive: Array,
    totals: Array,
    changes: Arena,
) -> None:
    """List where each sentence's best line changes, and sum the statistics at the least step."""
    totals[:] = 0
    for sentence in range(len(candidates.offsets) - 1):
        first, count = candidates.offsets[sentence], 0
        for line in range(first, candidates.offsets[sentence + 1]):
            alive[count], count = line, count + 1
        best = _highest(lines, alive[:count], least)
        for i in range(len(totals)):
            totals[i] += candidates.statistics[candidates.outcome[best], i]
        while True:
            following, step, count = _first_to_overtake(lines, best, alive, count)
            if following == NONE or step >= most:
                break
            change = changes.items[claim(changes)]
            change.step, change.before = step, candidates.outcome[best]
            change.after = candidates.outcome[following]
            best = following


@inline
def _highest(lines: Lines, among: Array, step: float) -> int:
    best, best_score = among[0], -np.inf
    for line in among:
        score = lines.intercepts[line] + step * lines.slopes[line]
        if score > best_score:
            best, best_score = line, score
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
def _sweep(
    candidates: Candidates, changes: Array, least: float, most: float, totals: Array
) -> tuple[float, float]:
    """Walk through the intervals between changes. Of equally good steps, take the shortest."""
    best_step, best_score, low = 0.0, -1.0, least
    for i in range(len(changes) + 1):
        high = changes[i].step if i < len(changes) else most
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
    return 0.0 if low + _MIN_WIDTH < 0 < high - _MIN_WIDTH else (low + high) / 2
