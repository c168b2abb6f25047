"""From word links to a tuned system, side by side with Moses's scripts, in CPU seconds.

    python benchmarks/moses_training.py MOSES {phrase,hiero} SOURCE TARGET LINKS DEV REFERENCE

The files are tokenised. Both sides get the same extraction limits, a 4-gram language model, and
k-best MIRA with the same lists and most iterations. We tune at our default pop limit, which finds
better translations than Moses does at 200: see moses_decoding.py.
"""

import argparse
import json
import re
import resource
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import moses_pipeline as pipeline
from programs import REORDERMT, run

from reordermt._corpus.reading import raw_lines

OUR_SYSTEMS = {
    "phrase": {"model": "phrase", "lexicalized_reordering": ["word"]},
    "hiero": {"model": "hiero", "grammar": {"max_lexical_source": 5, "tight_gaps": False}},
}


def write_corpus(args: argparse.Namespace, folder: Path) -> None:
    training = {"train.f": args.source, "train.e": args.target, "train.links": args.links}
    dev = {"dev.f": args.dev, "dev.e": args.reference}
    for files, lines in ((training, args.pairs), (dev, args.dev_sentences)):
        for name, path in files.items():
            pipeline.write_escaped(folder / name, islice(raw_lines(path), lines))


def cpu_seconds(step: Callable[[], str]) -> tuple[float, str]:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, outcome = used(), step()
    return used() - before, outcome


def ours(args: argparse.Namespace, folder: Path, results: str, pairs: int | None = None) -> str:
    train, dev = ({"source": f"{name}.f", "target": f"{name}.e"} for name in ("train", "dev"))
    corpus = {"tokenized": True, "train": train | {"alignment": "train.links"}, "dev": dev}
    config = {
        "languages": {"source": "xx", "target": "yy"},
        "corpus": corpus | ({"max_pairs": pairs} if pairs else {}),
        "lm": {"order": pipeline.ORDER},
        "tuning": {"iterations": args.iterations, "nbest": pipeline.NBEST},
        "systems": {"system": OUR_SYSTEMS[args.model]},
    }
    (folder / "ours.yaml").write_text(json.dumps(config))
    options = ["--results", results, "--cores", 1, "--until", "pack"]
    log = run(*REORDERMT, "run", "ours.yaml", *options, cwd=folder)
    return "; ".join(re.findall(r"[\d,]+ (?:rules|entries)|tuning BLEU [^(\n]*[0-9]", log))


def moses_tuning(args: argparse.Namespace, folder: Path) -> str:
    ini = pipeline.moses_filtered(args, folder, "dev.f")
    return pipeline.moses_tuning(args, folder, ini, "tuning")


def main() -> None:
    parser = pipeline.parser_of(__doc__)
    parser.add_argument("model", choices=list(OUR_SYSTEMS))
    for name in ("source", "target", "links", "dev", "reference"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--pairs", type=int, help="train on only so many")
    args = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_corpus(args, folder)
        ours(args, folder, "warm-up", pairs=100)  # compiles the kernels if need be
        steps = {  # ours runs between theirs, in case the machine's speed drifts
            "Moses: language model": lambda: pipeline.moses_lm(args, folder),
            "Moses: tables": lambda: pipeline.moses_tables(args, folder),
            "reordermt: all": lambda: ours(args, folder, "results"),
            "Moses: tuning": lambda: moses_tuning(args, folder),
        }
        seconds = {}
        for name, step in steps.items():
            seconds[name], outcome = cpu_seconds(step)
            print(f"{seconds[name]:8.1f} s  {name:22} {outcome}", flush=True)
    own = seconds.pop("reordermt: all")
    print(f"{sum(seconds.values()) / own:8.1f} times as fast as Moses")


if __name__ == "__main__":
    main()
