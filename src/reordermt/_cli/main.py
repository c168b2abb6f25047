"""The command line: arguments, and errors without tracebacks."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from reordermt import __version__
from reordermt._core.errors import InputError

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as shells report these signals


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser = _parser()
    args, others = parser.parse_known_args(argv)
    try:
        if args.command == "run":
            from reordermt._cli.run import run

            return run(args, others)
        if others:
            parser.error(f"unrecognized arguments: {' '.join(others)}")
        from reordermt._cli.translate import translate

        return translate(args)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit would flush again
        return _PIPE_CLOSED
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED


def _at_least(lowest: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not (text.isdecimal() and lowest <= int(text) < 2**31):
            raise argparse.ArgumentTypeError(f"expected a whole number of {lowest} or more")
        return int(text)

    return number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="reordermt", description="Word order in statistical machine translation."
    )
    parser.add_argument("--version", action="version", version=f"reordermt {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    # CONFIG is picked out of the other arguments later, as it could pass for an option's value.
    about = "train, tune and score the systems of a config"
    run = commands.add_parser(
        "run",
        help=about,
        description=f"{about.capitalize()} (default: config.yaml). Other options go to Snakemake.",
        usage="reordermt run [CONFIG] [--results DIR] [--cores N] [-n] [--verbose] [OPTION ...]",
        epilog="example: reordermt run mine.yaml --cores 8",
        allow_abbrev=False,
    )
    add = run.add_argument
    add("--results", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    add("-c", "--cores", metavar="N", help="default: all")
    add("-n", "--dry-run", "--dryrun", action="store_true", help="list the steps that would run")
    add("--verbose", action="store_true", help="show Snakemake's own output")

    about = "translate standard input, one line for each line"
    translate = commands.add_parser(
        "translate",
        help=about,
        description=f"{about.capitalize()}.",
        epilog="example: reordermt translate results/tatoeba/systems/hiero < in.zh > out.en",
        allow_abbrev=False,
    )
    add = translate.add_argument
    add("model", type=Path, metavar="MODEL", help="a system's folder, or a moses.ini")
    add("--threads", type=_at_least(1), default=1, metavar="N", help="default: 1")
    add("--pop-limit", type=_at_least(0), metavar="K", help="default: the model's; 0 for none")
    add(
        "--nbest", type=_at_least(1), metavar="N", help="print `id ||| text ||| features ||| total`"
    )
    add("--links", action="store_true", help="add ` ||| ` and the links between the tokens")
    add("--derivation", action="store_true", help="add ` ||| ` and the rules, as a tree")
    add("--encoding", metavar="NAME", help="of the input, if it is not Unicode")
    text = translate.add_mutually_exclusive_group().add_argument
    text("--tokenized", action="store_true", help="read and write tokens, not raw text")
    text(
        "--languages",
        nargs=2,
        metavar=("SOURCE", "TARGET"),
        help="read and write raw text in these languages, for a moses.ini",
    )
    return parser
