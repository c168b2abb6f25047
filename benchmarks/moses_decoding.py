"""Decoding side by side with `moses` and `moses2`, over pop limits.

    python benchmarks/moses_decoding.py MOSES SYSTEM INPUT [--sentences N] [--save TSV]

SYSTEM is exported, filtered to a sample of INPUT. All three programs decode that one export.
"""

import argparse
import gzip
import random
import shutil
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import pandas as pd
from programs import REORDERMT, Program, installed, run, take_turns

from reordermt._corpus.reading import read_lines, write_lines

OURS = "reordermt"
PRINTED = 0.001  # how precisely Moses prints a score
OUR_POP_LIMITS = [*range(20, 81, 10), 100, 120, 140, 170, 200, 240, 300, 400, 500, 700, 1000, 1200]
EMPTY_LM = "\\data\\\nngram 1=3\nngram 2=1\n\n\\1-grams:\n-1\t<unk>\t0\n0\t<s>\t0\n-1\t</s>\t0\n"
EMPTY_LM += "\n\\2-grams:\n-1\t<s> </s>\n\n\\end\\\n"


def start(name: str, model: Path, pop_limit: int, args: argparse.Namespace) -> Program:
    """Each prints its best translation with its score, and no n-best list."""
    if name == OURS:
        options = ["--pop-limit", pop_limit, "--threads", args.threads, "--nbest", 1]
        return Program([*REORDERMT, "translate", model / "imported", *options])
    options = ["-cube-pruning-pop-limit", pop_limit, "-threads", args.threads, "-v", 0]
    command = [installed(args.moses, f"bin/{name}"), "-f", "moses.ini", "-output-hypo-score"]
    return Program([*command, *options], model)


def score_of(name: str, output: str) -> float:
    return float(output.split("|||")[-1] if name == OURS else output.split()[0])


def export(args: argparse.Namespace, model: Path) -> None:
    lines = [line for line in read_lines(args.input) if line]
    sample = model.with_name("sample")
    write_lines(sample, random.Random(1).sample(lines, min(args.sentences, len(lines))))
    run(*REORDERMT, "export", args.system, model, "--filter", sample)
    run(*REORDERMT, "import", model / "moses.ini", model / "imported")


def make_empty(model: Path, empty: Path) -> None:
    """The same features, with one rule and no words."""
    shutil.copytree(model, empty, ignore=shutil.ignore_patterns("*.gz", "imported"))
    for table in model.glob("*.gz"):
        with gzip.open(table) as full, gzip.open(empty / table.name, "wb") as file:
            file.write(EMPTY_LM.encode() if ".arpa" in table.name else full.readline())
    run(*REORDERMT, "import", empty / "moses.ini", empty / "imported")


def measure(args: argparse.Namespace, scratch: Path) -> pd.DataFrame:
    model, empty = scratch / "model", scratch / "empty"
    export(args, model)
    make_empty(model, empty)
    lines = read_lines(model / "input.txt")
    words = sum(len(line.split()) for line in lines)
    with gzip.open(model / "table.gz") as table:
        print(f"{len(lines)} sentences, {words} words, {sum(1 for _ in table)} rules", flush=True)
    start(OURS, model, 1, args).finish()  # compiles the kernels if need be
    limits = {OURS: args.our_pop_limits, "moses": args.pop_limits, "moses2": args.pop_limits}
    empty_mb = {name: start(name, empty, 1, args).finish() for name in limits}
    running = {(name, k): start(name, model, k, args) for name in limits for k in limits[name]}
    take_turns(list(running.values()), lines, args.turn * args.threads)
    return pd.DataFrame(
        {
            "program": name,
            "pop_limit": pop_limit,
            "words_per_second": words / (program.cpu if args.threads == 1 else program.wall),
            "score": mean(score_of(name, output) for output in program.outputs),
            "load_seconds": program.load_cpu,
            "peak_mb": (peak := program.finish()),
            "model_mb": peak - empty_mb[name],
        }
        for (name, pop_limit), program in running.items()
    )


def with_ratios(table: pd.DataFrame) -> pd.DataFrame:
    """Beside each run of Moses, the fastest of ours whose mean score is at least as high."""
    ours = table[table.program == OURS].sort_values("words_per_second", ascending=False)
    for index, theirs in table[table.program != OURS].iterrows():
        for _, own in ours[ours.score >= theirs.score - PRINTED].head(1).iterrows():
            table.loc[index, "our_pop_limit"] = own.pop_limit
            table.loc[index, "speed_ratio"] = own.words_per_second / theirs.words_per_second
            table.loc[index, "memory_ratio"] = own.model_mb / theirs.model_mb
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    add = parser.add_argument
    add("moses", type=Path, help="the folder that has bin/moses and bin/moses2")
    add("system", type=Path)
    add("input", type=Path)
    add("--sentences", type=int, default=300)
    add("--pop-limits", type=int, nargs="+", default=[50, 200, 1000], help="of Moses")
    add("--our-pop-limits", type=int, nargs="+", default=OUR_POP_LIMITS)
    add("--threads", type=int, default=1, help="with more than one, wall time counts, not CPU time")
    add("--turn", type=int, default=500, help="words that each thread gets in a turn")
    add("--save", type=Path, metavar="TSV", help="for moses_plot.py")
    args = parser.parse_args()
    for name in ("moses", "moses2"):
        installed(args.moses, f"bin/{name}")
    with TemporaryDirectory() as scratch:
        table = with_ratios(measure(args, Path(scratch)))
    print(table.round(3).to_string(index=False, na_rep=""))
    if args.save:
        table.to_csv(args.save, sep="\t", index=False)


if __name__ == "__main__":
    main()
