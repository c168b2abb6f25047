"""Words a second, time to the first line and peak memory of `reordermt translate`.

    python benchmarks/decoding.py INPUT MODEL [MODEL ...] [--threads 1 2] [--lengths 20 200]

Each model runs with each number of threads, and on each length of sentence. These take turns.
"""

import argparse
from itertools import product
from pathlib import Path
from statistics import median
from typing import NamedTuple

from programs import REORDERMT, Program

from reordermt._corpus.reading import read_lines
from reordermt._corpus.text.processor import TextProcessor


class Case(NamedTuple):
    model: Path
    threads: int
    length: int  # of every line, in words; 0 for the lines as they are


class Trial(NamedTuple):
    words_per_second: float
    words_per_cpu_second: float
    first_line: float
    peak_mb: float


def cut_into(lines: list[str], length: int, longest: int) -> list[str]:
    """The same words in lines of one length, less those that would not fill the longest."""
    words = " ".join(lines).split()
    end = len(words) - len(words) % longest
    return [" ".join(words[start : start + length]) for start in range(0, end, length)]


def count_words(model: Path, lines: list[str], tokenized: bool) -> int:
    if tokenized or not (model / "source.json").exists():
        return sum(len(line.split()) for line in lines)
    processor = TextProcessor.load(model / "source.json")
    return sum(len(processor.to_tokens(line)) for line in lines)


def trial(case: Case, lines: list[str], words: int, options: list[str]) -> Trial:
    program = Program([*REORDERMT, "translate", case.model, "--threads", case.threads, *options])
    program.translate(lines)
    return Trial(words / program.wall, words / program.cpu, program.load_wall, program.finish())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    add = parser.add_argument
    add("input", type=Path)
    add("models", type=Path, nargs="+")
    add("--sentences", type=int, help="take only so many")
    add("--repeats", type=int, default=3)
    add("--threads", type=int, nargs="+", default=[1])
    add("--lengths", type=int, nargs="+", default=[0], help="cut the text, at spaces, into these")
    add("--pop-limit")
    add("--tokenized", action="store_true")
    args = parser.parse_args()
    options = ["--tokenized"] * args.tokenized
    options += ["--pop-limit", args.pop_limit] if args.pop_limit else []
    lines = read_lines(args.input)[: args.sentences]
    texts = {n: cut_into(lines, n, max(args.lengths)) if n else lines for n in args.lengths}
    cases = [Case(*case) for case in product(args.models, args.threads, args.lengths)]
    words = {case: count_words(case.model, texts[case.length], args.tokenized) for case in cases}
    for model in args.models:
        Program([*REORDERMT, "translate", model, *options]).finish()  # compiles the kernels
    trials: dict[Case, list[Trial]] = {case: [] for case in cases}
    for _, case in product(range(args.repeats), cases):
        trials[case].append(trial(case, texts[case.length], words[case], options))
    print(f"{'model':20} threads length  words/s  words/CPU s  first line s  peak MB")
    for (model, threads, length), found in trials.items():
        speed, cpu_speed, first_line, peak = map(median, zip(*found, strict=True))
        print(f"{model.name:20} {threads:7} {length or '':6} {speed:8.0f}", end=" ")
        print(f"{cpu_speed:12.0f} {first_line:13.2f} {peak:8.0f}")


if __name__ == "__main__":
    main()
