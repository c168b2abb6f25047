"""Intervals and paired, two-sided tests, on per-sentence statistics."""

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist

import numpy as np
from scipy.special import bdtr
from threadpoolctl import ThreadpoolController

from reordermt._core.arrays import Array

LEVEL = 0.05
_TIE = 1e-9  # scores closer than this differ only by rounding
_CHUNK = 1 << 21  # weights that are floats at one time
_POOLS = ThreadpoolController()


class Draws:
    """Random choices of sentences. Every system and metric of a set meets the same ones."""

    def __init__(self, sentences: int, resamples: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.swaps = random.integers(2, size=(resamples, sentences), dtype=np.uint8)
        self.counts = np.empty((resamples, sentences), np.uint8)
        for counts in _chunks(self.counts):
            drawn = random.integers(sentences, size=counts.shape)
            drawn += sentences * np.arange(len(counts))[:, None]
            counts[:] = np.bincount(drawn.ravel(), minlength=counts.size).reshape(counts.shape)


def _chunks(weights: Array) -> list[Array]:
    step = max(_CHUNK // weights.shape[1], 1)
    return [weights[start : start + step] for start in range(0, len(weights), step)]


class Resampled:
    """One metric of several systems, under each draw. Systems are named by their index.

    `statistics` has a matrix per system, with a row per sentence: for several runs, their mean.
    A sentence's runs are thus drawn and swapped together. They are near copies, and to treat
    them as independent would count the same evidence several times.
    """

    def __init__(
        self, score: Callable[[Array], Array], statistics: Sequence[Array], draws: Draws
    ) -> None:
        stacked = np.stack(statistics, axis=1)
        self._score = score
        self._sums = stacked.sum(axis=0)
        self._scores = score(self._sums)
        self._swapped = _weighted_sums(draws.swaps, stacked)
        drawn = _weighted_sums(draws.counts, stacked)
        self._errors = [score(drawn[:, i]) - own for i, own in enumerate(self._scores)]

    def interval(self, system: int, score: float) -> tuple[float, float]:
        """The bootstrap's percentile interval, laid around the score that is reported."""
        return _percentiles(score + self._errors[system])

    def gain_interval(self, system: int, baseline: int, gain: float) -> tuple[float, float]:
        return _percentiles(gain + self._errors[system] - self._errors[baseline])

    def bootstrap_p(self, system: int, baseline: int) -> float:
        """The paired bootstrap, with the resampled differences shifted to centre on no gain."""
        return self._p(self._errors[system] - self._errors[baseline], system, baseline)

    def randomization_p(self, system: int, baseline: int) -> float:
        """Approximate randomisation: a coin for each sentence swaps the systems' outputs."""
        moved = self._swapped[:, baseline] - self._swapped[:, system]
        first, second = self._sums[system] + moved, self._sums[baseline] - moved
        return self._p(self._score(_clean(first)) - self._score(_clean(second)), system, baseline)

    def _p(self, by_chance: Array, system: int, baseline: int) -> float:
        observed = abs(self._scores[system] - self._scores[baseline])
        as_large = int(np.count_nonzero(np.abs(by_chance) >= observed - _TIE))
        return (as_large + 1) / (len(by_chance) + 1)


def _weighted_sums(weights: Array, stacked: Array) -> Array:
    flat = stacked.reshape(len(stacked), -1)
    # BLAS's threads spin on a busy machine, and their number can change the last bits of a sum.
    with _POOLS.limit(limits=1, user_api="blas"):
        sums = np.concatenate([chunk.astype(np.float64) @ flat for chunk in _chunks(weights)])
    return sums.reshape(len(weights), *stacked.shape[1:])


def _clean(sums: Array) -> Array:
    """Metrics treat a count of zero specially, and subtraction can leave a trace in its place."""
    return np.where(sums < _TIE, 0.0, sums)


def _percentiles(values: Array) -> tuple[float, float]:
    low, high = np.quantile(values, [LEVEL / 2, 1 - LEVEL / 2])
    return float(low), float(high)


def ratio_margin(tops: Array, bottoms: Array) -> float:
    """Half the interval of sum(tops) / sum(bottoms), from Cochran's variance of a ratio."""
    count, total = len(tops), bottoms.sum()
    if count < 2 or total == 0:
        return 0.0
    residuals = tops - bottoms * tops.sum() / total
    variance = count / (count - 1) * (residuals**2).sum() / total**2
    return NormalDist().inv_cdf(1 - LEVEL / 2) * math.sqrt(variance)


def wins_and_losses(gains: Array) -> tuple[int, int]:
    return int(np.count_nonzero(gains > _TIE)), int(np.count_nonzero(gains < -_TIE))


def sign_test(wins: int, losses: int) -> float:
    """The exact binomial test. Ties are left out."""
    return 1.0 if wins == losses else min(2 * float(bdtr(min(wins, losses), wins + losses, 0.5)), 1)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's adjusted p-values for a family of tests."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return adjusted.tolist()
