from dataclasses import replace

import pytest

from reordermt._report.study import Bars, Provenance, Step, SweepPoint, Table
from reordermt._report.writing import write_results
from tests.report.studies import (
    MARKUP,
    MARKUP_NAMES,
    held_out,
    output_of,
    step,
    toy_study,
)


@pytest.fixture(scope="session")
def study():
    return toy_study(60, runs=2)


@pytest.fixture(scope="session")
def written(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    write_results(folder, study)
    return folder


@pytest.fixture(scope="session")
def written_with_markup(study, tmp_path_factory):
    """Results in which every text that a user supplies looks like markup."""
    words = MARKUP.split()
    links = [(i, i) for i in range(len(words))]
    sentences = replace(held_out("test", [[(words, words, links)]]), name=MARKUP)
    parse = [MARKUP, *words]
    details = {
        "source": words,
        "target": words,
        "links": links,
        "steps": [step(0, len(words), MARKUP, *words)],
        "preordering": {
            "order": [1, 0, *range(2, len(words))],
            "before": parse,
            "after": parse,
            "rules": [MARKUP],
        },
    }
    outputs = {MARKUP: output_of([details], sentences)}
    run = replace(study.systems[0].runs[0], outputs=outputs, weights={MARKUP: 1.0})
    systems = [
        replace(
            study.systems[0],
            name=name,
            runs=[run],
            baselines=MARKUP_NAMES[:1],
            description=MARKUP,
            sweeps=[SweepPoint(MARKUP, MARKUP, name, MARKUP)],
        )
        for name in MARKUP_NAMES
    ]
    marked = replace(
        study,
        name=MARKUP,
        systems=systems,
        sets=[sentences],
        tables=[Table(f"../{MARKUP}", MARKUP, [MARKUP], [[MARKUP]])],
        charts=[Bars(MARKUP, MARKUP, MARKUP, MARKUP, [MARKUP], {MARKUP: [1]})],
        warnings=[MARKUP],
        steps=[Step(MARKUP, None, None, True)],
        provenance=Provenance(MARKUP, {MARKUP: MARKUP}),
    )
    folder = tmp_path_factory.mktemp("markup")
    write_results(folder, marked)
    return folder
