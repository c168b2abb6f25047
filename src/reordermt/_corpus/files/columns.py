"""Which columns of a table hold its text."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._corpus.files.headings import is_heading, language_of, named_columns, source_column
from reordermt._corpus.files.records import Pair, PairStream
from reordermt._corpus.files.segments import Wanted
from reordermt._corpus.files.tables import Row

_BOOK = r"(?:[1-4]\.? ?)?[^\W\d][^\d\t]{0,30}?"
VERSE = rf"({_BOOK})[ ._]?(\d{{1,3}})[:.](\d{{1,3}})[a-z]?(?:[-–](\d{{1,3}})[a-z]?)?"
_SAMPLE = 1000  # rows that decide which columns hold text
_NOT_TEXT = re.compile(  # numbers and times, addresses, ids, verses and keys
    r"[\W\d_]*(?:(?<=\d )(?:[AP]M|UTC|GMT))?|\w+://\S+|(?=\S*\d)[!-~]+"
    rf"|{VERSE}|[A-Za-z][A-Za-z-]*+(?:[._:/]+[A-Za-z-]++)+|[a-z]++(?:[A-Z][a-z]*+)+"
)
_KEY = re.compile(r"[!-~]+")
_ROWS_PER_LABEL = 20


def pairs_in(
    table: Iterable[Row],
    path: Path,
    languages: Sequence[str] | None,
    columns: Sequence[int] | None,
    has_header: bool = False,
) -> PairStream:
    """`columns` count from 1."""
    rest = iter(table)
    if not (rows := list(islice(rest, _SAMPLE))):
        raise InputError("is empty", "Give a file with a pair of sentences a line.", path)
    width = _width(rows, columns, path)
    text = text_columns(rows)
    text = text if len(text) > 1 else list(range(max(width, 2)))
    headings = {column: rows[0].cell(column) for column in text}
    named = named_columns(headings, None if columns else languages, path)
    source, target = [column - 1 for column in columns] if columns else named or text[:2]
    has_header = has_header or bool(named) or _heads_keys(rows, set(range(width)) - set(text))
    body = chain(rows[has_header:], rest)
    pairs = (Pair(row.cell(source), row.cell(target), row.line) for row in body)
    own = [language_of(rows[0].cell(column)) or "" for column in (source, target)]
    reading = f"columns {source + 1} and {target + 1}{', under a header' * has_header}"
    return PairStream(pairs, own if has_header else None, reading)


def columns_to_translate(
    rows: list[Row], path: Path, wanted: Wanted
) -> tuple[dict[int, int], bool]:
    """For each, the column that takes its translation. And whether the first row is a header."""
    width, text = _width(rows, wanted.columns and wanted.columns[:1], path), text_columns(rows)
    headings = dict(enumerate(rows[0].cells))
    source, target = source_column(headings, wanted.source, wanted.target)
    others = set(range(width)) - set(text)
    has_header = (
        source is not None or _heads_keys(rows, others) or all(map(is_heading, rows[0].cells))
    )
    if wanted.columns:
        return {wanted.columns[0] - 1: wanted.columns[-1] - 1}, has_header
    if source is not None:
        return {source: source if target is None else target}, True
    return {column: column for column in text or range(width)}, has_header


def _width(rows: list[Row], columns: Sequence[int] | None, path: Path) -> int:
    width = max(len(row.cells) for row in rows[:_SAMPLE])
    if columns and max(columns) > width:
        cause = f"has {width} columns, not {max(columns)}"
        raise InputError(cause, "Count the columns from 1.", path, rows[0].line)
    return width


def text_columns(rows: list[Row]) -> list[int]:
    sample = rows[1:_SAMPLE] or rows
    width = max(len(row.cells) for row in rows[:_SAMPLE])
    cells = {c: [cell for row in sample if (cell := row.cell(c))] for c in range(width)}
    text = [column for column in cells if _holds_text(cells[column])]
    # Beside two columns of sentences, single words are keys.
    sentences = [c for c in text if not all(map(_KEY.fullmatch, cells[c]))]
    first_is_key = text[:1] != sentences[:1] and not language_of(
        rows[0].cell(text[0]).replace("id", "")
    )
    return sentences if first_is_key and len(sentences) > 1 else text


def are_keys(cells: Sequence[str]) -> bool:
    return all(map(_NOT_TEXT.fullmatch, cells)) or all(map(_KEY.fullmatch, cells))


def _holds_text(cells: Sequence[str]) -> bool:
    few = max(len(cells) // _ROWS_PER_LABEL, int(len(cells) > 1))
    is_label = len(set(cells)) <= few and not any(" " in cell for cell in cells)  # such as `deu`
    return 2 * sum(not _NOT_TEXT.fullmatch(cell) for cell in cells) > len(cells) and not is_label


def _heads_keys(rows: Sequence[Row], columns: set[int]) -> bool:
    """Whether the first row has a heading above a column of numbers, ids or keys."""
    first, sample = rows[0], rows[1:_SAMPLE] or rows

    def heads(column: int) -> bool:
        cells = [row.cell(column) for row in sample]
        is_unlike = not _NOT_TEXT.fullmatch(first.cell(column)) and all(
            map(_NOT_TEXT.fullmatch, cells)
        )
        return any(cells) and (is_unlike or is_heading(first.cell(column)))

    return any(map(heads, columns))
