"""What a plug-in can bring, and what is said when it is wrong."""

import json
import os
import re
import shutil

import pytest

from tests.commands import lines_of, reordermt, write, write_config
from tests.workflow.small import small_config

CODE = """\
import os
from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from reordermt.plugin import *

from .learning import learn

FAULT = os.environ.get("FAULT")


class Colours(Keys):
    hue: Annotated[int, Field(le=9)] = 1
    words: File | None = None


def apply(lengths, use):
    use.values[0] = lengths[use.rule + STRAY]
    return 0.0


def untyped(lengths, use):
    return use.no_such_field


STRAY = 10**9 if FAULT == "index" else 0


class Mine(Method):
    mine: bool = False
    colours: Colours = Colours()

    @model_validator(mode="after")
    def _fits(self):
        if self.colours.hue == 7:
            raise ValueError("seven is unlucky")
        return self

    def plan(self, system):
        words = system.file(self.colours.words)
        system.keep("list", system.train(learn, "copy the words", words=words))

    def load(self, system):
        wanted = (system.part("list") / "words.txt").read_text().split()

        def counts(source, translations):
            assert FAULT != "rescorer", "no such luck"
            return [sum(word in wanted for word in words) for words in translations]

        yield Rescorer(Feature("lm" if FAULT == "name" else "wanted", (0.01,)), counts)
        if FAULT in ("index", "typing"):
            function = apply if FAULT == "index" else untyped
            yield SearchFeature([Feature("wanted2", (0.0,))], lambda rules: rules.gaps, function)
        if FAULT == "comma":
            yield RuleFeature(Feature("wanted2", (0.0)), lambda rules: rules.gaps)
        if FAULT == "shape":
            yield RuleFeature(Feature("wanted2", (0.0,)), lambda rules: np.zeros(3))


class Flip(Preordering):
    reads = "tags"

    def reorderer(self, system):
        if FAULT == "rotate":
            return lambda sentence: [*range(1, len(sentence.tags)), 0]
        return lambda sentence: [0] if FAULT == "order" else range(len(sentence.tags))[::-1]


class Taken(Method):
    labels: bool = False
"""
LEARNING = """\
import shutil


def learn(job):
    shutil.copyfile(job.path("words"), job.output / "words.txt")
"""
ENTRIES = ["mine = mine:Mine", "flip = mine:Flip"]


