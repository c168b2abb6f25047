import doctest
import random
import subprocess
import sys

import pytest
import sacrebleu

import reordermt
from reordermt._core.sources import modules_behind
from tests.commands import ROOT
from tests.fixtures.releases import stored
from tests.toy import toy_pairs


def test_the_manual_s_examples(tmp_path, monkeypatch):
    (tmp_path / "results" / "toy").mkdir(parents=True)
    (tmp_path / "results" / "toy" / "systems").symlink_to(stored(""))
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, "api.md", None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (failed, tried > 15) == (0, True)
    assert [n for n in reordermt.__all__ if f"`{n}" not in page and n != "__version__"] == []


def test_names_are_imported_only_when_used():
    loaded = "[m for m in sys.modules if 'reordermt.' in m or m == 'numpy']"
    code = f"import sys, reordermt; print({loaded})"
    assert (
        subprocess.check_output([sys.executable, "-c", code], text=True)
        == "['reordermt._core', 'reordermt._core.sources']\n"
    )
    assert not [name for name in modules_behind("reordermt._stages.report") if "_api" in name]
    assert all(getattr(reordermt, name) for name in dir(reordermt))
    assert not hasattr(reordermt, "translate")


def test_an_iterator_is_translated_line_by_line():
    lines = iter(["Tac god séés.", "God tac séés."])
    translations = reordermt.load(stored("phrase")).translate_lines(lines)
    assert next(translations)[0].text == "The cat sees the dog."
    assert list(lines) == ["God tac séés."]


def test_a_moses_model_takes_raw_text_if_told_its_languages():
    assert reordermt.load(stored("moses"), languages=("xx", "en")).translate("Tac {0}") == "Cat {0}"


def test_a_language_model_sums_to_one_and_survives_its_file(tmp_path):
    model = reordermt.LanguageModel.estimate(["a b", "b a a", "a"], order=1)
    end = model.score("")
    words = (model.score(word) - end for word in ("a", "b", "unseen"))
    assert sum(10**logprob for logprob in (*words, end)) == pytest.approx(1)
    model.write_arpa(tmp_path / "lm.gz")
    again = reordermt.LanguageModel.read_arpa(tmp_path / "lm.gz")
    assert again.perplexity(["b c"]) == pytest.approx(10 ** (-model.score("b c") / 3), rel=1e-5)


def test_a_monotone_alignment_branches_to_the_left():
    tree = reordermt.decompose([(0, 0), (1, 1), (2, 2)])
    assert [child.source for child in tree.children] == [(0, 2), (2, 3)]
    assert reordermt.decompose([(0, 1), (1, 3), (2, 0), (3, 2)]).operator == "[2,4,1,3]"
    assert reordermt.decompose([]) is None


@pytest.mark.parametrize("selection", ["crossings", "frequency"])
def test_a_preorderer_learns_and_survives_its_folder(selection, tmp_path):
    trees = [f"(S (N a{n}) (VP (N b{n}) (V c{n})))" for n in range(100)]
    links = [[(0, 2), (1, 0), (2, 1)]] * len(trees)
    reordermt.Preorderer.learn(trees, links, selection).save(tmp_path / "rules")
    reordered = reordermt.Preorderer.load(tmp_path / "rules").apply("(S (N x) (VP (N y) (V z)))")
    assert reordered == (["y", "z", "x"], [1, 2, 0])


def test_a_comparison_has_sacrebleu_s_scores():
    references = [" ".join(target) for _, target, _ in toy_pairs(random.Random(0), 50)]
    worse = [line.replace("the ", "", 1) for line in references]
    found = reordermt.compare(worse, references, references, resamples=200)
    assert found.baseline == pytest.approx(sacrebleu.corpus_bleu(worse, [references]).score)
    assert (0 < found.low < found.gain < found.high, found.p < 0.01) == (True, True)
    assert reordermt.compare(worse, worse, references, metric="chrf", resamples=200).p == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: reordermt.load("no such folder"), "does not exist"),
        (lambda: reordermt.load(stored("phrase"), pop_limit=-1), "pop_limit is -1"),
        (lambda: reordermt.load(stored("phrase")).nbest("a", 0), "nbest is 0"),
        (lambda: reordermt.load(stored("phrase")).translate_lines("abc"), "is one string"),
        (lambda: reordermt.run("no such config.yaml"), "cannot be read"),
        (lambda: reordermt.symmetrize([[]], []), "1 in forward and 0 in reverse"),
        (lambda: reordermt.symmetrize([[(0, -1)]], [[]]), "not a link"),
        (lambda: reordermt.symmetrize([], [], "grow-diag-fnial"), "'grow-diag-final'"),
        (lambda: reordermt.decompose([(0, 10**6)]), "not a link"),
        (lambda: reordermt.decompose("0-0"), "not a link"),
        (lambda: reordermt.LanguageModel.estimate([]), "no sentences"),
        (lambda: reordermt.LanguageModel.estimate(["a"], order=0), "order is 0"),
        (lambda: reordermt.Preorderer.learn(["(S (N a))"], [[(1, 0)]]), "outside tree 1"),
        (lambda: reordermt.Preorderer.learn(["(S (N a)"], [[]]), "never closed"),
        (lambda: reordermt.compare(["a"], ["a"], ["a", "b"]), "2 in references 1"),
    ],
)
def test_wrong_arguments_are_refused(call, message):
    with pytest.raises(reordermt.InputError, match=message):
        call()
