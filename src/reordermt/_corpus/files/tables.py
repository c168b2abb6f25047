"""Tables of text, as programs and spreadsheets save them."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, NoReturn

from reordermt._core.errors import InputError
from reordermt._corpus.reading import as_written
from reordermt._corpus.streams import Reread, batches

_BARS = "|||"
_SAMPLE = 1000  # lines that decide the separator
_NAMED_SEPARATOR = re.compile(r"\ufeff?sep=(.)\s*")  # Excel's first line
_LONGEST_QUOTED = 50_000  # characters of a cell
_ANY, _IN_LINE, _IN_COLUMN = '[^"]', '[^"\n]', '[^"\t]'  # what may stand between quotes


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read_rows(saved: Iterable[str], path: Path, spaces: bool = False) -> Iterator[Row]:
    """The rows that hold anything, without a title above them. The lines are read several times.

    With `spaces`, the two words of a line may be its cells.
    """
    named = _NAMED_SEPARATOR.fullmatch(_trimmed(next(iter(saved), "")))
    skipped = [""] if named else []
    lines = Reread(lambda: chain(skipped, map(_trimmed, islice(saved, len(skipped), None))))
    separator = named[1] if named else separator_of(lines, path, spaces) or _refuse(lines, path)
    rows = (Row(line, list(map(as_written, cells))) for line, cells in _cells(lines, separator))
    filled = without_title(row for row in rows if any(row.cells))
    return filled if separator == "\t" else _even(filled, separator, path)  # text holds no tab


def _trimmed(line: str) -> str:
    return line.rstrip("\r").replace("\r", " ").replace("\ufeff", "")


def without_title(rows: Iterable[Row]) -> Iterator[Row]:
    rest, title = iter(rows), []
    for row in rest:
        if sum(map(bool, row.cells)) > 1:
            return chain([row], rest)
        title.append(row)
    return iter(title)


def _refuse(lines: Iterable[str], path: Path) -> NoReturn:
    remedy = (
        "Put a tab or ` ||| ` between a sentence and its translation, end a CSV file's name "
        "in .csv, or give two files."
    )
    raise InputError("holds no pairs" if any(map(str.strip, lines)) else "is empty", remedy, path)


def separator_of(lines: Iterable[str], path: Path, spaces: bool = False) -> str | None:
    sample = [line for line in islice(lines, _SAMPLE) if line.strip()]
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


def _cells(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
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


def is_quoted(lines: Iterable[str], separator: str) -> bool:
    """Whether a quote at the start of a cell always encloses it."""
    if not any('"' in line for line in lines) or max(map(len, lines)) > csv.field_size_limit():
        return False
    edge = f"[^{re.escape(separator)}\n]"

    def cell(inside: str) -> str:
        return f'"(?:{inside}|""){{0,{_LONGEST_QUOTED}}}+"(?!{edge})'

    if separator != "\t":
        return _are_closed(lines, re.compile(f'(?<!{edge}) *{cell(_ANY)}|((?<!{edge}) *")'))
    # Two unpaired quotes in a tab-separated corpus must not swallow the rows between them. So a
    # quoted cell may hold a tab only within one line, and only if that line has a tab too many.
    usual = Counter(line.count("\t") for line in lines if "\t" in line).most_common(1)
    within_line = re.compile(f"(?<!{edge}){cell(_IN_LINE)}")
    rest = (within_line.sub("", x) if usual and x.count("\t") > usual[0][0] else x for x in lines)
    return _are_closed(rest, re.compile(f'(?<!{edge}){cell(_IN_COLUMN)}|(")'))


def _are_closed(lines: Iterable[str], quotes: re.Pattern[str]) -> bool:
    """`quotes` finds quoted cells and, as its group, a stray quote, which a later line may end."""
    text = ""
    for batch in batches(lines):
        text = "\n".join([text, *batch]) if text else "\n".join(batch)
        stray = next((found.start() for found in quotes.finditer(text) if found[1]), None)
        text = "" if stray is None else text[max(stray - 1, 0) :]
        if len(text) > 3 * _LONGEST_QUOTED:  # more than a cell of doubled quotes
            return False
    return not text


def _even(rows: Iterable[Row], separator: str, path: Path) -> Iterator[Row]:
    """After the last row, it refuses the first that has text beyond the usual cells."""
    widths, first_filling = Counter[int](), dict[int, Row]()
    for row in rows:
        widths[len(row.cells)] += 1
        first_filling.setdefault(max(n for n, cell in enumerate(row.cells) if cell), row)
        yield row
    usual = max(widths, key=lambda width: (widths[width], -width), default=0)
    for column, row in first_filling.items():
        if column >= usual:
            cause = f"has {len(row.cells)} cells between '{separator}', but most lines have {usual}"
            remedy = "Separate the cells by tabs, so that a sentence may hold anything."
            raise InputError(cause, remedy, path, row.line)
