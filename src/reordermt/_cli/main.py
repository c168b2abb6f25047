"""The command line: choosing a command, and errors without tracebacks.

A command is a module with `add_arguments(parser)` and `main(args)`. Only the chosen one is
imported.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from reordermt import __version__
from reordermt._core.errors import InputError
from reordermt._core.startup import tune_interpreter

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as shells report these signals


class _Command(NamedTuple):
    module: str
    about: str
    example: str


_COMMANDS = {
    "init": _Command(
        "init", "check a corpus, hold out dev and test sets, and write a config", "text.sw text.en"
    ),
    "run": _Command("run", "train, tune and score the systems of a config", "mine.yaml --cores 8"),
    "translate": _Command(
        "translate",
        "translate files, or standard input line by line",
        "results/tatoeba/systems/hiero < in.zh > out.en",
    ),
    "add": _Command(
        "add",
        "teach a system new pairs or corrections, without training again",
        "results/mine/systems/hiero corrected.tsv",
    ),
    "reorder": _Command(
        "reorder",
        "put the words of standard input in the target language's order",
        "results/tatoeba/systems/ngram-sbr < in.zh > reordered.zh",
    ),
    "compare": _Command(
        "compare",
        "score and compare files of translations, and write a report",
        "--ref test.en baseline.en mine.en",
    ),
    "import": _Command(
        "import_model",
        "turn a Moses model into a folder that loads at once",
        "model/moses.ini imported",
    ),
    "export": _Command(
        "export", "write a system as a model that Moses runs", "results/mine/systems/hiero moses"
    ),
    "methods": _Command("methods", "list the installed methods and their keys", "| less"),
    "cache": _Command(
        "cache", "list the cache's artifacts and their users, or prune it", "--prune"
    ),
    "verify": _Command(
        "verify",
        "check results against their checksums, or compare two result folders",
        "results/mine elsewhere/mine",
    ),
}


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    tune_interpreter()
    try:
        args = _parse(list(sys.argv[1:] if argv is None else argv))
        return int(args.main(args))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit would flush again
        return _PIPE_CLOSED
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="reordermt", description="Word order in statistical machine translation."
    )
    parser.add_argument("--version", action="version", version=f"reordermt {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in _COMMANDS.items():
        own = commands.add_parser(
            name,
            help=command.about,
            description=f"{command.about[0].upper()}{command.about[1:]}.",
            epilog=f"example: reordermt {name} {command.example}",
            allow_abbrev=False,
        )
        if argv[:1] == [name]:
            module = import_module(f"reordermt._cli.{command.module}")
            module.add_arguments(own)
            own.set_defaults(main=module.main)
    args, others = parser.parse_known_args(argv)
    if others and "others" not in args:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    args.others = others
    return args
