"""Tables of text, as programs and spreadsheets save them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

from reordermt._core.errors import InputError
from reordermt._corpus.reading import as_written

_BARS = "|||"
_SAMPLE = 1000  # lines that decide the separator
_NAMED_SEPARATOR = re.compile(r"\ufeff?sep=(.)\s*")  # Excel's first line


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read_rows(lines: Sequence[str], path: Path, spaces: bool = False) -> list[Row]:
    """The rows that hold anything, without a title above them.

    With `spaces`, the two words of a line may be its cells.
    """
    lines = [line.rstrip("\r").replace("\r", " ").replace("\ufeff", "") for line in lines]
    if lines and (named := _NAMED_SEPARATOR.fullmatch(lines[0])):
        separator, lines[0] = named[1], ""
    else:
        separator = separator_of(lines, path, spaces) or _refuse(lines, path)
    numbered = _cells(lines, separator)
    rows = [Row(line, list(map(as_written, cells))) for line, cells in numbered]
    rows = without_title([row for row in rows if any(row.cells)])
    if separator != "\t":  # which text never holds
        _require_even(rows, separator, path)
    return rows


def without_title(rows: list[Row]) -> list[Row]:
    return rows[next((n for n, row in enumerate(rows) if sum(map(bool, row.cells)) > 1), 0) :]


def _refuse(lines: Sequence[str], path: Path) -> NoReturn:
    remedy = (
        "Put a tab or ` ||| ` between a sentence and its translation, end a CSV file's name "
        "in .csv, or give two files."
    )
    raise InputError("holds no pairs" if any(map(str.strip, lines)) else "is empty", remedy, path)


def separator_of(lines: Sequence[str], path: Path, spaces: bool = False) -> str | None:
    sample = [line for line in lines[:_SAMPLE] if line.strip()]
    is_table = re.search(r"\.[ct]sv", path.name.lower())
    candidates = ["\t", _BARS, *";," * bool(is_table), *" " * spaces]

    def evenness(separator: str) -> float:
        widths = Counter(len(cells) for _, cells in _cells(sample, separator))
        split = [count for width, count in widths.items() if width > 1]
        return (
            sum(split) if separator in ("\t", _BARS) else max(split, default=0)
        ) / widths.total()

    shares = {separator: evenness(separator) for separator in candidates if sample}
    fitting = [separator for separator, share in shares.items() if share >= 0.5]
    if not fitting:
        return None
    return fitting[0] if fitting[0] in ("\t", _BARS) else max(fitting, key=shares.__getitem__)


def _cells(lines: Sequence[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == _BARS:
        split = re.compile(r"(?<!\S)\|\|\|(?!\S)|(?<=[^\s|])\|\|\|(?=[^\s|])").split
        yield from enumerate(map(split, lines), 1)
    elif separator != " " and is_quoted(lines, separator):
        ended = (f"{x}\n" for x in lines)
        reader, line = csv.reader(ended, delimiter=separator, skipinitialspace=True), 1
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    else:
        yield from enumerate((x.split(separator.strip(" ") or None) for x in lines), 1)


def is_quoted(lines: Sequence[str], separator: str) -> bool:
    """Whether a quote at the start of a cell always encloses it."""
    text, edge = "\n".join(lines), f"[^{re.escape(separator)}\n]"
    if '"' not in text or max(map(len, lines)) > csv.field_size_limit():
        return False
    if separator != "\t":
        unquoted = re.sub(f'(?<!{edge}) *"(?:[^"]|""){{0,50000}}+"(?!{edge})', "", text)
        return not re.search(f'(?<!{edge}) *"', unquoted)
    # Two unpaired quotes in a tab-separated corpus must not swallow the rows between them. So a
    # quoted cell may hold a tab only within one line, and only if that line has a tab too many.
    usual = Counter(line.count("\t") for line in lines if "\t" in line).most_common(1)
    within_line = re.compile(f'(?<!{edge})"(?:[^"\n]|""){{0,50000}}+"(?!{edge})')
    text = "\n".join(
        within_line.sub("", x) if usual and x.count("\t") > usual[0][0] else x for x in lines
    )
    return '"' not in re.sub(f'(?<!{edge})"(?:[^"\t]|""){{0,50000}}+"(?!{edge})', "", text)


def _require_even(rows: Sequence[Row], separator: str, path: Path) -> None:
    widths = Counter(len(row.cells) for row in rows)
    usual = max(widths, key=lambda width: (widths[width], -width), default=0)
    for row in rows:
        if any(row.cells[usual:]):
            cause = f"has {len(row.cells)} cells between '{separator}', but most lines have {usual}"
            remedy = "Separate the cells by tabs, so that a sentence may hold anything."
            raise InputError(cause, remedy, path, row.line)
