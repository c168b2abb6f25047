"""`report.html`: one file that needs no network."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from reordermt._evaluation.metrics import METRICS
from reordermt._report import figures, page_tables
from reordermt._report.analysis import Results, decisive
from reordermt._report.answer import Answer
from reordermt._report.breakdown import Breakdown
from reordermt._report.browser import Browser, browser_of
from reordermt._report.gallery import Gallery
from reordermt._report.overview import overview
from reordermt._report.score_table import ScoreTable
from reordermt._report.study import Study, Table
from reordermt._report.text import NAME_COLUMNS, counted, listed, plain
from reordermt._report.times import fill_times

_ASSETS = Path(__file__).parent / "assets"
_LARGEST_PAGE = 14_000_000  # bytes; this leaves room for the times below 15 MB
_NUMERIC = re.compile(r"[-+<±]?\d.*|[-–]?")


def render_page(
    study: Study,
    results: Sequence[Results],
    answer: Answer,
    tables: Mapping[str, ScoreTable],
    breakdowns: Sequence[tuple[Results, Breakdown]],
    gallery: Gallery,
) -> str:
    content = {
        "study": study,
        "overview": overview(study, results),
        "answer": answer,
        "sets": [_set(each, tables[each.held_out.name], study, gallery) for each in results],
        "decisive": [each.held_out.name for each in decisive(results)],
        "sweeps": figures.sweep_plots(gallery, decisive(results)),
        "breakdowns": [
            (figures.breakdown_plot(gallery, breakdown, of), page_tables.breakdown_table(breakdown))
            for of, breakdown in breakdowns
        ],
        "curves": figures.tuning_plots(gallery, study),
        "tunings": page_tables.tunings_table(study),
        "weights": [
            (system, *page_tables.shown_weights(system))
            for system in study.systems
            if any(run.weights for run in system.runs)
        ],
        "signatures": _signatures(results),
        "charts": figures.chart_plots(gallery, study),
    }
    template = _environment().get_template("report.html")
    without_sentences = template.render(content, browser=Browser({}, {}, []))
    browser = browser_of(results, _LARGEST_PAGE - len(without_sentences.encode()))
    return fill_times(template.render(content, browser=browser), study.steps)


def _set(results: Results, table: ScoreTable, study: Study, gallery: Gallery) -> dict[str, Any]:
    return {
        "name": results.held_out.name,
        "size": len(results.held_out.references),
        "table": table,
        "plot": figures.gains_plot(gallery, results),
        "published": page_tables.published_table(results),
        "intervals": page_tables.intervals_table(results),
        "tests": page_tables.tests_table(results, study.options),
    }


def _signatures(results: Sequence[Results]) -> dict[str, dict[str, str]]:
    """By the names of the sets that share them."""
    grouped = {}
    for each in results:
        alike = [other.held_out.name for other in results if other.signatures == each.signatures]
        grouped[listed(alike)] = {METRICS[key].title: text for key, text in each.signatures.items()}
    return grouped


def _numeric_columns(table: Table) -> list[bool]:
    return [
        column > 0 and all(_NUMERIC.fullmatch(plain(row[column])) for row in table.rows)
        for column in range(len(table.headings))
    ]


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_ASSETS),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    environment.filters |= {"plain": plain, "counted": counted}
    environment.globals.update(
        asset=_asset, numeric_columns=_numeric_columns, name_columns=NAME_COLUMNS
    )
    return environment
