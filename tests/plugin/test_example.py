"""examples/plugin, installed as a user would, outside the checkout."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml

import reordermt.plugin
from reordermt._config.corpus import DOWNLOADS
from tests.commands import ROOT, lines_of, scores, write_config, write_toy
from tests.commands import reordermt as run

EXAMPLE = ROOT / "examples" / "plugin"
PAGE = (ROOT / "docs" / "new-feature.md").read_text("utf-8")
PARTS = sorted(EXAMPLE.glob("src/*/[!_]*.py"))


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The environment in which it is found."""
    folder = tmp_path_factory.mktemp("example")
    source = shutil.copytree(EXAMPLE, folder / "source")
    install = ["install", "--quiet", "--no-deps", "--target", folder / "site", source]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    shutil.rmtree(source)
    paths = [str(folder / "site"), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {"PYTHONPATH": os.pathsep.join(paths)}


@pytest.mark.parametrize("path", PARTS, ids=lambda path: path.stem)
def test_each_part_is_short_and_imports_only_public_names(path):
    assert len(lines_of(path)) < 60
    nodes = [
        n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.ImportFrom)
    ]
    assert [node.module for node in nodes if "reordermt" in node.module] == ["reordermt.plugin"]
    assert not re.search(r"\._[a-z]", path.read_text("utf-8"))


def test_the_guide_quotes_the_example_and_names_every_public_name():
    code = "".join(path.read_text("utf-8") for path in PARTS)
    quoted = re.findall(r"<!-- example -->\n```python\n(.*?)```", PAGE, re.DOTALL)
    assert len(quoted) >= len(PARTS) == 3
    assert [block for block in quoted if block not in code] == []
    assert [name for name in reordermt.plugin.__all__ if f"`{name}" not in PAGE] == []
    assert all(getattr(reordermt.plugin, name) for name in dir(reordermt.plugin))


@pytest.mark.parametrize("size", ["smaller", pytest.param("as it is", marks=pytest.mark.slow)])
def test_its_config_runs(installed, tmp_path, size):
    config = yaml.safe_load((EXAMPLE / "config.yaml").read_text("utf-8"))
    if size == "smaller":
        shares = {"dev_share": 0.002, "test_share": 0.002}
        download = DOWNLOADS[config["corpus"]["download"]] | shares
        config["corpus"] = {"download": download, "max_pairs": 2000}
        config["alignment"] = {"samplers": 1}
        del config["systems"]["phrase"]  # it uses nothing of the plug-in
    run("run", write_config(tmp_path / "config.yaml", config), cwd=tmp_path, **installed)
    results = tmp_path / "results" / "example"
    assert all(float(row["bleu"]) > 5 for row in scores(results).values())
    assert int(lines_of(results / "tables" / "drift.tsv")[1].split("\t")[2]) > 0
    index = json.loads((results / "systems" / "features" / "system.json").read_text("utf-8"))
    assert index["model"]["packages"]["fertility"] == "reordermt-example 1.0"
    assert index["weights"]["fertility"] != [-0.05] or size == "smaller"  # too few to tune on
    source = "如果明天下雨，我就在家。"
    listed = run(
        "translate", results / "systems" / "features", "--nbest", 200, text=source, **installed
    )[0]
    assert len(set(re.findall(r"fertility= (\S+)", listed))) > 3
    (sentences,) = tmp_path.glob("results/cache/split/*/test.source")
    reorder = "reorder", results / "systems" / "drift", "--permutation"
    moved = run(*reorder, text=sentences.read_bytes(), **installed)[0].splitlines()
    assert any(line.split() != sorted(line.split(), key=int) for line in moved)
    refusal = run("translate", results / "systems" / "drift", text=source, status=1)[1]
    assert "the plug-in 'drift' is not installed. Install reordermt-example 1.0" in refusal


@pytest.mark.slow
def test_all_three_go_with_hiero(installed, tmp_path):
    config = write_toy(tmp_path, train=100)
    keys = {"fertility": True, "clause_marks": "tacgod", "preorder": "drift"}
    config["systems"] = {"all": {"model": "hiero", "orientation": "bidirectional"} | keys}
    run("run", write_config(tmp_path / "config.yaml", config), cwd=tmp_path, **installed)
    assert float(scores(tmp_path / "results" / "toy")["all", "test"]["bleu"]) > 50


def test_its_keys_are_documented(installed):
    listing = run("methods", **installed)[0]
    assert "### drift (from reordermt-example 1.0)" in listing
    assert "| `drift_min_count` | `10` | Rarer words stay where they are. |" in listing
