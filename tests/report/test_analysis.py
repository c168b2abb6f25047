import random
from dataclasses import replace

import pytest
import sacrebleu

from reordermt._core.errors import InputError
from reordermt._evaluation.significance import holm
from reordermt._report.analysis import analyze
from reordermt._report.answer import answer_of
from reordermt._report.breakdown import breakdowns
from reordermt._report.browser import browser_of
from reordermt._report.data_tables import scores_table
from reordermt._report.score_table import score_table
from reordermt._report.study import HeldOut, Options, Study
from tests.evaluation.trials import made_up_sentences, spoiled
from tests.report.studies import system_of

SENTENCES = made_up_sentences(random.Random(1), 100)
REFERENCES = [[" ".join(words)] for words in SENTENCES]


def lines(rate):
    chance = random.Random(2)
    return [" ".join(spoiled(chance, words, ["x", "y"], rate)[0]) for words in SENTENCES]


def study_of(*systems, **options):
    """Each system is its name, its baselines and the error rate of each run."""
    members = [
        system_of(name, REFERENCES, *map(lines, rates), baselines=baselines)
        for name, baselines, *rates in systems
    ]
    options = Options(**{"resamples": 500} | options)
    return Study("made up", ("", "en"), members, [HeldOut("test", REFERENCES)], options)


def answer(study):
    return " ".join(answer_of(analyze(study), study.options).sentences())


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ([], "On test, a scores "),
        ([0.1], "On test, b beats a by "),
        ([0.6], "On test, b falls behind a by "),
        ([0.3], "On test, b and a do not differ significantly."),
        ([0.3, 0.6], "On test, no system is significantly better than a."),
        ([0.2, 0.05], "On test, c beats a by "),
    ],
)
def test_the_answer_comes_first(rates, expected):
    others = [(name, ["a"], rate) for name, rate in zip("bc", rates, strict=False)]
    assert answer(study_of(("a", ["a"], 0.3), *others)).startswith(expected)


def test_the_answer_warns_of_luck_in_tuning():
    assert "With one run" in answer(study_of(("a", [], 0.3), ("b", ["a"], 0.1)))
    steady = answer(study_of(("a", [], 0.3, 0.31), ("b", ["a"], 0.1, 0.11)))
    erratic = answer(study_of(("a", [], 0.3, 0.31), ("b", ["a"], 0.01, 0.3)))
    assert "luck" not in steady
    assert "runs differ so much" in erratic


def test_the_answer_rests_on_test_sets_and_flags_dev(study):
    assert "On dev" not in answer(study)
    assert "flatters" in answer(replace(study, sets=study.sets[:1]))


def test_nothing_is_significant_on_the_set_that_was_tuned_on():
    study = study_of(("a", [], 0.3), ("b", ["a"], 0.05))
    assert "b beats a" in answer(study)
    study = replace(study, sets=[replace(study.sets[0], dev=True)])
    assert "No comparison can be tested." in answer(study)
    assert "beats" not in answer(study)
    table = score_table(analyze(study)[0], study.options)
    assert "p" not in table.columns
    assert not any(cell.marks or cell.tone for row in table.rows() for cell in row)


@pytest.mark.parametrize(("failed", "marks"), [("c", ["", "*", ""]), ("a", ["", "", ""])])
def test_a_system_whose_tuning_failed_gets_no_verdict_and_gives_none(failed, marks):
    study = study_of(("a", [], 0.3), ("b", ["a"], 0.1), ("c", ["a"], 0.02))
    systems = [
        replace(each, runs=[replace(each.runs[0], failure="It broke." * (each.name == failed))])
        for each in study.systems
    ]
    study = replace(study, systems=systems)
    assert answer(study).startswith(f"{failed} gets no verdict. It broke.")
    assert ("b beats a" in answer(study)) == (failed == "c")
    assert "c beats" not in answer(study)
    results = analyze(study)
    assert [cell.marks for cell in score_table(results[0], study.options).columns["BLEU"]] == marks
    table = scores_table(results)
    rows = [dict(zip(table.headings, row, strict=True)) for row in table.rows]
    assert [bool(row["bleu_p"]) for row in rows] == list(map(bool, marks))
    assert [row["system"] for row in rows if row["tuning_failure"]] == [failed]


def test_marks_name_each_baseline_and_know_that_lower_ter_is_better():
    study = study_of(("bad", [], 0.6), ("good", ["bad"], 0.05), ("fair", ["bad", "good"], 0.3))
    table = score_table(analyze(study)[0], study.options)
    for metric in ("BLEU", "TER"):
        assert [cell.marks for cell in table.columns[metric]] == ["", "*a", "*a†b"]
        assert [cell.best for cell in table.columns[metric]] == [False, True, False]
    assert "bad (a) or good (b)" in table.note


def test_holm_corrects_over_a_metrics_comparisons_and_takes_marks_away():
    systems = [("a", [], 0.3), ("b", ["a"], 0.1), ("c", ["a"], 0.6)]
    plain, corrected = (
        [row.bleu_gain for row in analyze(study_of(*systems, holm=on, resamples=29))[0].rows[1:]]
        for on in (False, True)
    )
    assert [each.p for each in corrected] == holm([each.p for each in plain])
    assert [each.significant for each in plain + corrected] == [True, True, False, False]


def test_gains_by_length_are_those_of_each_groups_sentences():
    study = study_of(("a", [], 0.3), ("b", ["a"], 0.1))
    (by_length,) = breakdowns(analyze(study)[0], study.options)
    assert sum(by_length.sizes) == len(SENTENCES)
    for group, gain in zip(by_length.groups, by_length.gains["b"], strict=True):
        low, high = map(int, group.split("–"))
        kept = [i for i, words in enumerate(SENTENCES) if low <= len(words) <= high]
        a, b = (
            sacrebleu.corpus_bleu([each[i] for i in kept], [[REFERENCES[i][0] for i in kept]]).score
            for each in (lines(0.3), lines(0.1))
        )
        assert gain.value == pytest.approx(b - a)
        assert gain.low < gain.value < gain.high


def test_a_page_without_room_drops_dev_first_and_says_so(study):
    results = analyze(study)
    whole = browser_of(results, 10**9)
    assert not whole.omissions
    room = sum(len(text) for key, text in whole.parcels.items() if key.split("-")[1] == "0") - 1
    cut = browser_of(results, room)
    assert sum(map(len, cut.parcels.values())) <= room
    assert cut.omissions[0].startswith("the derivations of ") and "on test" in cut.omissions[0]
    assert "the outputs of 8 systems on dev" in cut.omissions


def test_inconsistent_studies_are_refused():
    with pytest.raises(InputError, match="Did you mean 'hiero'"):
        analyze(study_of(("hiero", [], 0.3), ("b", ["heiro"], 0.3)))
    with pytest.raises(InputError, match="two systems are named 'a'"):
        analyze(study_of(("a", [], 0.3), ("a", [], 0.3)))
    with pytest.raises(InputError, match="a has 100 lines for test"):
        analyze(replace(study_of(("a", [], 0.3)), sets=[HeldOut("test", REFERENCES[1:])]))
