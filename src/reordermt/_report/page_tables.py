"""The page's lesser tables: intervals, every test, tunings and weights."""

from statistics import fmean
from typing import NamedTuple

from reordermt._evaluation.metrics import METRICS
from reordermt._report.analysis import Results
from reordermt._report.breakdown import Breakdown
from reordermt._report.study import Options, Study, System, Table, measure_of
from reordermt._report.text import p_value, signed

_MOST_WEIGHTS = 40


class Weight(NamedTuple):
    feature: str
    runs: list[float]
    share: float  # its mean over the largest mean, from -1 to 1


def intervals_table(results: Results) -> Table:
    def span(low: float, high: float, decimals: int) -> str:
        return f"{low:.{decimals}f} to {high:.{decimals}f}"

    rows = [
        [row.name, *(span(s.low, s.high, METRICS[m].decimals) for m, s in row.scores.items())]
        for row in results.rows
    ]
    note = "95% intervals: from Cochran's variance of a ratio for TER, else from the bootstrap."
    return Table(
        "Intervals", note, ["system", *(METRICS[m].title for m in results.signatures)], rows
    )


def tests_table(results: Results, options: Options) -> Table:
    headings = ["system", "over", "metric", "difference", "95% interval", "wins", "losses"]
    headings += ["sign test", "bootstrap", "randomisation", *["after Holm"] * options.holm]
    rows = []
    for row in results.rows:
        for baseline, tests in row.against.items():
            for metric, test in tests.items() if tests["bleu"].is_fair else ():
                title, decimals = METRICS[metric].title, METRICS[metric].decimals
                gain, low, high = (signed(x, decimals) for x in (test.gain, test.low, test.high))
                ps = [test.sign_p, test.bootstrap_p, test.randomization_p, *[test.p] * options.holm]
                names = [row.name, baseline] if metric == "bleu" else ["", ""]
                counts = [f"{test.wins:,}", f"{test.losses:,}"]
                rows.append([*names, title, gain, f"{low} to {high}", *counts, *map(p_value, ps)])
    note = (
        f"Wins and losses count sentences. Tests are two-sided, with {options.resamples:,} draws."
    )
    return Table("Every test", note, headings, rows)


def published_table(results: Results) -> Table:
    """Empty if the papers give only BLEU, which the score table has."""
    name, rows = results.held_out.name, []
    for row in results.rows:
        published = row.system.published.get(name, {})
        if row.baseline is None or published.keys() <= {"bleu"}:
            continue
        for metric, test in row.against[row.baseline].items():
            if metric in published:
                title, decimals = METRICS[metric].title, METRICS[metric].decimals
                gains = (test.gain, test.low, test.high, published[metric])
                ours, low, high, theirs = (signed(gain, decimals) for gain in gains)
                interval = f"{low} to {high}" * test.is_fair
                rows.append([row.name, row.baseline, title, ours, interval, theirs])
    headings = ["system", "over", "metric", "difference", "95% interval", "the paper's"]
    note = "A paper has its own data, and may have another variant of a metric."
    return Table("Beside the paper, by metric", note, headings, rows)


def breakdown_table(breakdown: Breakdown) -> Table:
    rows = [
        [system, *(f"{signed(g.value, 1)} ±{(g.high - g.low) / 2:.1f}" for g in gains)]
        for system, gains in breakdown.gains.items()
    ]
    return Table("As a table", "± is half the 95% interval.", ["system", *breakdown.groups], rows)


def tunings_table(study: Study) -> Table:
    measure = measure_of(study.systems)
    headings = ["system", "run", f"first {measure}", "round kept", f"its {measure}", "its length"]
    rows = [
        [
            *(system.name, number, f"{run.curve[0]:.2f}", run.kept, f"{run.curve[run.kept]:.2f}"),
            *(f"{run.lengths[run.kept]:.3f}", run.sparse_deviation),
        ]
        for system in study.systems
        for number, run in enumerate(system.runs, 1)
        if run.kept is not None
    ]
    note = "On dev, over the system's own tokens and with the narrower beam of tuning."
    if all(row[-1] is None for row in rows):
        return Table("Tunings", note, headings, [row[:-1] for row in rows])
    note += " The prior on sparse weights was chosen by cross-validation; 0 turns them off."
    return Table("Tunings", note, [*headings, "sparse prior"], rows)


def shown_weights(system: System) -> tuple[list[Weight], int]:
    """The largest weights in their own order, and how many there are in all."""
    features = list(dict.fromkeys(name for run in system.runs for name in run.weights))
    runs = {name: [run.weights.get(name, 0.0) for run in system.runs] for name in features}
    means = {name: fmean(values) for name, values in runs.items()}
    kept = set(sorted(features, key=lambda name: -abs(means[name]))[:_MOST_WEIGHTS])
    largest = max(map(abs, means.values()), default=0) or 1
    return [Weight(f, runs[f], means[f] / largest) for f in features if f in kept], len(features)