def install(folder, entries=ENTRIES, version="1.0"):
    """As pip would. Returns the environment in which it is found."""
    site = folder / "site"
    shutil.rmtree(site, ignore_errors=True)
    for inner in ("mine", about := f"mine-{version}.dist-info"):
        (site / inner).mkdir(parents=True)
    write(site / "mine" / "__init__.py", [CODE])
    write(site / "mine" / "learning.py", [LEARNING])
    write(site / about / "METADATA", ["Metadata-Version: 2.1", "Name: mine", f"Version: {version}"])
    write(site / about / "entry_points.txt", ["[reordermt.methods]", *entries])
    paths = [str(site), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {"PYTHONPATH": os.pathsep.join(paths), "PYTHONDONTWRITEBYTECODE": "1"}


def configure(folder, **keys):
    config = small_config(folder) | {"colours": {"words": "words.txt"}}
    config["corpus"]["train"]["alignment"] = "train.links"
    write(folder / "words.txt", ["the"])
    system = {"model": "phrase", "mine": True, "preorder": "flip"} | keys
    write_config(folder / "config.yaml", config | {"systems": {"own": system}})


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("door")
    configure(folder)
    reordermt("run", cwd=folder, **install(folder))
    return folder


@pytest.fixture
def system(finished):
    return finished / "results" / "toy" / "systems" / "own"


def test_a_rescorer_is_tuned_and_translates_as_in_the_run(finished, system):
    index, source = (
        json.loads((system / "system.json").read_text()),
        (finished / "test.xx").read_bytes(),
    )
    assert index["weights"]["wanted"] != [0.01]
    assert str(finished) not in json.dumps(index)
    output = reordermt("translate", system, "--plain", text=source, **install(finished))[0]
    assert output.splitlines() == lines_of(system / "test.txt")
    assert reordermt("reorder", system, text="a b c", **install(finished))[0] == "c b a\n"
    assert (
        "rescorers"
        in reordermt("export", system, finished / "moses", status=1, **install(finished))[1]
    )


def test_an_order_is_not_taken_for_its_inverse(finished, system):
    options = {"text": "a b c", "FAULT": "rotate"} | install(finished)
    assert reordermt("reorder", system, **options)[0] == "b c a\n"
    assert reordermt("reorder", system, "--permutation", **options)[0] == "1 2 0\n"
    text, links = reordermt("translate", system, "--links", **options)[0].split(" ||| ")
    assert [text.split()[int(link[2])] for link in links.split()] == ["a", "b", "c"]


def test_a_stage_runs_again_for_its_code_its_file_and_its_version_alone(finished):
    def dry_run(environment):
        return reordermt("run", "-n", cwd=finished, **environment)[0]

    def append(name, line):
        environment = install(finished)
        with (finished / "site" / "mine" / name).open("a") as file:
            file.write(line)
        return environment

    assert "nothing to run" in dry_run(append("learning.py", "# a comment"))
    after_training = dry_run(append("learning.py", "X = 1"))
    assert re.search("the code of mine/learning.py changed: .*mine learn", after_training)
    after_scoring = dry_run(append("__init__.py", "X = 1"))
    assert "tune own" in after_scoring and "copy the words" not in after_scoring
    assert "copy the words" in dry_run(install(finished, version="1.1"))
    write(finished / "words.txt", ["a"])
    assert "words.txt changed: mine learn" in dry_run(install(finished))
    write(finished / "words.txt", ["the"])


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (
            "rescorer",
            "__init__.py, line 49: the plug-in 'mine' failed (AssertionError: no such luck)",
        ),
        ("index", "the plug-in 'mine' failed (IndexError"),
        ("typing", "line 25: the plug-in 'mine' failed (TypingError: Unknown attribute 'no_such"),
        ("shape", "the plug-in 'mine' failed (ValueError"),
        ("comma", "the weights of wanted2 must be a tuple"),
        ("name", "the plug-in 'mine' has a second feature 'lm'"),
        ("order", "the plug-in 'flip' failed (ValueError: an order needs each of 3 places once"),
    ],
)
def test_a_fault_in_translating_names_the_plug_in(finished, system, tmp_path, fault, message):
    index = json.loads((shutil.copytree(system, tmp_path / "own") / "system.json").read_text())
    index["weights"]["wanted2"] = [0.0]
    (tmp_path / "own" / "system.json").write_text(json.dumps(index))
    options = {"text": "tac god séés", "status": 1, "FAULT": fault} | install(finished)
    assert message in reordermt("translate", tmp_path / "own", **options)[1]


def test_a_system_is_data(finished, system, tmp_path):
    """Its folder may hold the very package that it names."""
    copy = shutil.copytree(system, tmp_path / "own")
    install(tmp_path)
    shutil.copytree(tmp_path / "site", copy, dirs_exist_ok=True)
    error = reordermt("translate", copy, text="tac", status=1)[1]
    assert "the plug-in 'flip' is not installed. Install mine 1.0" in error
    write(copy / "plugin_mine_list" / "words.txt", ["other"])
    assert (
        "words.txt: is missing, damaged"
        in reordermt("translate", copy, status=1, **install(tmp_path))[1]
    )


@pytest.mark.parametrize(
    ("keys", "entries", "message"),
    [
        ({"colours": {"hue": 10}}, ENTRIES, "systems.own.colours.hue: '10' is not valid"),
        ({"colours": {"hue": 7}}, ENTRIES, "systems.own: seven is unlucky"),
        ({"mine": False, "colours": {"hue": 2}}, ENTRIES, "has no effect without `mine`"),
        ({"mien": True}, ENTRIES, "Did you mean 'mine'"),
        ({}, [], "If it belongs to a plug-in, install that"),
        ({}, ["mine = mine.absent:Mine"], "'mine' failed (ModuleNotFoundError"),
        ({}, ["mine = mine:learn"], "no subclass of reordermt.plugin.Method"),
        ({}, ["mine = mine:Taken"], "'mine' has the key `labels`, which is taken"),
        ({}, ["sbr = mine:Flip"], "'sbr' has the name of a built-in method"),
    ],
)
def test_mistakes_in_a_config(tmp_path, keys, entries, message):
    configure(tmp_path, **keys)
    error = reordermt("run", "-n", cwd=tmp_path, status=1, **install(tmp_path, entries))[1]
    assert "config.yaml, line" in error
    assert message in error


def test_a_broken_plug_in_stops_only_what_needs_it(tmp_path):
    write_config(tmp_path / "config.yaml", small_config(tmp_path))
    environment = install(tmp_path, ["mine = mine.absent:Mine"])
    assert "steps to run" in reordermt("run", "-n", cwd=tmp_path, **environment)[0]
    assert "the plug-in 'mine' failed" in reordermt("methods", status=1, **environment)[1]
