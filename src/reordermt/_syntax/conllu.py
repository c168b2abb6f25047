"""Dependency trees in CoNLL-U, or the CoNLL-X that it grew from."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._corpus.reading import normalize
from reordermt._syntax.dependencies import to_constituents
from reordermt._syntax.words import Word

_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # a multiword token, or an empty node
_NO_HEAD = -2
_REMEDY = (
    "CoNLL-U has a line of ten tab-separated fields for each word, numbered from 1, and a blank "
    "line after each sentence."
)


def read_conllu(lines: Sequence[str], path: Path | str) -> list[Tree]:
    trees = []
    for filled, block in groupby(enumerate(lines, 1), lambda line: bool(normalize(line[1]))):
        if filled:
            numbered = list(block)
            words = list(_words(numbered, path))
            # Comments alone are a sentence only if they say so; others head the file.
            if words or any(re.match(r"#\s*(text|sent_id)\b", line) for _, line in numbered):
                trees.append(to_constituents([word.form for word in words], words))
    return trees


def _words(block: Sequence[tuple[int, str]], path: Path | str) -> Iterator[Word]:
    count = 0
    for number, line in block:
        fields = [normalize(field) for field in line.split("\t" if "\t" in line else None)]
        if fields[0].startswith("#") or _NOT_A_WORD.fullmatch(fields[0]):
            continue
        count += 1
        if len(fields) < 8:
            raise InputError(f"has {len(fields)} of CoNLL-U's ten fields", _REMEDY, path, number)
        index, form, _, universal, specific, _, head, relation = fields[:8]
        if index != str(count):
            raise InputError(f"has word '{index[:40]}' where {count} is due", _REMEDY, path, number)
        if not re.fullmatch("[0-9]{1,9}|_", head):
            raise InputError(f"the head '{head[:40]}' is not a number", _REMEDY, path, number)
        tag = specific if universal == "_" else universal
        position = _NO_HEAD if head == "_" else int(head) - 1
        yield Word.of("".join(form.split()) or "_", tag.strip("_"), position, relation.strip("_"))
