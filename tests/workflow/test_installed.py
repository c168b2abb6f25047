"""A newcomer's way: an installed package, an empty folder and a PO file."""

import os
import random
import shutil
import site
import subprocess
import sys

import pytest
from translate.storage import pypo

from tests.commands import ROOT, scores, write
from tests.files.saving import po
from tests.fixtures.write import as_raw_text
from tests.toy import toy_pairs


def call(*command, **options):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", env=environment, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def installed(folder, *requirement):
    call(sys.executable, "-m", "venv", folder / "env")
    call(folder / "env" / "bin" / "pip", "install", *requirement)
    return folder / "env"


def assert_a_newcomer_gets_a_translator(environment, folder):
    folder.mkdir()
    where = call(environment / "bin" / "python", "-c", "import reordermt as r; print(r.__file__)")
    assert str(environment) in where
    sources, targets, _ = zip(*toy_pairs(random.Random(0), 300), strict=True)
    pairs = dict(zip(map(as_raw_text, sources), map(as_raw_text, targets), strict=True))
    program = environment / "bin" / "reordermt"
    call(
        program,
        "init",
        po(folder / "en.po", pairs.items(), "en"),
        "--languages",
        "sw",
        "en",
        cwd=folder,
    )
    call(program, "run", cwd=folder)
    assert float(scores(folder / "results" / "sw-en")["best", "test"]["bleu"]) > 80
    translate = program, "translate", "results/sw-en/systems/best"
    assert call(*translate, cwd=folder, input="Tac god séés.\n") == "The cat sees the dog.\n"
    call(*translate, po(folder / "new.po", [("Tac god séés.", "")], "en"), cwd=folder)
    _, unit = pypo.pofile((folder / "new.en.po").read_bytes()).units
    assert (unit.target, unit.isfuzzy()) == ("The cat sees the dog.", True)
    split = call(*translate, "--links", "--derivation", cwd=folder, input="Tac hsif-dér séés.\n")
    text, links, derivation = split.split(" ||| ")
    assert text == "The cat sees the red fish."
    assert {"1-4", "1-5"} <= set(links.split())
    assert derivation.startswith("[0:4 ")


def test_from_a_wheel(tmp_path):
    """Its dependencies are borrowed from this environment, to save a minute."""
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    environment = installed(tmp_path, "--no-deps", *tmp_path.glob("*.whl"))
    (packages,) = environment.glob("lib/*/site-packages")
    assert any(packages.glob("reordermt-*.dist-info/licenses/NOTICE.md"))
    write(packages / "borrowed.pth", site.getsitepackages())
    assert_a_newcomer_gets_a_translator(environment, tmp_path / "empty")


@pytest.mark.slow
def test_from_a_git_url(tmp_path):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is not a git checkout")
    environment = installed(tmp_path, f"git+{ROOT.as_uri()}")
    assert_a_newcomer_gets_a_translator(environment, tmp_path / "empty")
