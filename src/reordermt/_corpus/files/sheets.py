"""Spreadsheets in xlsx and ods."""

import codecs
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

from reordermt._core.errors import InputError
from reordermt._corpus.files.safe_xml import XmlReader
from reordermt._corpus.files.tables import Row
from reordermt._corpus.reading import as_written
from reordermt._corpus.unpacking import FREE_BYTES, MAX_RATIO, too_large

MAX_CELLS, MAX_BYTES = 20_000_000, 1 << 30  # of a sheet with the empty ones; of all, unpacked
_REMEDY = "Save it again as xlsx or ods, or as CSV."
_CELL = re.compile(r"([A-Za-z]{1,7})(\d{1,12})")
_CHUNK = 1 << 16


def sheets_of(path: Path) -> dict[str, list[Row]]:
    """The rows that hold anything, of each visible sheet that has some."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    _check(path)
    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            cells = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except CalamineError as error:
        raise InputError(f"is a damaged spreadsheet ({error})", _REMEDY, path) from None
    sheets = {
        name: [
            row for n, own in enumerate(rows, 1) if any((row := Row(n, [*map(_text, own)])).cells)
        ]
        for name, rows in cells.items()
    }
    return {name: rows for name, rows in sheets.items() if rows}


def _text(cell: Any) -> str:
    return as_written(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell))


def _check(path: Path) -> None:
    """The library would unpack anything, and make room for all cells up to the farthest."""
    try:
        with zipfile.ZipFile(path) as archive:
            names, size = archive.namelist(), sum(each.file_size for each in archive.infolist())
            is_ods = "mimetype" in names and b"spreadsheet" in archive.open("mimetype").read(100)
            if not (is_ods or "xl/workbook.xml" in names):
                remedy = "Unpack it, or save it as xlsx, HTML or plain text."
                raise InputError("is a zip archive or a document, not a spreadsheet", remedy, path)
            if size > max(FREE_BYTES, MAX_RATIO * path.stat().st_size):
                raise too_large(path)
            if size > MAX_BYTES:
                raise InputError(f"unpacks to over {MAX_BYTES >> 30} GB", "Save it as CSV.", path)
            for name in (name for name in names if name.lower().endswith((".xml", ".rels"))):
                with archive.open(name) as member:
                    chunks = iter(lambda member=member: member.read(_CHUNK), b"")  # type: ignore[misc]
                    if archive.getinfo(name).file_size:
                        _Extent(f"{path} ({name})").parse(
                            codecs.iterdecode(chunks, "utf-8", "replace")
                        )
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"is a damaged or locked archive ({error})", _REMEDY, path) from None


class _Extent(XmlReader):
    """How far the cells of a sheet reach."""

    _row = _column = _rows = _columns = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        def number(key: str, default: int = 1) -> int:
            text = attributes.get(key, "")
            return int(text[:15]) if text.isdecimal() else default

        if name == "table":
            self._row = self._rows = self._columns = 0
        elif name in ("row", "table-row"):
            self._row = number("r", self._row + number("table:number-rows-repeated"))
            self._column = 0
        elif name == "sst" and number("uniqueCount") > MAX_CELLS:
            self._refuse_size()
        elif name in ("c", "table-cell", "covered-table-cell"):
            self._column += number("table:number-columns-repeated")
            if place := _CELL.fullmatch(attributes.get("r", "")):
                letters = enumerate(reversed(place[1].upper()))
                self._column = sum((ord(c) - ord("@")) * 26**power for power, c in letters)
                self._row = int(place[2])
        if name in ("v", "is") or (name == "table-cell" and "office:value-type" in attributes):
            self._rows, self._columns = max(self._rows, self._row), max(self._columns, self._column)
            if self._rows * self._columns > MAX_CELLS:
                self._refuse_size()

    def _refuse_size(self) -> None:
        self.refuse(
            f"has a sheet of over {MAX_CELLS:,} cells", "Delete its far cells, or save it as CSV."
        )
