"""Words a second, load time and peak memory of `reordermt translate`.

    python benchmarks/decoding.py INPUT MODEL [MODEL ...] [--threads N] [--pop-limit K]

Models take turns, so that a machine whose speed drifts still gives fair ratios.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from reordermt._corpus.processing import TextProcessor
from reordermt._corpus.reading import read_lines


class Trial(NamedTuple):
    load_seconds: float  # from the start of the process to its first translation
    seconds: float  # for all the other lines
    peak_mb: float


def translate(model: Path, lines: list[str], options: list[str], scratch: Path) -> Trial:
    """The time of the first line alone is taken off that of all lines."""

    def timed(part: list[str]) -> tuple[float, float]:
        scratch.write_text("".join(f"{line}\n" for line in part), encoding="utf-8")
        command = [sys.executable, "-m", "reordermt", "translate", str(model), *options]
        start = time.perf_counter()
        with scratch.open("rb") as text:
            process = subprocess.Popen(command, stdin=text, stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{model} failed")
        return time.perf_counter() - start, usage.ru_maxrss / 1024

    load, _ = timed(lines[:1])
    total, peak = timed(lines)
    return Trial(load, total - load, peak)


def count_words(model: Path, lines: list[str], tokenized: bool) -> int:
    if tokenized or not model.is_dir():
        return sum(len(line.split()) for line in lines)
    processor = TextProcessor.load(model / "source.json")
    return sum(len(processor.to_tokens(line)) for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("input", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--threads", default="1")
    parser.add_argument("--pop-limit")
    parser.add_argument("--tokenized", action="store_true")
    args = parser.parse_args()
    options = ["--threads", args.threads, *["--tokenized"] * args.tokenized]
    options += ["--pop-limit", args.pop_limit] if args.pop_limit else []
    lines = read_lines(args.input)
    trials: dict[Path, list[Trial]] = {model: [] for model in args.models}
    with TemporaryDirectory() as folder:
        scratch = Path(folder, "input")
        for model in args.models:
            translate(model, lines[:1], options, scratch)  # compiles the kernels if need be
        for _ in range(args.repeats):
            for model in args.models:
                trials[model].append(translate(model, lines, options, scratch))
    print(f"{'model':28} {'words/s':>8} {'decode s':>9} {'load s':>7} {'peak MB':>8}")
    for model, found in trials.items():
        load, seconds, peak = map(median, zip(*found, strict=True))
        speed = count_words(model, lines[1:], args.tokenized) / seconds
        print(f"{model.name:28} {speed:8.0f} {seconds:9.1f} {load:7.2f} {peak:8.0f}")


if __name__ == "__main__":
    main()
