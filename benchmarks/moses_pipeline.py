"""Training and tuning by the scripts of an installed Moses."""

import argparse
import gzip
from collections.abc import Iterable, Sequence
from pathlib import Path

from programs import installed, run

from reordermt._corpus.reading import write_lines
from reordermt._moses.text import escape

ORDER, NBEST = 4, 100
MOSES_TRAINING = {
    "phrase": ["-reordering", "msd-bidirectional-fe", "-max-phrase-length", 7],
    "hiero": [
        *("-hierarchical", "-glue-grammar", "-max-phrase-length", 10, "-extract-options"),
        "--MinHoleSource 1 --MaxSymbolsSource 5 --MaxSymbolsTarget 10",
    ],
}
MOSES_SEARCH = {"phrase": "-search-algorithm 1", "hiero": "-max-chart-span 10 1000"}


def parser_of(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description.partition("\n")[0], allow_abbrev=False)
    add = parser.add_argument
    add("moses", type=Path, help="the folder that has Moses's bin and scripts")
    add("--dev-sentences", type=int, help="tune on only so many")
    add("--iterations", type=int, default=6)
    add("--pop-limit", type=int, default=200, help="of Moses")
    return parser


def write_escaped(path: Path, lines: Iterable[str]) -> None:
    write_lines(path, [escape(line) for line in lines])


def moses_lm(args: argparse.Namespace, folder: Path) -> str:
    lmplz, build_binary = (installed(args.moses, f"bin/{n}") for n in ("lmplz", "build_binary"))
    files = ["--text", "train.e", "--arpa", "lm.arpa", "-T", folder]
    run(lmplz, "-o", ORDER, "-S", "500M", "--discount_fallback", *files, cwd=folder)
    run(build_binary, "lm.arpa", "lm.bin", cwd=folder)
    return ""


def moses_tables(args: argparse.Namespace, folder: Path, more: Sequence[object] = ()) -> str:
    corpus = ["-corpus", "train", "-f", "f", "-e", "e", "-alignment-file", "train"]
    options = ["-alignment", "links", "-first-step", 4, "-cores", 1, "-root-dir", "."]
    options += ["-lm", f"0:{ORDER}:{folder / 'lm.bin'}:8", *MOSES_TRAINING[args.model], *more]
    (folder / "model").mkdir(exist_ok=True)  # the steps that are skipped would make it
    run(installed(args.moses, "scripts/training/train-model.perl"), *corpus, *options, cwd=folder)
    (path,) = folder.glob("model/[pr][hu]*-table.gz")
    with gzip.open(path) as table:
        return f"{sum(1 for _ in table):,} rules"


def moses_filtered(args: argparse.Namespace, folder: Path, text: str) -> Path:
    """The `moses.ini` of the rules that fit a text."""
    script = installed(args.moses, "scripts/training/filter-model-given-input.pl")
    options = ["-Hierarchical"] if args.model == "hiero" else []
    if not (folder / f"for-{text}" / "info").exists():  # written last; the script runs only once
        run(script, f"for-{text}", "model/moses.ini", text, *options, cwd=folder)
    for path in folder.glob(f"for-{text}/*-table*.gz"):
        with gzip.open(path) as table:
            if not table.readline():
                raise SystemExit(f"Moses's filter left {path.name} empty.")
    return folder / f"for-{text}" / "moses.ini"


def moses_flags(args: argparse.Namespace) -> str:
    return f"-v 0 -cube-pruning-pop-limit {args.pop_limit} {MOSES_SEARCH[args.model]}"


def moses_tuning(
    args: argparse.Namespace, folder: Path, ini: Path, work: str, more: Sequence[object] = ()
) -> str:
    """The tuned weights are then in `work`/moses.ini."""
    script = installed(args.moses, "scripts/training/mert-moses.pl")
    decoder = installed(args.moses, "bin/moses")
    options = ["--batch-mira", "--return-best-dev", "--nbest", NBEST]
    options += ["--working-dir", folder / work, "--decoder-flags", moses_flags(args)]
    options += ["--maximum-iterations", args.iterations, "--mertdir", decoder.parent]
    options.append("--no-filter-phrase-table")  # its own filter would take rules for phrases
    run(script, "dev.f", "dev.e", decoder, ini, *options, *more, cwd=folder)
    rounds = len(list(folder.glob(f"{work}/run*.best*")))
    return f"{rounds} iterations"
