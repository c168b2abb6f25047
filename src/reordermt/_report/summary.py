"""`summary.json`, and how the terminal shows it. Importing this costs next to nothing."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from reordermt._core.formats import Format
from reordermt._report.text import NAME_COLUMNS, one_line

_FORMAT = Format("summary", 1)
_FILE = "summary.json"
_WIDTH = 90
_GAP = "  "
# First to go first.
_DISPENSABLE = ("NIST", "METEOR", "BEER", "Kendall", "chrF", "length", "RIBES", "TER", "paper")


def write_summary(folder: Path, rows: Sequence[Mapping[str, str]], answer: Sequence[str]) -> None:
    """Keeps as many columns of the rows as fit a terminal."""
    headings = [key for key in rows[0] if any(row[key].strip() for row in rows)]
    widths = {key: max(cell_len(key), *(cell_len(row[key]) for row in rows)) for key in headings}
    for key in _DISPENSABLE:
        if key in headings and sum(widths[h] + len(_GAP) for h in headings) - len(_GAP) > _WIDTH:
            headings.remove(key)
    cells = [[row[key] for key in headings] for row in rows]
    _FORMAT.write(folder / _FILE, {"headings": headings, "rows": cells, "answer": list(answer)})


def read_summary(folder: Path) -> dict[str, Any]:
    return _FORMAT.read(folder / _FILE)


def summary_lines(summary: Mapping[str, Any]) -> list[str]:
    """The headings, the rows, an empty line and the answer."""
    headings = summary["headings"]
    rows = [[one_line(cell) for cell in row] for row in [headings, *summary["rows"]]]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    table = [_GAP.join(map(_padded, row, widths, headings)).rstrip() for row in rows]
    wrapper = textwrap.TextWrapper(_WIDTH, break_on_hyphens=False, break_long_words=False)
    answer = [line for text in summary["answer"] for line in wrapper.wrap(one_line(text))]
    return [*table, "", *answer]


def _padded(cell: str, width: int, heading: str) -> str:
    padding = " " * (width - cell_len(cell))
    return cell + padding if heading in NAME_COLUMNS else padding + cell
