"""`reordermt reorder`: pre-ordering alone, for people who feed another translator."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from reordermt._cli.sentences import add_input_arguments, input_lines, read_sources
from reordermt._core.errors import InputError
from reordermt._system.folder import open_system
from reordermt._system.front_end import FrontEnd


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL", help="the folder of a system with a `preorder`")
    about = "print each token's original position, counted from 0, in place of the token"
    add("--permutation", action="store_true", help=about)
    add("--tokenized", action="store_true", help="the input is tokens, not raw text")
    add_input_arguments(parser)


def main(args: Namespace) -> int:
    stored = open_system(args.model)
    processor = stored.source.for_tokens() if args.tokenized else stored.source
    front_end = FrontEnd(stored.system, only_order=True)
    if not front_end.reorders:
        raise InputError(
            "has no reordering rules", "Train a system with `preorder: btg`.", args.model
        )
    for sources in read_sources(args, processor, front_end, input_lines(args)):
        for source in sources:
            print(*(source.order if args.permutation else source.tokens))
        sys.stdout.flush()
    return 0
