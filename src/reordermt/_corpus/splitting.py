"""Holding out dev and test sets from a table of sentence pairs."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.reading import normalize, raw_lines
from reordermt._corpus.tokenizing import is_chinese, simplify

Pair = tuple[str, str]


class Split(NamedTuple):
    train: list[Pair]
    dev: dict[str, list[str]]  # a source sentence and its references
    test: dict[str, list[str]]


def read_table(path: Path, columns: list[int], encoding: str | None, name: str) -> list[Pair]:
    """Two columns, counted from 1, of a tab-separated file. Quotes are ordinary text."""
    pairs = []
    for number, line in enumerate(raw_lines(path, encoding), 1):
        if not normalize(line):
            continue
        cells = line.split("\t")
        if len(cells) < max(columns):
            cause = f"has {len(cells)} tab-separated columns, not {max(columns)}"
            raise InputError(cause, "Check `columns` in the config.", name, number)
        source, target = (normalize(cells[column - 1]) for column in columns)
        pairs.append((source, target))
    return pairs


def identity_in(language: str) -> Callable[[str], str]:
    """What is left of a sentence without its case, its spaces and, in Chinese, its script."""
    convert = simplify if is_chinese(language) else str
    return lambda sentence: convert(sentence).casefold().replace(" ", "")


def split_by_hash(
    pairs: Iterable[Pair], identity: Callable[[str], str], dev_share: float, test_share: float
) -> Split:
    """Place each pair by a hash of its source, so that added pairs never move the others.

    Sources with one `identity` count as one sentence: its translations become its references,
    and none of them is left in training.
    """
    split = Split([], {}, {})
    spelling: dict[str, str] = {}
    for source, target in pairs:
        key = identity(source)
        place = int.from_bytes(hashlib.sha256(key.encode()).digest()[:8]) / 2**64
        if place >= test_share + dev_share or not source or not target:
            split.train.append((source, target))
            continue
        held_out = split.test if place < test_share else split.dev
        references = held_out.setdefault(spelling.setdefault(key, source), [])
        if target not in references:
            references.append(target)
    return split
