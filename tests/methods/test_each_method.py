"""Every method through the workflow: it bears on the result, and the others do without it."""

import json
import re
import shutil
import subprocess
import sys

import pytest

import reordermt
from reordermt._methods import BUILT_IN
from tests.commands import ROOT, lines_of, scores, write_config
from tests.commands import reordermt as run
from tests.workflow.small import small_config

HIERO, PHRASE = {"model": "hiero"}, {"model": "phrase"}
KEYS = {
    "hiero": HIERO,
    "orientation": HIERO | {"orientation": "bidirectional", "orientation_context": True},
    "labels": HIERO | {"labels": "parent"},
    "swap": HIERO | {"swap_rule": True, "swap_feature": True},
    "discriminative": HIERO | {"discriminative_reordering": True},
    "soft_syntax": HIERO | {"soft_syntax": True},
    "lexicons": HIERO | {"word_lexicons": ["dwl", "triplets"]},
    "bilingual": HIERO | {"bilingual_lm": {"order": 3}},
    "joint": HIERO | {"joint_model": {"epochs": 3, "hidden": 32}},
    "btg": PHRASE | {"preorder": "btg", "btg": {"classes": 4, "rounds": 2}},
    "oracle": PHRASE | {"preorder": "oracle"},
    "phrase": PHRASE | {"lexicalized_reordering": "word"},
    "templates": PHRASE | {"templates": True},
    "classes": PHRASE | {"class_lm": {"classes": 4}},
    "pieces": PHRASE | {"split_unknown_words": True},
    "spelling": PHRASE | {"one_spelling": ["source", "target"]},
    "unknown": PHRASE | {"unknown_words": "forms"},
    "subwords": PHRASE | {"subwords": {"target": 30}},
    "provenance": PHRASE | {"like_dev": 0.5},
    "ngram": {"model": "ngram"},
    "sbr": {"model": "ngram", "preorder": "sbr"},
}
FEATURES = {
    "hiero": ["hierarchical"],
    "orientation": ["orientation", "orientation_context", "no_block"],
    "labels": ["label_match"],
    "swap": ["swap"],
    "discriminative": ["discriminative_reordering"],
    "soft_syntax": ["soft_syntax"],
    "lexicons": ["dwl", "triplets"],
    "bilingual": ["bilingual_lm"],
    "joint": ["joint_model"],
    "phrase": ["word_reordering"],
    "templates": ["template_translation"],
    "classes": ["class_lm_4"],
    "ngram": ["tuple_lm"],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With a system for each model, which has all of its methods, and for two more pre-orderers."""
    folder, systems = tmp_path_factory.mktemp("methods"), {}
    for method, keys in KEYS.items():
        if method != "subwords":  # which takes no given links, and has a file of tests
            systems.setdefault(system_with(folder, method).name, {}).update(keys)
    config = small_config(folder) | {"systems": systems, "tuning": {"iterations": 1}}
    config["corpus"]["train"]["alignment"] = "train.links"
    run("run", write_config(folder / "config.yaml", config | {"parser": "shallow"}), cwd=folder)
    return folder


def system_with(folder, method):
    name = method if method in ("btg", "oracle") else KEYS[method]["model"]
    return folder / "results" / "toy" / "systems" / name


def test_every_method_is_here():
    others = "pieces", "spelling", "unknown", "subwords", "provenance", "sbr", "btg", "oracle"
    assert KEYS.keys() == BUILT_IN.keys() == {*FEATURES, *others}


@pytest.mark.parametrize(("method", "feature"), [(m, f) for m in FEATURES for f in FEATURES[m]])
def test_its_weight_steers_search(folder, tmp_path, method, feature):
    system = shutil.copytree(system_with(folder, method), tmp_path / "system")
    index, totals = json.loads((system / "system.json").read_text("utf-8")), []
    for weight in (-3.0, 3.0):
        index["weights"][feature][0] = weight
        (system / "system.json").write_text(json.dumps(index), "utf-8")
        found = reordermt.load(system).translate_lines(lines_of(folder / "test.xx"))
        totals.append(sum(best.features[feature][0] for best, *_ in found))
    assert totals[0] < totals[1] - 0.5


def test_pieces_translate_a_word_that_has_no_rule(folder):
    assert {"fish", "red"} <= set(
        reordermt.load(system_with(folder, "pieces")).translate("hsif-dér").split()
    )
    assert "hsif-dér" in reordermt.load(system_with(folder, "hiero")).translate("hsif-dér")


@pytest.mark.parametrize("method", ["sbr", "btg"])
def test_a_pre_orderer_moves_words(folder, method):
    text = (folder / "test.xx").read_text("utf-8")
    assert run("reorder", system_with(folder, method), text=text)[0] != text


def test_an_oracle_has_the_order_of_the_links_and_no_verdict(folder):
    order = max(folder.glob("results/cache/oracle/*/order.txt"), key=lambda p: len(lines_of(p)))
    for places, links in zip(lines_of(order), lines_of(folder / "train.links"), strict=True):
        goals = dict(link.split("-") for link in links.split())
        assert [int(goals[place]) for place in places.split()] == sorted(map(int, goals.values()))
    rows = scores(folder / "results" / "toy")
    assert [name for (name, _), row in rows.items() if row["oracle"] == "1"] == ["oracle"] * 2
    assert not rows["oracle", "test"]["bleu_p"]
    assert "oracle is an oracle" in (folder / "results" / "toy" / "report.html").read_text("utf-8")
    assert "btg" in run("translate", system_with(folder, "oracle"), text="tac", status=1)[1]


WITHOUT = """
import pkgutil, sys
from pathlib import Path
import reordermt
from reordermt._config.loading import load_config
from reordermt._planning.experiment import make_plan

assert Path(reordermt.__file__).is_relative_to(Path.cwd())
for job in make_plan(load_config(Path("config.yaml")), Path.cwd() / "results").jobs:
    pkgutil.resolve_name(job.declared.function)
for system in sys.argv[1:]:
    assert reordermt.load(system).translate("tac god séés .")
"""


@pytest.mark.parametrize(
    "method",
    [m if m == "orientation" else pytest.param(m, marks=pytest.mark.slow) for m in KEYS],
)
def test_the_others_work_without_its_folder_and_its_line(folder, tmp_path, method):
    methods = shutil.copytree(ROOT / "src" / "reordermt", tmp_path / "reordermt") / "_methods"
    shutil.rmtree(methods / BUILT_IN[method].partition(":")[0])
    listed = (methods / "__init__.py").read_text("utf-8")
    (methods / "__init__.py").write_text(re.sub(f'    "{method}": .*\n', "", listed), "utf-8")
    others = {name: keys for name, keys in KEYS.items() if method not in (name, keys["model"])}
    write_config(tmp_path / "config.yaml", small_config(tmp_path) | {"systems": others})
    stored = {system_with(folder, name) for name in others}
    stored -= {system_with(folder, method), system_with(folder, "oracle")}
    subprocess.run([sys.executable, "-c", WITHOUT, *stored], cwd=tmp_path, check=True)
