"""`reordermt add`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from reordermt._api.adding import open_teachable, teach
from reordermt._cli.arguments import at_least
from reordermt._core.errors import InputError
from reordermt._corpus.pairs import PairFile, holds_pairs, read_pairs, read_two_files
from reordermt._corpus.reading import as_written, require_encoding

_NO_RULES = (
    "give no rules, and only correct their own sources. They are too long, or the system "
    "pre-orders by your own tags or trees."
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("system", type=Path, metavar="SYSTEM", help="the folder of a system with rules on demand")
    about = "pairs in any format that `init` reads: files of pairs, or a source and its translation"
    add("files", type=Path, nargs="+", metavar="FILE", help=about)
    about = "of a table, counted from 1; default: by its header, or the first two that hold text"
    add("--columns", nargs=2, type=at_least(1), metavar=("FROM", "TO"), help=about)
    add("--encoding", metavar="NAME", help="of the files, if they are not Unicode")


def main(args: Namespace) -> int:
    stored = open_teachable(args.system)
    pairs = []
    for path, found in _read(args, [stored.source.language, stored.target.language]):
        for source, target, line in found.pairs:
            if as_written(source) and as_written(target):
                pairs.append((source, target))
            elif as_written(source + target):
                print(f"warning: {path}, line {line}: one side is empty; left out", file=sys.stderr)
        if found.reading:
            print(f"Read {found.reading} of {path}.")
    if not pairs:
        raise InputError("holds no pair", "Give sentences with their translations.", args.files[0])
    file, added = teach(args.system, stored, pairs)
    print(f"Added {len(added):,} pair{'s' * (len(added) > 1)}, in {file}. The first is:")
    print(f"  {added[0].source}\n  {added[0].target}")
    if unlinked := sum(not any(own.links for own in pair.sentences) for pair in added):
        print(f"warning: {unlinked:,} of them {_NO_RULES}", file=sys.stderr)
    return 0


def _read(args: Namespace, languages: Sequence[str]) -> Iterator[tuple[Path, PairFile]]:
    """A file in one language pairs with the next."""
    encoding, files = args.encoding and require_encoding(args.encoding), list(args.files)
    while files:
        path = files.pop(0)
        if files and not args.columns and not holds_pairs(path, encoding):
            yield path, read_two_files(path, files.pop(0), encoding)
        else:
            yield path, read_pairs(path, languages, encoding, args.columns)
