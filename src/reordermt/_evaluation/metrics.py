"""Each metric as a function of statistics that are summed over sentences.

The functions take the statistics along the last axis, so one call scores thousands of resamples.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._evaluation.nist import nist_score

_CHRF_BETA = 2


def _ratio(top: Array, bottom: Array) -> Array:
    """0 where there is nothing to divide by."""
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), 0.0)


def _bleu(sums: Array, skip_absent_orders: bool = False) -> Array:
    """From the two lengths, then matches and totals by order. Smoothed as in sacrebleu."""
    length, reference_length = sums[..., 0], sums[..., 1]
    matches, totals = sums[..., 2:6], sums[..., 6:10]
    present = totals > 0
    smoothed = np.where(matches > 0, matches, 0.5 ** np.cumsum(matches <= 0, axis=-1))
    logs = np.log(np.where(present, _ratio(smoothed, totals), 1))
    brevity = np.minimum(1 - _ratio(reference_length, length), 0)
    defined = (matches[..., 0] > 0) & (skip_absent_orders | present.all(axis=-1))
    return 100 * defined * np.exp(brevity + _ratio(logs.sum(axis=-1), present.sum(axis=-1)))


def _sentence_bleu(statistics: Array) -> Array:
    return _bleu(statistics, skip_absent_orders=True)


def _ter(sums: Array) -> Array:
    """From the edits and the mean length of the references."""
    edits, length = sums[..., 0], sums[..., 1]
    return 100 * np.where(length > 0, _ratio(edits, length), edits > 0)


def _chrf(sums: Array) -> Array:
    """From the n-grams of the output, of the reference and of both, for each order."""
    output, reference, matches = sums[..., 0::3], sums[..., 1::3], sums[..., 2::3]
    orders = ((output > 0) & (reference > 0)).sum(axis=-1)
    precision = _ratio(_ratio(matches, output).sum(axis=-1), orders)
    recall = _ratio(_ratio(matches, reference).sum(axis=-1), orders)
    weight = _CHRF_BETA**2
    return 100 * _ratio((1 + weight) * precision * recall, weight * precision + recall)


def _percentage(sums: Array) -> Array:
    """From the sum of the sentences' scores, and their number."""
    return 100 * _ratio(sums[..., 0], sums[..., 1])


def _length_ratio(sums: Array) -> Array:
    return _ratio(sums[..., 0], sums[..., 1])


class Metric(NamedTuple):
    title: str
    score: Callable[[Array], Array]
    sentence_score: Callable[[Array], Array]
    direction: int  # 1 if higher is better, -1 if lower is, 0 if neither
    decimals: int


METRICS = {
    "bleu": Metric("BLEU", _bleu, _sentence_bleu, 1, 2),
    "ter": Metric("TER", _ter, _ter, -1, 2),
    "chrf": Metric("chrF", _chrf, _chrf, 1, 2),
    "nist": Metric("NIST", nist_score, nist_score, 1, 3),
    "meteor": Metric("METEOR", _percentage, _percentage, 1, 2),
    "kendall": Metric("Kendall", _percentage, _percentage, 1, 2),
    "ribes": Metric("RIBES", _percentage, _percentage, 1, 2),
    "beer": Metric("BEER", _percentage, _percentage, 1, 2),
    "length_ratio": Metric("length", _length_ratio, _length_ratio, 0, 3),
}
