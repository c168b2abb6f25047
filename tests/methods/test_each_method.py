"""Every method through the workflow: it bears on the result, and the others do without it."""

import json
import re
import shutil
import subprocess
import sys

import pytest

import reordermt
from reordermt._methods import BUILT_IN
from tests.commands import ROOT, lines_of, write_config
from tests.commands import reordermt as run
from tests.workflow.small import small_config

HIERO, PHRASE = {"model": "hiero"}, {"model": "phrase"}
KEYS = {
    "hiero": HIERO,
    "orientation": HIERO | {"orientation": "bidirectional"},
    "labels": HIERO | {"labels": "parent"},
    "swap": HIERO | {"swap_rule": True, "swap_feature": True},
    "discriminative": HIERO | {"discriminative_reordering": True},
    "soft_syntax": HIERO | {"soft_syntax": True},
    "lexicons": HIERO | {"word_lexicons": ["dwl", "triplets"]},
    "bilingual": HIERO | {"bilingual_lm": {"order": 3}},
    "phrase": PHRASE | {"lexicalized_reordering": "word"},
    "templates": PHRASE | {"templates": True},
    "classes": PHRASE | {"class_lm": {"classes": 4}},
    "pieces": PHRASE | {"split_unknown_words": True},
    "ngram": {"model": "ngram"},
    "sbr": {"model": "ngram", "preorder": "sbr"},
}
FEATURES = {
    "hiero": ["hierarchical"],
    "orientation": ["orientation"],
    "labels": ["label_match"],
    "swap": ["swap"],
    "discriminative": ["discriminative_reordering"],
    "soft_syntax": ["soft_syntax"],
    "lexicons": ["dwl", "triplets"],
    "bilingual": ["bilingual_lm"],
    "phrase": ["word_reordering"],
    "templates": ["template_translation"],
    "classes": ["class_lm_4"],
    "ngram": ["tuple_lm"],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With a system for each model, which has all of its methods."""
    folder, systems = tmp_path_factory.mktemp("methods"), {}
    for keys in KEYS.values():
        systems.setdefault(keys["model"], {}).update(keys)
    config = small_config(folder) | {"systems": systems, "tuning": {"iterations": 1}}
    config["corpus"]["train"]["alignment"] = "train.links"
    run("run", write_config(folder / "config.yaml", config | {"parser": "shallow"}), cwd=folder)
    return folder


def system_with(folder, method):
    return folder / "results" / "toy" / "systems" / KEYS[method]["model"]


def test_every_method_is_here():
    assert KEYS.keys() == BUILT_IN.keys() == {*FEATURES, "pieces", "sbr"}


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


def test_sbr_moves_words(folder):
    text = (folder / "test.xx").read_text("utf-8")
    assert run("reorder", system_with(folder, "sbr"), text=text)[0] != text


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
    stored = {system_with(folder, name) for name in KEYS} - {system_with(folder, method)}
    subprocess.run([sys.executable, "-c", WITHOUT, *stored], cwd=tmp_path, check=True)
