"""`reordermt export`."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from reordermt._moses.exporting import INI, INPUT, export_system


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("system", type=Path, metavar="SYSTEM", help="a phrase or Hiero system's folder")
    add("folder", type=Path, metavar="FOLDER", help=f"a new folder, for {INI} and its files")
    about = f"keep only the rules that fit this source text, and write its tokens to {INPUT}"
    add("--filter", type=Path, metavar="FILE", help=about)
    add("--tokenized", action="store_true", help="that text is tokens, not raw text")


def main(args: Namespace) -> int:
    for caveat in export_system(args.system, args.folder, args.filter, args.tokenized):
        print(f"note: {caveat}", file=sys.stderr)
    text = INPUT if args.filter else "TOKENS"
    print(f"Translate with: cd {shlex.quote(str(args.folder))} && moses -f {INI} < {text}")
    return 0
