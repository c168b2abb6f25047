"""A corpus in one file: a table, `source ||| target` lines, or TMX."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError, suggest
from reordermt._corpus.headings import language_of, named_columns
from reordermt._corpus.languages import base_language, same_language
from reordermt._corpus.reading import raw_lines
from reordermt._corpus.tables import Row, read_rows
from reordermt._corpus.tmx import is_tmx, read_tmx

_SAMPLE = 1000  # rows that decide which columns hold text
_NOT_TEXT = re.compile(  # numbers and times, addresses and ids
    r"[\W\d_]*(?:(?<=\d )(?:[AP]M|UTC|GMT))?|\w+://\S+|(?=\S*\d)[!-~]+"
)
_ROWS_PER_LABEL = 20


class Pair(NamedTuple):
    source: str
    target: str
    line: int


class PairFile(NamedTuple):
    pairs: list[Pair]
    languages: Sequence[str] | None  # if the file names them; "" for one that it does not
    reading: str  # for people: which of its parts were read


def read_pairs(
    path: Path,
    languages: Sequence[str] | None = None,
    encoding: str | None = None,
    columns: Sequence[int] | None = None,
    dictionary: bool = False,
) -> PairFile:
    """`columns` count from 1. Those of a `dictionary` may be two words with a space between."""
    if is_tmx(path):
        return _from_memory(path, languages, encoding)
    rows = read_rows(list(raw_lines(path, encoding)), path, spaces=dictionary)
    if not rows:
        raise InputError("is empty", "Give a file with a pair of sentences a line.", path)
    return _from_table(rows, path, languages, columns)


def _from_memory(path: Path, languages: Sequence[str] | None, encoding: str | None) -> PairFile:
    stated, units = read_tmx(path, encoding)
    present = list(Counter(code.lower() for unit in units for code in unit.segments))
    if not languages:
        bases = list(dict.fromkeys(map(base_language, present)))
        found = present if len(present) == 2 else bases
        if len(found) != 2:
            cause = f"has the languages {', '.join(present[:20])}"
            raise InputError(cause, "Choose two with --languages SOURCE TARGET.", path)
        is_reversed = same_language(stated, found[1]) and stated.lower() != found[0]
        languages = found[::-1] if is_reversed else found
    source, target = (_spellings(a, b, present, path) for a, b in (languages, languages[::-1]))

    def segment(segments: dict[str, str], codes: list[str]) -> str:
        return next((text for code, text in segments.items() if code.lower() in codes), "")

    pairs = [Pair(segment(own, source), segment(own, target), line) for line, own in units]
    pairs = [pair for pair in pairs if pair.source or pair.target]
    return PairFile(pairs, languages, f"the segments in {source[0]} and {target[0]}")


def _spellings(language: str, other: str, present: Sequence[str], path: Path) -> list[str]:
    """A file's codes for a language. `en` takes `en-GB` and `en-US`, but `en-GB` only itself."""
    exact = [code for code in present if code == language.lower().replace("_", "-")]
    kindred = [code for code in present if same_language(code, language)]
    is_variety = same_language(language, other) or (exact and "-" in exact[0])
    if found := exact if is_variety else kindred:
        return found
    raise InputError(f"has no segments in '{language}'", suggest(language, present), path)


def _from_table(
    rows: list[Row], path: Path, languages: Sequence[str] | None, columns: Sequence[int] | None
) -> PairFile:
    sample = rows[1:_SAMPLE] or rows
    width = max(len(row.cells) for row in rows[:_SAMPLE])
    if columns and max(columns) > width:
        cause = f"has {width} columns, not {max(columns)}"
        raise InputError(cause, "Count the columns from 1.", path, rows[0].line)
    text = [column for column in range(width) if _holds_text(sample, column)]
    text = text if len(text) > 1 else list(range(max(width, 2)))
    headings = {column: rows[0].cell(column) for column in text}
    named = named_columns(headings, None if columns else languages, path)
    source, target = [column - 1 for column in columns] if columns else named or text[:2]
    has_header = named or _heads_numbers(rows[0], sample, set(range(width)) - set(text))
    pairs = [Pair(row.cell(source), row.cell(target), row.line) for row in rows[bool(has_header) :]]
    own = [language_of(rows[0].cell(column)) or "" for column in (source, target)]
    reading = f"columns {source + 1} and {target + 1}{', under a header' * bool(has_header)}"
    return PairFile(pairs, own if has_header else None, reading)


def _holds_text(rows: Sequence[Row], column: int) -> bool:
    cells = [cell for row in rows if (cell := row.cell(column))]
    few = max(len(cells) // _ROWS_PER_LABEL, int(len(cells) > 1))
    is_label = len(set(cells)) <= few and not any(" " in cell for cell in cells)  # such as `deu`
    return 2 * sum(not _NOT_TEXT.fullmatch(cell) for cell in cells) > len(cells) and not is_label


def _heads_numbers(first: Row, rows: Sequence[Row], columns: set[int]) -> bool:
    """Whether the first row has words above a column of numbers or ids."""
    return any(
        not _NOT_TEXT.fullmatch(first.cell(column))
        and any(row.cell(column) for row in rows)
        and all(_NOT_TEXT.fullmatch(row.cell(column)) for row in rows)
        for column in columns
    )
