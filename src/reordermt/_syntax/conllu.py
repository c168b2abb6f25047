"""Dependency trees in CoNLL-U, or the CoNLL-X that it grew from."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from conllu.exceptions import ParseException
from conllu.models import Token
from conllu.parser import DEFAULT_FIELDS, parse_line
from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._corpus.reading import normalize
from reordermt._syntax.dependencies import to_constituents
from reordermt._syntax.words import Word

_FIELDS = DEFAULT_FIELDS[:8]  # up to the relation
_NO_HEAD, _MOST_WORDS = -2, 10**9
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
        if fields[0].startswith("#"):
            continue
        word = _parsed(fields, path, number)
        if isinstance(word["id"], tuple):  # a multiword token, or an empty node
            continue
        if word["id"] != (count := count + 1):
            raise InputError(f"has word '{word['id']}' where {count} is due", _REMEDY, path, number)
        tag = word["xpos"] if word["upos"] == "_" else word["upos"]
        head, form = _NO_HEAD if word["head"] is None else word["head"] - 1, word["form"].split()
        yield Word.of("".join(form) or "_", (tag or "").strip("_"), head, word["deprel"].strip("_"))


def _parsed(fields: list[str], path: Path | str, number: int) -> Token:
    try:
        word = parse_line("\t".join(fields), _FIELDS)
    except (ParseException, ValueError) as error:
        raise InputError(f"is not CoNLL-U ({str(error)[:100]})", _REMEDY, path, number) from None
    if len(word) < len(_FIELDS) and not isinstance(word["id"], tuple):
        raise InputError(f"has {len(fields)} of CoNLL-U's ten fields", _REMEDY, path, number)
    if not 0 <= (word.get("head") or 0) < _MOST_WORDS:  # the library takes any integer
        raise InputError(f"the head '{fields[6][:40]}' is not a number", _REMEDY, path, number)
    return word
