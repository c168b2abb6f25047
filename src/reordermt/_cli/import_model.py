"""`reordermt import`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from reordermt._moses.loading import import_moses


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("ini", type=Path, metavar="INI", help="a phrase-based or hierarchical moses.ini")
    add("folder", type=Path, metavar="FOLDER", help="a new folder, for `reordermt translate`")
    about = "have it read and write raw text in these languages"
    add("--languages", nargs=2, metavar=("SOURCE", "TARGET"), help=about)


def main(args: Namespace) -> int:
    import_moses(args.ini, args.folder, args.languages)
    print(f"Translate with: reordermt translate {args.folder}")
    return 0
