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
from reordermt._syntax.likeness import places_in, spelling
from reordermt._syntax.words import Part, Word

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
            rows = list(_rows(numbered, path))
            words = [_word(row) for row in rows if isinstance(row["id"], int)]
            # Comments alone are a sentence only if they say so; others head the file.
            if words or any(re.match(r"#\s*(text|sent_id)\b", line) for _, line in numbered):
                trees.append(to_constituents(_leaves(words, rows), words))
    return trees


def _rows(block: Sequence[tuple[int, str]], path: Path | str) -> Iterator[Token]:
    count = 0
    for number, line in block:
        fields = [normalize(field) for field in line.split("\t" if "\t" in line else None)]
        if fields[0].startswith("#"):
            continue
        row = _parsed(fields, path, number)
        is_word = not isinstance(row["id"], tuple)  # else a multiword token, or an empty node
        if is_word and row["id"] != (count := count + 1):
            raise InputError(f"has word '{row['id']}' where {count} is due", _REMEDY, path, number)
        yield row


def _word(row: Token) -> Word:
    tag = row["xpos"] if row["upos"] == "_" else row["upos"]
    head, form = _NO_HEAD if row["head"] is None else row["head"] - 1, row["form"].split()
    return Word.of("".join(form) or "_", (tag or "").strip("_"), head, row["deprel"].strip("_"))


def _leaves(words: Sequence[Word], rows: Sequence[Token]) -> list[str]:
    """The words' forms. Those under a range line know how the text writes them."""
    forms = [word.form for word in words]
    for row in rows:
        if isinstance(row["id"], tuple) and row["id"][1] == "-" and row.get("form", "_") != "_":
            own = slice(row["id"][0] - 1, row["id"][2])
            forms[own] = _parts("".join(row["form"].split()), forms[own])
    return forms


def _parts(token: str, forms: Sequence[str]) -> Sequence[str]:
    """Each character of a multiword token goes to the word that has it, or has its place."""
    written, spelt = spelling(token), list(map(spelling, forms))
    owners = [number for number, form in enumerate(spelt) for _ in form]
    if not owners:
        return forms
    shares = [""] * len(forms)
    for character, place in zip(written, places_in(written, "".join(spelt)), strict=True):
        shares[owners[place] if any(shares) else 0] += character
    parts = list(map(Part, forms))
    for part, share in zip(parts, shares, strict=True):
        part.written = share
    return parts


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
