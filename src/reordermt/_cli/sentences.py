"""Standard input, made ready for a system."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from io import BufferedIOBase
from itertools import chain
from pathlib import Path
from typing import cast

from reordermt._core.errors import InputError
from reordermt._corpus.reading import (
    as_written,
    line_batches,
    read_lines,
    require_encoding,
    require_parallel,
)
from reordermt._corpus.text.processor import TextProcessor
from reordermt._system.front_end import FrontEnd, Source

INPUT = "standard input"


def add_input_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--encoding", metavar="NAME", help="of the input, if it is not Unicode")
    add("--tags", type=Path, metavar="FILE", help="the input's tags, in place of the tagger's")
    add("--trees", type=Path, metavar="FILE", help="its Penn or CoNLL-U trees, likewise")


def input_lines(args: Namespace) -> Iterator[list[str]]:
    """In batches, each as soon as its lines have arrived."""
    encoding = args.encoding and require_encoding(args.encoding)
    return line_batches(cast(BufferedIOBase, sys.stdin.buffer), INPUT, encoding)


def read_sources(
    args: Namespace, processor: TextProcessor, front_end: FrontEnd, batches: Iterable[list[str]]
) -> Iterator[list[Source]]:
    """Each line as one sentence, in batches."""
    encoding = args.encoding
    tokenized = ([processor.to_tokens(as_written(line)) for line in lines] for lines in batches)
    if not (args.tags or args.trees):
        yield from map(front_end.prepare, tokenized)
        return
    for option, is_read in ("tags", front_end.reads_tags), ("trees", front_end.reads_trees):
        if getattr(args, option) and not is_read:
            raise InputError(f"reads no {option}", f"Leave out --{option}.", args.model)
    sentences, tags, trees = list(chain.from_iterable(tokenized)), None, None
    if args.tags:
        from reordermt._syntax.tagging import read_tags

        lines = len(read_lines(args.tags, encoding))
        require_parallel([(Path(INPUT), len(sentences)), (args.tags, lines)])
        tags = read_tags(args.tags, encoding, sentences, range(1, len(sentences) + 1))
    if args.trees:
        from reordermt._syntax.trees import fit_trees, read_trees

        given = read_trees(args.trees, encoding, (INPUT, len(sentences)))
        trees = fit_trees(given, sentences, path=args.trees)
    yield front_end.prepare(sentences, tags, trees)
