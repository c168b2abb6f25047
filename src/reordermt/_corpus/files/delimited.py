"""A CSV or TSV file as a document. Only the cells that are translated change."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.files.columns import columns_to_translate
from reordermt._corpus.files.kinds import suffix_of
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.segments import Document, Segment, Wanted, segments_in
from reordermt._corpus.files.tables import Row, is_quoted, separator_of
from reordermt._corpus.reading import as_written

_FORMULA_STARTS = ("=", "+", "-", "@")


class _Cell(NamedTuple):
    raw: str
    text: str


def table_document(path: Path, wanted: Wanted) -> Document:
    saved = Saved.read(path, wanted.encoding)
    named = re.match(r"sep=(.)\n", saved.text)
    head, usual = named[0] if named else "", "\t" if suffix_of(path) == ".tsv" else ","
    lines = saved.text.removeprefix(head).split("\n")
    separator = (
        named[1] if named else separator_of([x.replace("\r", " ") for x in lines], path) or usual
    )
    has_quotes = separator != "\t" or is_quoted(lines, separator)
    table = list(_rows("\n".join(lines), separator, has_quotes, path))
    rows = [Row(line, [as_written(cell.text) for cell in cells]) for line, cells in table]
    filled = [row for row in rows if any(row.cells)]
    moves, has_header = columns_to_translate(filled, path, wanted) if filled else ({}, False)
    new: dict[tuple[int, int], Segment] = {}
    kept = 0
    for row, (line, cells) in zip(rows, table, strict=True):
        for source, target in moves.items() if not (has_header and row is filled[0]) else ():
            if source != target and row.cell(target):
                kept += 1
            elif row.cell(source) and not row.cell(source).startswith("="):
                new[line, target] = Segment(line).add_lines(cells[source].text)

    def written() -> bytes:
        def row_of(line: int, cells: Sequence[_Cell]) -> Iterator[str]:
            width = max([len(cells), *(c + 1 for c in moves.values() if (line, c) in new)])
            for column, raw in enumerate([*(cell.raw for cell in cells), *[""] * width][:width]):
                own = new.get((line, column))
                is_same = own is None or (not own.has_words and column in moves)
                yield (
                    raw
                    if own is None or is_same
                    else _cell(own.written(), raw, separator, has_quotes)
                )

        return saved.encoded(head + "\n".join(separator.join(row_of(*row)) for row in table))

    return Document(list(segments_in(new.values())), written, kept)


def _rows(
    text: str, separator: str, has_quotes: bool, path: Path
) -> Iterator[tuple[int, list[_Cell]]]:
    """The csv module would not tell how a cell was spelt."""
    edge = re.escape(separator)
    quoted = r' *"((?:[^"]++|"")*+)" *' if has_quotes else "(?!)()"
    cell = re.compile(rf"({quoted}|(?:(?!{edge})[^\n])*+)({edge}|\n|\Z)")
    cells, line, place = list[_Cell](), 1, 0
    while found := cell.match(text, place):
        raw, inner, ending = found.groups()
        if has_quotes and inner is None and raw.lstrip().startswith('"'):
            remedy = "Double each quote within a quoted cell, and close the cell."
            raise InputError("has a quote that is not closed", remedy, path, line)
        cells.append(_Cell(raw, raw if inner is None else inner.replace('""', '"')))
        if ending != separator:
            yield line, cells
            cells, line = [], line + 1 + sum(each.raw.count("\n") for each in cells)
        if not ending:
            return
        place = found.end()


def _cell(text: str, before: str, separator: str, has_quotes: bool) -> str:
    """What a spreadsheet would run as a formula gets an apostrophe in front."""
    text = "'" * text.lstrip().startswith(_FORMULA_STARTS) + text
    is_special = any(mark in text for mark in (separator, "\n", "\r", '"'))
    needs_quotes = has_quotes and (is_special or before.lstrip().startswith('"'))
    return '"{}"'.format(text.replace('"', '""')) if needs_quotes else text
