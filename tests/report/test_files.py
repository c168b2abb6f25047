import os
import re
import subprocess
import sys
from dataclasses import replace
from statistics import fmean, stdev
from xml.etree import ElementTree

import pytest
import sacrebleu
from markdown_it import MarkdownIt

from reordermt._report.study import Step
from reordermt._report.summary import read_summary, summary_lines
from reordermt._report.text import FileNames, latex, p_value
from reordermt._report.times import fill_times
from reordermt._report.writing import write_results
from tests.report.studies import MARKUP_NAMES, SYSTEMS, read_tsv


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_scores_are_means_of_runs_with_dev_last(study, written):
    rows = read_tsv(written / "scores.tsv")
    assert list(rows[0])[:3] == ["system", "set", "bleu"]
    assert {"ter", "chrf", "length_ratio", "bleu_signature", "ter_signature"} < set(rows[0])
    order = [(name, system) for name in ("test", "dev") for system in SYSTEMS]
    assert [(row["set"], row["system"]) for row in rows] == order
    references = [[lines[0] for lines in study.sets[1].references]]
    for system, row in zip(study.systems, rows, strict=False):
        outputs = [run.outputs["test"].lines for run in system.runs]
        scores = [sacrebleu.corpus_bleu(o, references, tokenize="none").score for o in outputs]
        assert (row["bleu"], row["bleu_sd"]) == (f"{fmean(scores):.2f}", f"{stdev(scores):.2f}")
        assert float(row["bleu_low"]) < float(row["bleu"]) < float(row["bleu_high"])


def test_every_plot_is_there_as_svg_and_pdf(written):
    names = ["gains-on-test", "gain-by-length-on-test", "gain-by-reordering-on-test"]
    for name in [*names, "sweep-of-size-on-test", "tuning-curves", "segments"]:
        assert ElementTree.parse(written / f"plots/{name}.svg").getroot().tag.endswith("svg")
        assert (written / f"plots/{name}.pdf").read_bytes().startswith(b"%PDF")


def test_a_second_writing_differs_only_in_its_times(study, written, tmp_path):
    write_results(tmp_path, replace(study, steps=[Step("align", 3.0, 50, False)]))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "This run did 1 step in 3.0" in page
    (tmp_path / "report.html").write_text(fill_times(page, study.steps), encoding="utf-8")
    assert contents(tmp_path) == contents(written)


@pytest.mark.slow
def test_another_process_writes_the_same_bytes(written, tmp_path):
    code = (
        "import sys, pathlib; from reordermt._report.writing import write_results;"
        "from tests.report.studies import toy_study;"
        "write_results(pathlib.Path(sys.argv[1]), toy_study(60, runs=2))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7", "LANG": "C", "OMP_NUM_THREADS": "1"}
    subprocess.run([sys.executable, "-c", code, tmp_path], env=environment, check=True)
    assert contents(tmp_path) == contents(written)


def test_summary_fits_a_terminal_and_needs_no_heavy_import(written):
    lines = summary_lines(read_summary(written))
    assert lines[0].split()[:4] == ["set", "system", "BLEU", "gain"]
    assert max(map(len, lines)) <= 90
    code = (
        "import sys, reordermt._report.summary, reordermt._report.times;"
        "print(*{'numpy', 'matplotlib', 'jinja2', 'sacrebleu'} & set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-c", code]).strip()


def test_names_are_no_formulas_in_tsv(written_with_markup):
    rows = read_tsv(written_with_markup / "scores.tsv")
    expected = [MARKUP_NAMES[0], "'=1+1", "'-1", "'+x", "'@a", '"b c', "[d]"]
    assert [row["system"] for row in rows] == expected


def test_losses_stay_numbers_in_tsv(written):
    assert min(float(row["bleu_gain"] or 0) for row in read_tsv(written / "scores.tsv")) < 0


def test_names_stay_text_in_markdown(written_with_markup):
    parser = MarkdownIt().enable("table")
    page = parser.render((written_with_markup / "scores.md").read_text(encoding="utf-8"))
    rows = ElementTree.fromstring(f"<body>{page}</body>").findall(".//tbody/tr")
    assert [row[0].text for row in rows] == [name.replace("\t", " ") for name in MARKUP_NAMES]


def test_names_stay_text_in_latex(written_with_markup):
    assert latex(r"a_b \x 5% <$>") == r"a\_b \textbackslash{}x 5\% \textless{}\$\textgreater{}"
    text = (written_with_markup / "scores.tex").read_text(encoding="utf-8").split("\n", 1)[1]
    assert r"\frac" not in text
    bare = re.sub(r"\\[&%#_{}$]", "", text)
    assert not set("%#_^~") & set(bare)
    assert bare.count("{") == bare.count("}")
    columns = len(re.search(r"tabular}{(\w+)}", bare)[1])
    rows = [line for line in bare.splitlines() if line.endswith(r"\\")]
    assert [row.count("&") + 1 for row in rows] == [columns] * (1 + len(MARKUP_NAMES))
    assert not any(row.startswith("[") for row in rows)


def test_names_stay_text_in_plots(written_with_markup):
    (plot,) = written_with_markup.glob("plots/gains-*.svg")
    assert {"=1+1", "[d]", '"b c'} < set(ElementTree.parse(plot).getroot().itertext())


def test_file_names_are_plain_and_distinct():
    names = FileNames()
    assert [names.of(title) for title in ("../A b", "a/b", "猫")] == ["a-b", "a-b-2", "untitled"]


def test_a_p_value_above_the_level_never_reads_as_the_level():
    assert [p_value(p) for p in (0.05, 0.0501, 0.0001)] == ["0.050", "0.051", "<0.001"]


def test_a_papers_gains_stand_beside_ours_by_metric(study, tmp_path):
    first, second = study.systems[:2]
    published = {"test": {"bleu": 1.2, "ter": -1.3, "beer": 0.5}}  # BEER was not scored
    write_results(tmp_path, replace(study, systems=[first, replace(second, published=published)]))
    rows = read_tsv(tmp_path / "tables/comparisons.tsv")
    given = {(r["set"], r["metric"]): r["published_gain"] for r in rows if r["published_gain"]}
    assert given == {("test", "bleu"): "1.20", ("test", "ter"): "-1.30"}
    assert read_tsv(tmp_path / "scores.tsv")[1]["published_gain"] == "1.20"
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    [table] = re.findall("Beside the paper.*?</table>", page, re.DOTALL)
    assert re.findall(r">(BLEU|TER|BEER)<.*>([-+][\d.]+)</td></tr>", table) == [
        ("BLEU", "+1.20"),
        ("TER", "-1.30"),
    ]
