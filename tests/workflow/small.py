"""A small experiment with each family of models, which learns its own links, tags and trees."""

import os
import random
import shutil
import signal
import subprocess
import sys

from tests.commands import lines_of, reordermt, write, write_config, write_toy

SYSTEMS = {
    "hiero": {"model": "hiero", "orientation": "bidirectional", "labels": "parent"},
    "templates": {"model": "phrase", "templates": True, "lexicalized_reordering": "word"},
    "ngram": {"model": "ngram", "preorder": "sbr", "sbr": {"links": "carry"}},
}


def small_config(folder):
    config = write_toy(folder, train=120)
    chance = random.Random(0)
    for name in ("train.en", "dev.en"):  # or any weights would be perfect
        lines = [line.split() for line in lines_of(folder / name)]
        for words in chance.sample(lines, len(lines) // 3):
            words[chance.randrange(len(words))] = chance.choice(["a", "one", "big"])
        write(folder / name, map(" ".join, lines))
    tools = {"tagger": {"target": "classes", "classes": 6}, "evaluation": {"resamples": 200}}
    return config | tools | {"systems": SYSTEMS}


def write_small(folder):
    write_config(folder / "config.yaml", small_config(folder))
    return folder


def start_run(folder, *options):
    """In a process group of its own."""
    command = [sys.executable, "-m", "reordermt", "run", *map(str, options)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen(command, cwd=folder, preexec_fn=_as_in_a_terminal, text=True, **pipes)


def _as_in_a_terminal():
    os.setsid()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it


def artifacts(results):
    return {path.parent for path in results.glob("cache/*/[!.]*/manifest.json")}


def without(folder, *patterns):
    """As if a run had not made these artifacts. Gives the number of those that are left."""
    for pattern in patterns:
        found = list((folder / "results" / "cache").glob(pattern))
        assert found, pattern
        for path in found:
            shutil.rmtree(path)
    shutil.rmtree(folder / "results" / "toy")
    return len(artifacts(folder / "results"))


def assert_same_bytes(first, second):
    """Of two result folders."""
    assert "are the same" in reordermt("verify", first, second)[0]
    assert "all match" in reordermt("verify", second)[0]
