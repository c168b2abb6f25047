"""The numbers of a study: each system's scores, and each comparison with a baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean, stdev

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.errors import InputError, suggest
from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.significance import (
    LEVEL,
    Draws,
    Resampled,
    holm,
    ratio_margin,
    sign_test,
    wins_and_losses,
)
from reordermt._report.study import HeldOut, Study, System


@dataclass(frozen=True)
class Estimate:
    mean: float
    spread: float | None  # the standard deviation between runs, if there are several
    low: float
    high: float


@dataclass
class Comparison:
    gain: float  # the system's score minus the baseline's
    low: float
    high: float
    better: bool
    randomization_p: float
    bootstrap_p: float
    sign_p: float
    wins: int
    losses: int
    p: float  # what marks rest on: `randomization_p`, corrected if the study asks for it
    # Not on the set that was tuned on, nor with an oracle or a failed tuning. No test then shows.
    is_fair: bool = True

    @property
    def significant(self) -> bool:
        return self.is_fair and self.p <= LEVEL


@dataclass
class Row:
    system: System
    scores: dict[str, Estimate] = field(default_factory=dict)  # by metric
    against: dict[str, dict[str, Comparison]] = field(default_factory=dict)  # by baseline, metric

    @property
    def name(self) -> str:
        return self.system.name

    @property
    def baseline(self) -> str | None:
        return next(iter(self.against), None)

    @property
    def bleu_gain(self) -> Comparison | None:
        return None if self.baseline is None else self.against[self.baseline]["bleu"]


@dataclass
class Results:
    """Of one set."""

    held_out: HeldOut
    signatures: dict[str, str]  # of the metrics that every output has
    rows: list[Row]
    lead_p: float = 1.0  # for the two highest BLEU scores, of those that can be judged

    def is_fair_to(self, row: Row) -> bool:
        return not (self.held_out.dev or row.system.failure or row.system.is_oracle)

    def ranked(self) -> list[Row]:
        """Oracles come last."""
        return sorted(self.rows, key=lambda row: (row.system.is_oracle, -row.scores["bleu"].mean))

    def contenders(self) -> list[Row]:
        return list(filter(self.is_fair_to, self.ranked()))

    def row(self, name: str) -> Row:
        return next(row for row in self.rows if row.name == name)


def analyze(study: Study) -> list[Results]:
    """The dev set comes last."""
    _require_consistent(study)
    return [_analyze_set(study, each) for each in sorted(study.sets, key=lambda each: each.dev)]


def decisive(results: Sequence[Results]) -> list[Results]:
    """The sets that conclusions may rest on."""
    return [each for each in results if not each.held_out.dev] or list(results)


def pooled(system: System, held_out: HeldOut, metric: str) -> Array:
    """Each sentence's statistics, averaged over the runs."""
    return _statistics(system, held_out, metric).mean(axis=0)


def _statistics(system: System, held_out: HeldOut, metric: str) -> Array:
    return np.stack([run.outputs[held_out.name].scored.statistics[metric] for run in system.runs])


def _require_consistent(study: Study) -> None:
    names = [system.name for system in study.systems]
    for system in study.systems:
        if names.count(system.name) > 1:
            raise InputError(f"two systems are named '{system.name}'", "Rename one.")
        for baseline in system.baselines:
            if baseline not in names:
                raise InputError(
                    f"the baseline '{baseline}' is no system", suggest(baseline, names)
                )
        for held_out in study.sets:
            counts = {len(run.outputs[held_out.name].lines) for run in system.runs}
            if wrong := counts - {len(held_out.references)}:
                cause = f"{system.name} has {min(wrong)} lines for {held_out.name}"
                raise InputError(cause, f"It must have {len(held_out.references)}.")


def _analyze_set(study: Study, held_out: HeldOut) -> Results:
    scored = [run.outputs[held_out.name].scored for each in study.systems for run in each.runs]
    metrics = [name for name in METRICS if all(name in each.statistics for each in scored)]
    signatures = {name: scored[0].signatures[name] for name in metrics}
    results = Results(held_out, signatures, [Row(system) for system in study.systems])
    draws = Draws(len(held_out.references), study.options.resamples, study.options.seed)
    for metric in metrics:
        runs = [_statistics(system, held_out, metric) for system in study.systems]
        resampled = Resampled(METRICS[metric].score, [each.mean(axis=0) for each in runs], draws)
        for number, row in enumerate(results.rows):
            row.scores[metric] = _estimate(metric, runs[number], resampled, number)
        if METRICS[metric].direction:
            family = _compare(metric, results, runs, resampled)
            if study.options.holm:
                for comparison, p in zip(family, holm([c.p for c in family]), strict=True):
                    comparison.p = p
        if metric == "bleu" and len(results.contenders()) > 1:
            names = [row.name for row in results.rows]
            first, second = (names.index(row.name) for row in results.contenders()[:2])
            results.lead_p = resampled.randomization_p(first, second)
    return results


def _estimate(metric: str, runs: Array, resampled: Resampled, number: int) -> Estimate:
    scores = METRICS[metric].score(runs.sum(axis=1)).tolist()
    mean, spread = fmean(scores), stdev(scores) if len(scores) > 1 else None
    if metric == "ter":
        margin = 100 * ratio_margin(*runs.mean(axis=0).T)
        return Estimate(mean, spread, max(mean - margin, 0), mean + margin)
    return Estimate(mean, spread, *resampled.interval(number, mean))


def _compare(
    metric: str, results: Results, runs: Sequence[Array], resampled: Resampled
) -> list[Comparison]:
    """Enter each system's comparisons under one metric in its row, and return the fair ones."""
    rows = results.rows
    numbers = {row.name: number for number, row in enumerate(rows)}
    direction = METRICS[metric].direction
    sentences = [METRICS[metric].sentence_score(each).mean(axis=0) for each in runs]
    family = []
    for own, row in enumerate(rows):
        for baseline in dict.fromkeys(name for name in row.system.baselines if name != row.name):
            other = numbers[baseline]
            gain = row.scores[metric].mean - rows[other].scores[metric].mean
            wins, losses = wins_and_losses(direction * (sentences[own] - sentences[other]))
            p = resampled.randomization_p(own, other)
            comparison = Comparison(
                gain,
                *resampled.gain_interval(own, other, gain),
                better=direction * gain > 0,
                randomization_p=p,
                bootstrap_p=resampled.bootstrap_p(own, other),
                sign_p=sign_test(wins, losses),
                wins=wins,
                losses=losses,
                p=p,
                is_fair=results.is_fair_to(row) and results.is_fair_to(rows[other]),
            )
            row.against.setdefault(baseline, {})[metric] = comparison
            family.append(comparison)
    return [comparison for comparison in family if comparison.is_fair]
