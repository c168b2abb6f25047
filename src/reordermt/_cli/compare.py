"""`reordermt compare`: the tests and the report, for translations from any system."""

import argparse
import hashlib
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from reordermt import __version__
from reordermt._core.errors import InputError, suggest
from reordermt._corpus.reading import read_lines, require_encoding, require_parallel
from reordermt._corpus.references import read_references
from reordermt._evaluation.beer_files import beer_files
from reordermt._evaluation.units import Tokenize, require_tokenizer
from reordermt._report.study import HeldOut, Options, Output, Provenance, Run, Study, System

_SET = "test"
_FLAGS = ("tokenized", "lowercase", "meteor_synonyms", "holm")
_LIBRARIES = ("numpy", "sacrebleu", "scipy", "snowballstemmer")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = "a file of translations, or NAME=FILE; give a NAME again for each further run"
    add("systems", nargs="+", metavar="SYSTEM", help=about)
    about = "the references; repeat it for more"
    add("--ref", type=Path, action="append", required=True, metavar="FILE", help=about)
    add("--source", type=Path, metavar="FILE", help="shown beside the translations")
    add("--baseline", action="append", metavar="NAME", help="default: the first; can be repeated")
    add("--output", type=Path, default="comparison", metavar="DIR", help="default: comparison")
    add("--language", default="en", metavar="CODE", help="of the translations; default: en")
    add("--tokenized", action="store_true", help="split the text at spaces only")
    about = "how to cut the text into words; default: by the language, or the references' script"
    add("--tokenize", choices=get_args(Tokenize), help=about)
    add("--lowercase", action="store_true", help="ignore case")
    add("--meteor-synonyms", action="store_true", help="match synonyms too; needs WordNet")
    add("--beer", type=Path, metavar="DIR", help="score BEER too, with the weights in this folder")
    add("--holm", action="store_true", help="correct p-values for the number of comparisons")
    add("--encoding", metavar="NAME", help="of the files, if they are not Unicode")


def main(args: argparse.Namespace) -> int:
    # Imported late, like the metrics below, so that --help and mistakes are answered at once.
    from reordermt._report.own_files import OwnFiles
    from reordermt._report.summary import read_summary, summary_lines

    folder = OwnFiles(args.output)
    study = _study(args)
    with folder.replaced() as draft:
        from reordermt._report.writing import write_results

        write_results(draft, study)
    print(*summary_lines(read_summary(args.output)), "", sep="\n")
    print(f"scores   {_printable(args.output / 'scores.tsv')}")
    print(f"report   {_printable(args.output / 'report.html')}")
    return 0


def _printable(text: str | Path) -> str:
    """File names need not be valid Unicode, and the report must be."""
    return str(text).encode(errors="surrogateescape").decode(errors="replace")


def _files_by_system(arguments: Sequence[str]) -> dict[str, list[Path]]:
    """A bare file is named by its file name, or by its path if another has the same name."""
    named: list[tuple[str, Path]] = []
    for argument in arguments:
        name, _, file = argument.partition("=")
        is_named = name and file and not Path(argument).exists()
        named.append((_printable(name), Path(file)) if is_named else ("", Path(argument)))
    given = {name for name, _ in named}
    bare = [path.name for name, path in named if not name]
    systems: dict[str, list[Path]] = {}
    for name, path in named:
        if not name:
            name = _printable(path.name if bare.count(path.name) == 1 else path)
            while name in systems or name in given:
                name += "'"
        systems.setdefault(name, []).append(path)
    return systems


def _baselines(asked: Sequence[str] | None, systems: dict[str, list[Path]]) -> list[str]:
    by_file = {path: name for name, paths in reversed(systems.items()) for path in paths}
    names = [n if n in systems else by_file.get(Path(n), n) for n in asked or list(systems)[:1]]
    for name in names:
        if name not in systems:
            raise InputError(f"the baseline '{name}' is no system", suggest(name, systems))
    return list(dict.fromkeys(names))


def _study(args: argparse.Namespace) -> Study:
    from reordermt._evaluation.beer import Beer
    from reordermt._evaluation.scoring import score_output

    beer = Beer.read(beer_files(args.beer)) if args.beer else None
    encoding = require_encoding(args.encoding) if args.encoding else None
    files = _files_by_system(args.systems)
    baselines = _baselines(args.baseline, files)
    references = read_references(args.ref, encoding)
    paths = [args.source] * bool(args.source) + [path for runs in files.values() for path in runs]
    texts = {path: read_lines(path, encoding) for path in dict.fromkeys(paths)}
    require_parallel([(args.ref[0], len(references)), *((p, len(t)) for p, t in texts.items())])
    if not any(lines[0] for lines in references):
        raise InputError("holds no references", "Give a file with a line a sentence.", args.ref[0])

    def run(path: Path) -> Run:
        scored = score_output(
            texts[path],
            references,
            language=args.language,
            tokenized=args.tokenized,
            lowercase=args.lowercase,
            tokenize=args.tokenize and require_tokenizer(args.tokenize),
            meteor_synonyms=args.meteor_synonyms,
            beer=beer,
        )
        return Run({_SET: Output(texts[path], scored)})

    # A baseline is compared only with those before it, so that no pair is tested twice.
    earlier = {name: baselines[:number] for number, name in enumerate(baselines)}
    systems = [
        System(n, list(map(run, runs)), earlier.get(n, baselines)) for n, runs in files.items()
    ]
    source = texts.get(args.source)
    tokens = [line.split() for line in source] if source and args.tokenized else None
    hashed = {"references": ["\t".join(lines) for lines in references]}
    return Study(
        "Comparison",
        ("", args.language),
        systems,
        [HeldOut(_SET, references, source, tokens)],
        Options(holm=args.holm),
        provenance=_provenance(args, hashed | {_printable(p): t for p, t in texts.items()}),
    )


def _provenance(args: argparse.Namespace, texts: dict[str, list[str]]) -> Provenance:
    from importlib.metadata import version

    words = ["reordermt", "compare", *args.systems]
    for option in ("ref", "source", "baseline", "language", "tokenize", "beer", "encoding"):
        value = getattr(args, option)
        for each in value if isinstance(value, list) else [value] * bool(value):
            words += [f"--{option}", str(each)]
    words += [f"--{flag.replace('_', '-')}" for flag in _FLAGS if getattr(args, flag)]
    hashes = {
        name: "sha256:" + hashlib.sha256("".join(f"{x}\n" for x in lines).encode()).hexdigest()
        for name, lines in texts.items()
    }
    versions = {"reordermt": __version__} | {name: version(name) for name in _LIBRARIES}
    return Provenance(_printable(shlex.join(words)), hashes, versions)
