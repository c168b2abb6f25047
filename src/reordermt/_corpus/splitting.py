"""Holding out dev and test sets from a table of sentence pairs."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._core.errors import InputError
from reordermt._corpus.languages import is_chinese
from reordermt._corpus.reading import as_written, raw_lines
from reordermt._corpus.streams import Reread, Selection, digests
from reordermt._corpus.text.segmenting import simplify

Pair = tuple[str, str]
_Identity = Callable[[str], str]


class Split(NamedTuple):
    train: Selection[Pair]
    dev: dict[str, list[str]]  # a source sentence and its references
    test: dict[str, list[str]]


def read_table(path: Path, columns: list[int], encoding: str | None, name: str) -> Reread[Pair]:
    """Two columns, counted from 1, of a tab-separated file. Quotes are ordinary text."""
    return Reread(lambda: _rows(path, columns, encoding, name))


def _rows(path: Path, columns: list[int], encoding: str | None, name: str) -> Iterator[Pair]:
    for number, line in enumerate(raw_lines(path, encoding), 1):
        if not as_written(line):
            continue
        cells = line.split("\t")
        if len(cells) < max(columns):
            cause = f"has {len(cells)} tab-separated columns, not {max(columns)}"
            raise InputError(cause, "Check `columns` in the config.", name, number)
        source, target = (as_written(cells[column - 1]) for column in columns)
        yield source, target


def distinct(pairs: Reread[Pair], absent: str) -> Selection[Pair]:
    """The first of equal pairs, unless a side is `absent`."""
    keys = digests("" if absent in pair else "\n".join(pair) for pair in pairs)
    is_first = np.zeros(len(keys), bool)
    is_first[np.unique(keys, return_index=True)[1]] = True
    return Selection(pairs, (is_first & (keys != digests([""]))).tobytes())


def identity_in(language: str) -> _Identity:
    """What is left of a sentence without its case, its spaces and, in Chinese, its script."""
    convert = simplify if is_chinese(language) else str
    return lambda sentence: convert(sentence).casefold().replace(" ", "").replace("\u200b", "")


def split_by_hash(
    pairs: Iterable[Pair], identity: _Identity, dev_share: float, test_share: float
) -> Split:
    """Place each pair by a hash of its source, so that added pairs never move the others.

    Sources with one `identity` count as one sentence: its translations become its references,
    and none of them is left in training. The pairs are read again for the training set.
    """

    def set_of(key: str) -> str:
        place = _place(key)
        return "test" if place < test_share else "dev" if place < test_share + dev_share else ""

    return _split(pairs, identity, set_of)


def split_by_count(
    pairs: Sequence[Pair], identity: _Identity, size: int, is_fit: Callable[[Pair], bool]
) -> Split:
    """Likewise, with `size` sentences in each set, or a tenth. An unfit pair stays in training."""
    fit = {identity(pair[0]) for pair in pairs if all(pair)}
    fit -= {identity(pair[0]) for pair in pairs if not is_fit(pair)}
    ranked, size = sorted(fit, key=_place), max(min(size, len(fit) // 10), 1)
    sets = dict.fromkeys(ranked[:size], "test") | dict.fromkeys(ranked[size : 2 * size], "dev")
    return _split(pairs, identity, lambda key: sets.get(key, ""))


def _place(key: str) -> float:
    return int.from_bytes(hashlib.sha256(key.encode()).digest()[:8]) / 2**64


def _split(pairs: Iterable[Pair], identity: _Identity, set_of: Callable[[str], str]) -> Split:
    is_trained = bytearray()
    split = Split(Selection(pairs, is_trained), {}, {})
    spelling: dict[str, str] = {}
    for source, target in pairs:
        key = identity(source)
        name = source and target and set_of(key)
        is_trained.append(not name)
        if not name:
            continue
        references = getattr(split, name).setdefault(spelling.setdefault(key, source), [])
        if target not in references:
            references.append(target)
    return split
