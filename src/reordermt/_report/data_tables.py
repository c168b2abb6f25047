"""The numbers of a study in full, as tables for other programs."""

import csv
from collections.abc import Sequence
from pathlib import Path

from reordermt._evaluation.metrics import METRICS
from reordermt._report.analysis import Comparison, Results, Row
from reordermt._report.score_table import marks
from reordermt._report.study import Study, Table
from reordermt._report.text import NAME_COLUMNS, spreadsheet

_Fields = dict[str, str | int | None]


def write_tsv(path: Path, table: Table) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    names = [heading in NAME_COLUMNS for heading in table.headings]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows(
            [
                spreadsheet(cell, is_name) if isinstance(cell, str) else cell
                for cell, is_name in zip(row, names, strict=True)
            ]
            for row in [table.headings, *table.rows]
        )


def scores_table(results: Sequence[Results]) -> Table:
    metrics = [name for name in METRICS if any(name in each.signatures for each in results)]
    return _table("scores", [_fields(each, row, metrics) for each in results for row in each.rows])


def comparisons_table(results: Sequence[Results]) -> Table:
    """Every test, for every baseline and metric."""
    records: list[_Fields] = [
        {
            "system": row.name,
            "set": each.held_out.name,
            "baseline": baseline,
            "metric": metric,
            "gain": _score(test.gain, metric),
            **_if_fair(
                test,
                gain_low=_score(test.low, metric),
                gain_high=_score(test.high, metric),
                p=_p(test.p),
                p_randomization=_p(test.randomization_p),
                p_bootstrap=_p(test.bootstrap_p),
                p_sign=_p(test.sign_p),
            ),
            "wins": test.wins,
            "losses": test.losses,
            "published_gain": _score(row.system.published_gain(each.held_out.name, metric), metric)
            if baseline == row.baseline
            else None,
        }
        for each in results
        for row in each.rows
        for baseline, tests in row.against.items()
        for metric, test in tests.items()
    ]
    return _table("comparisons", records)


def runs_table(study: Study, results: Sequence[Results]) -> Table:
    records: list[_Fields] = []
    for name in (each.held_out.name for each in results):
        for system in study.systems:
            for number, run in enumerate(system.runs, 1):
                scores = run.outputs[name].scored.scores()
                rounded = {metric: _score(score, metric) for metric, score in scores.items()}
                records.append({"system": system.name, "set": name, "run": number, **rounded})
    return _table("runs", records)


def weights_table(study: Study) -> Table:
    rows = [
        (system.name, number, feature, weight)
        for system in study.systems
        for number, run in enumerate(system.runs, 1)
        for feature, weight in run.weights.items()
    ]
    return Table("weights", "", ["system", "run", "feature", "weight"], rows)


def tuning_table(study: Study) -> Table:
    rows = [
        (
            *(system.name, number, turn, f"{score:.2f}" * (run.measure == "BLEU")),
            *(f"{length:.3f}", int(turn == run.kept), f"{score:.2f}" * (run.measure == "chrF")),
        )
        for system in study.systems
        for number, run in enumerate(system.runs, 1)
        for turn, (score, length) in enumerate(zip(run.curve, run.lengths, strict=False))
    ]
    return Table("tuning", "", ["system", "run", "round", "bleu", "length", "kept", "chrf"], rows)


def _if_fair(test: Comparison | None, **fields: str | None) -> _Fields:
    return {key: value if test and test.is_fair else None for key, value in fields.items()}


def _table(title: str, records: Sequence[_Fields]) -> Table:
    headings = list(dict.fromkeys(key for record in records for key in record))
    return Table(title, "", headings, [[record.get(key) for key in headings] for record in records])


def _score(value: float | None, metric: str) -> str | None:
    return None if value is None else f"{value:z.{METRICS[metric].decimals}f}"


def _p(p: float | None) -> str | None:
    return None if p is None else f"{p:.4g}"


def _fields(results: Results, row: Row, metrics: Sequence[str]) -> _Fields:
    name, bleu = results.held_out.name, row.bleu_gain
    fields: _Fields = {"system": row.name, "set": name}
    for metric in metrics:
        fields[metric] = _score(row.scores[metric].mean, metric) if metric in row.scores else None
    fields |= {
        "runs": len(row.system.runs),
        "baseline": row.baseline,
        "published_gain": _score(row.system.published_gain(name), "bleu"),
    }
    for metric in metrics:
        fields |= _evidence(results, row, metric)
    fields |= _if_fair(
        bleu,
        bleu_p_bootstrap=_p(bleu.bootstrap_p if bleu else None),
        bleu_p_sign=_p(bleu.sign_p if bleu else None),
    )
    fields |= {f"{metric}_signature": results.signatures.get(metric) for metric in metrics}
    return fields | {"tuning_failure": row.system.failure, "oracle": int(row.system.is_oracle)}


def _evidence(results: Results, row: Row, metric: str) -> _Fields:
    score = row.scores.get(metric)
    fields: _Fields = {
        "sd": _score(score.spread if score else None, metric),
        "low": _score(score.low if score else None, metric),
        "high": _score(score.high if score else None, metric),
    }
    if METRICS[metric].direction:
        test = None if row.baseline is None else row.against[row.baseline].get(metric)
        fields |= {
            "gain": _score(test.gain if test else None, metric),
            **_if_fair(
                test,
                gain_low=_score(test.low if test else None, metric),
                gain_high=_score(test.high if test else None, metric),
                p=_p(test.p if test else None),
            ),
            "mark": marks(row, metric, results.rows),
        }
    return {f"{metric}_{key}": value for key, value in fields.items()}
