"""Running the product as a user does."""

import csv
import os
import random
import subprocess
import sys
from pathlib import Path

import yaml

from tests.toy import toy_pairs

ROOT = Path(__file__).parents[1]


def command(module, *arguments, text=b"", cwd=None, status=0, **environment):
    """Standard output and standard error. Neither may hold a traceback."""
    done = subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        input=text.encode() if isinstance(text, str) else text,
        capture_output=True,
        cwd=cwd,
        env=os.environ | environment,
        check=False,
    )
    output, errors = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in output + errors, output + errors
    assert done.returncode == status, output + errors
    return output, errors


def reordermt(*arguments, **options):
    return command("reordermt", *arguments, **options)


def write(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def lines_of(path):
    return path.read_text(encoding="utf-8").split("\n")[:-1]


def write_config(path, config):
    path.write_text(yaml.safe_dump(config, allow_unicode=True, sort_keys=False), encoding="utf-8")
    return path


def write_toy(folder, spell=" ".join, **sizes):
    """Writes train, dev and test files, and returns the start of a config for them."""
    chance = random.Random(0)
    for name, size in ({"train": 400, "dev": 30, "test": 20} | sizes).items():
        sources, targets, links = zip(*toy_pairs(chance, size), strict=True)
        write(folder / f"{name}.xx", map(spell, sources))
        write(folder / f"{name}.en", map(spell, targets))
        write(folder / f"{name}.links", (" ".join(f"{s}-{t}" for s, t in row) for row in links))
    train, dev, test = (
        {"source": f"{n}.xx", "target": f"{n}.en"} for n in ("train", "dev", "test")
    )
    return {
        "name": "toy",
        "languages": {"source": "xx", "target": "en"},
        "corpus": {"tokenized": True, "train": train, "dev": dev, "test": {"test": test}},
        "tuning": {"iterations": 2},
    }


def scores(folder):
    """{(system, set): row} of a run's scores.tsv."""
    rows = csv.DictReader(lines_of(folder / "scores.tsv"), delimiter="\t")
    return {(row["system"], row["set"]): row for row in rows}
