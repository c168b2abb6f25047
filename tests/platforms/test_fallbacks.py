"""Machines that lack something, imitated by a `sitecustomize` that every process loads."""

import os
import signal
import time

import pytest

from reordermt._config.stages import Alignment
from reordermt._planning import aligner
from tests.commands import command, lines_of, reordermt, scores, write, write_config, write_toy
from tests.fixtures.releases import RELEASE, stored, systems_of
from tests.machines import refusing_locks
from tests.workflow.small import start_run

WINDOWS = """
import mmap, os, sys
import filelock, numpy, portalocker  # on Windows itself, these ask for other things
sys.modules.update(dict.fromkeys(["fcntl", "resource", "snakemake"]))
for name in ("uname", "getuid", "fork", "killpg", "sched_getaffinity"):
    vars(os).pop(name, None)
del mmap.MADV_DONTNEED
"""
NO_LOCKS = refusing_locks("ENOLCK")


def without(*libraries):
    return f"import sys\nsys.modules.update(dict.fromkeys({libraries}))\n"


@pytest.fixture
def toy(tmp_path):
    config = write_toy(tmp_path, train=150) | {"systems": {"phrase": {"model": "phrase"}}}
    write_config(tmp_path / "config.yaml", config | {"evaluation": {"resamples": 200}})
    return tmp_path


@pytest.mark.parametrize("code", [WINDOWS, NO_LOCKS], ids=["windows", "no locks"])
def test_a_stored_system_translates(machine, code):
    machine(code)
    folder = stored(next(iter(systems_of(RELEASE))), RELEASE)
    text = (folder / "test.source").read_text("utf-8")
    output, _ = reordermt("translate", folder, "--plain", text=text)
    assert output.splitlines() == lines_of(folder / "test.txt")


def test_windows_imports_a_moses_model_and_has_the_api(machine, tmp_path):
    machine(WINDOWS)
    write(tmp_path / "table", ["tac ||| cat ||| 1 ||| 0-0"])
    unigrams = ["-1\t<unk>", "-99\t<s>", "-1\t</s>", "-1\tcat"]
    write(tmp_path / "lm", ["\\data\\", "ngram 1=4", "", "\\1-grams:", *unigrams, "", "\\end\\"])
    features = ["PhraseDictionaryMemory name=T num-features=1 path=table"]
    features += ["KENLM name=L order=1 path=lm"]
    weights = ["[weight]", "T= 1", "L= 1", "[distortion-limit]", "6"]
    write(tmp_path / "moses.ini", ["[feature]", *features, *weights])
    reordermt("import", "moses.ini", "model", cwd=tmp_path)
    script = [
        "from reordermt import *",
        "print(load('model').translate('tac'))",
        "LanguageModel.estimate(['a b', 'a c'], order=2).score('a b')",
        "decompose(symmetrize([[(0, 0)]], [[(0, 0)]])[0])",
        "compare(['a b c d'], ['a b c e'], ['a b c d'])",
        "try: run('config.yaml')",
        "except InputError as error: print(error)",
    ]
    write(tmp_path / "script.py", script)
    translation, refusal = command("script", cwd=tmp_path)[0].splitlines()
    assert translation.lower() == "cat"
    assert "WSL" in refusal


def test_windows_is_sent_to_wsl_for_training(machine, toy):
    machine(WINDOWS)
    assert "install reordermt inside WSL" in reordermt("run", cwd=toy, status=1)[1]
    assert not (toy / "results").exists()


def test_a_run_without_thot_snakemake_or_locks(machine, toy):
    machine(without("thot", "snakemake") + NO_LOCKS)
    assert "align forward with builtin" in reordermt("run", "-n", "--verbose", cwd=toy)[0]
    output, _ = reordermt("run", "--cores", 2, cwd=toy)
    assert output.count("eflomal needs sil-thot, which is not installed") == 1
    assert "(on tokens, at tuning's beam; not the table's BLEU)" in output
    assert float(scores(toy / "results" / "toy")["phrase", "test"]["bleu"]) > 80
    assert "TER ignores case" in (toy / "results" / "toy" / "report.html").read_text("utf-8")
    assert "nothing to run" in reordermt("run", cwd=toy)[0]
    assert "Deleted 0" in reordermt("cache", "--prune", cwd=toy)[0]


@pytest.mark.slow
def test_snakemake_runs_without_locks(machine, toy):
    pytest.importorskip("snakemake")
    machine(NO_LOCKS)
    assert "scores.tsv" in reordermt("run", "--cores", 2, cwd=toy)[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--profile", "slurm"], "pip install snakemake"), (["--cores", "0"], "1 or more")],
)
def test_options_that_our_scheduler_cannot_follow_are_refused(machine, toy, options, message):
    machine(without("snakemake"))
    assert message in reordermt("run", *options, cwd=toy, status=1)[1]


def test_our_scheduler_reports_a_failed_job(machine, toy):
    machine(without("snakemake"))
    write(toy / "train.links", ["90-90"] * 150)
    config = (toy / "config.yaml").read_text("utf-8")
    linked = config.replace("source: train.xx", "source: train.xx\n    alignment: train.links")
    write(toy / "config.yaml", [linked])
    assert "the link 90-90 lies outside" in reordermt("run", cwd=toy, status=1)[1]


def test_our_scheduler_stops_with_its_jobs(machine, toy):
    machine(without("snakemake"))
    with start_run(toy) as process:
        while process.poll() is None and not any(toy.glob("results/cache/logs/*/*.json")):
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        assert "Stopped." in process.communicate()[0]
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_the_stand_in_aligner_is_in_the_settings_that_key_the_links(monkeypatch):
    wanted = Alignment(aligner="ibm4", seed=4)
    monkeypatch.setattr(aligner, "is_installed", lambda _: True)
    assert aligner.aligner_settings(wanted) == {"aligner": "ibm4"}
    monkeypatch.setattr(aligner, "is_installed", lambda _: False)
    own = {"aligner": "builtin", "seed": 4, "samplers": 3}
    assert aligner.aligner_settings(wanted) == own | {"instead_of": "ibm4"}
    assert aligner.aligner_settings(Alignment(aligner="builtin", seed=4)) == own
