"""On which sentences systems gain: by their length, and by how much reordering they need."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._evaluation.kendall import amount_of_reordering
from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.significance import Draws, Resampled
from reordermt._report.analysis import Results, pooled
from reordermt._report.study import HeldOut, Options, Table

_GROUPS = 4
_MOST_RESAMPLES = 2000  # enough for intervals that are only drawn


class Gain(NamedTuple):
    value: float
    low: float
    high: float


class Breakdown(NamedTuple):
    title: str
    measure: str
    groups: list[str]
    sizes: list[int]
    gains: dict[str, list[Gain]]  # of each system over its first baseline, in each group

    def table(self) -> Table:
        rows: list[list[str | float]] = [
            [system, group, size, *(round(number, 2) for number in gain)]
            for system, gains in self.gains.items()
            for group, size, gain in zip(self.groups, self.sizes, gains, strict=True)
        ]
        headings = ["system", self.measure, "sentences", "BLEU gain", "low", "high"]
        return Table(self.title, "", headings, rows)


def reordering_percentages(held_out: HeldOut) -> Array | None:
    """The share of source word pairs that each first reference swaps; 0 only if it swaps none."""
    if held_out.source_tokens is None or held_out.reference_links is None:
        return None
    pairs = zip(held_out.reference_links, held_out.source_tokens, strict=True)
    shares = np.array([amount_of_reordering(links, len(tokens)) for links, tokens in pairs])
    return np.ceil(np.round(100 * shares, 6)).astype(np.int64)


def breakdowns(results: Results, options: Options) -> list[Breakdown]:
    held_out = results.held_out
    if not any(row.against for row in results.rows):
        return []
    if held_out.source_tokens is None:
        lengths = pooled(results.rows[0].system, held_out, "ter")[:, 1].round().astype(np.int64)
        unit = "words in the reference"
    else:
        lengths, unit = np.array(list(map(len, held_out.source_tokens))), "words in the source"
    measures = [("length", unit, lengths)]
    if (percentages := reordering_percentages(held_out)) is not None:
        measures.append(("reordering", "% of word pairs that the reference swaps", percentages))
    return [
        _breakdown(results, options, f"Gain by {kind} on {held_out.name}", measure, values)
        for kind, measure, values in measures
        if values.min() < values.max()
    ]


def _groups(values: Array) -> list[Array]:
    """Sentences in groups of about equal size. Equal values stay together, and zeros apart."""
    shares = np.arange(1, _GROUPS) / _GROUPS
    edges = np.unique([0, *np.quantile(values[values > 0], shares, method="lower")])
    group = np.searchsorted(edges, values)
    return [np.flatnonzero(group == number) for number in np.unique(group)]


def _breakdown(
    results: Results, options: Options, title: str, measure: str, values: Array
) -> Breakdown:
    statistics = [pooled(row.system, results.held_out, "bleu") for row in results.rows]
    groups = _groups(values)
    by_group = [_gains(results, [s[group] for s in statistics], options) for group in groups]
    gains = {name: [each[name] for each in by_group] for name in by_group[0]}
    spans = [(values[group].min(), values[group].max()) for group in groups]
    labels = [str(low) if low == high else f"{low}–{high}" for low, high in spans]
    return Breakdown(title, measure, labels, list(map(len, groups)), gains)


def _gains(results: Results, statistics: Sequence[Array], options: Options) -> dict[str, Gain]:
    score, names = METRICS["bleu"].score, [row.name for row in results.rows]
    draws = Draws(len(statistics[0]), min(options.resamples, _MOST_RESAMPLES), options.seed)
    resampled = Resampled(score, statistics, draws)
    gains = {}
    for own, row in enumerate(results.rows):
        if row.baseline is not None:
            other = names.index(row.baseline)
            gain = float(score(statistics[own].sum(axis=0)) - score(statistics[other].sum(axis=0)))
            gains[row.name] = Gain(gain, *resampled.gain_interval(own, other, gain))
    return gains
