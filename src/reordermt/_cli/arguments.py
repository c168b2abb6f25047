"""Arguments that several commands have."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from pathlib import Path


def at_least(lowest: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not (text.isdecimal() and lowest <= int(text) < 2**31):
            raise ArgumentTypeError(f"expected a whole number of {lowest} or more")
        return int(text)

    return number


def add_results(parser: ArgumentParser) -> None:
    about = "default: results"
    parser.add_argument("--results", type=Path, default=Path("results"), metavar="DIR", help=about)
