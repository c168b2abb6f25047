"""Which format a file has. Its content decides, and its name only where that cannot."""

import re
from pathlib import Path
from typing import Literal

from reordermt._core.errors import InputError
from reordermt._corpus.reading import head_of

Kind = Literal[
    "po", "xliff", "tmx", "json", "sheet", "usfm", "srt", "html", "markdown", "table", "text"
]
NAMES: dict[Kind, str] = {
    "po": "a PO file",
    "xliff": "an XLIFF file",
    "tmx": "a TMX file",
    "json": "a JSON file",
    "sheet": "a spreadsheet",
    "usfm": "a USFM file",
    "srt": "a file of subtitles",
    "html": "an HTML page",
    "markdown": "a Markdown file",
    "table": "a table",
    "text": "plain text",
}
_PROLOGUE = r"(?:<\?[^>]*+>\s*+|<!--.*?-->\s*+)*+"
_BY_START: dict[Kind, str] = {
    "xliff": rf"{_PROLOGUE}<(?:!DOCTYPE )?(?:\w+:)?xliff\b",
    "tmx": rf"{_PROLOGUE}<(?:!DOCTYPE )?(?:\w+:)?tmx\b",
    "html": rf"{_PROLOGUE}<(?:!DOCTYPE )?html\b",
    "po": r'(?:#[^\n]*+\s++)*+msg(?:id|ctxt)\s+"',
    "usfm": r"\\id [0-9A-Z]{3}\b|\\c \d+\s+\\",
    "srt": r"WEBVTT\b|\d{1,9}\s+\d+:\d\d:\d\d[,.]\d+ *--> ",
    "json": r'(?:\[\s*)?\{\s*"[^"\n]*+"\s*:|\[\s*\[?\s*"[^\n]*"\s*\]',
}
_BY_SUFFIX: dict[str, Kind] = {
    **dict.fromkeys([".po", ".pot"], "po"),
    **dict.fromkeys([".xlf", ".xliff", ".sdlxliff", ".mqxliff"], "xliff"),
    **dict.fromkeys([".jsonl", ".ndjson", ".json"], "json"),
    **dict.fromkeys([".usfm", ".sfm"], "usfm"),
    **dict.fromkeys([".srt", ".vtt"], "srt"),
    **dict.fromkeys([".html", ".htm", ".xhtml"], "html"),
    **dict.fromkeys([".md", ".markdown"], "markdown"),
    **dict.fromkeys([".csv", ".tsv"], "table"),
    ".tmx": "tmx",
}
# Without one of these, a suffix such as `.po` is more likely a language's code.
_SIGNS = {"po": "msgid", "usfm": r"\\[a-z]", "srt": "-->", "json": r"(?m)^[\[{]"}
_ZIP, _PACKED = b"PK\x03\x04", (".gz", ".bz2", ".xz")
_UNREADABLE = {
    b"%PDF-": ("a PDF document", "Save its text as plain text or HTML."),
    b"{\\rtf": ("an RTF document", "Save it as plain text or HTML."),
    b"\xd0\xcf\x11\xe0": ("an old or encrypted Office file", "Save it as xlsx or plain text."),
    b"\xde\x12\x04\x95": ("a compiled gettext catalogue", "Make a PO file of it with `msgunfmt`."),
    b"PAR1\x15": ("a Parquet file", "Save it as JSON lines or TSV."),
}


def kind_of(path: Path) -> Kind:
    magic = _magic(path)
    if magic.startswith(_ZIP):
        return "sheet"
    for start, (name, remedy) in _UNREADABLE.items():
        if magic.startswith(start):
            raise InputError(f"is {name}, which cannot be read", remedy, path)
    head = head_of(path).lstrip(" \t\r\n\ufeff")
    for kind, start_of_text in _BY_START.items():
        if re.match(start_of_text, head, re.DOTALL | re.IGNORECASE * (kind == "html")):
            return kind
    named = _BY_SUFFIX.get(suffix_of(path))
    if not re.search(_SIGNS.get(named or "", ""), head):
        return "text"
    if not named and head.startswith("<?xml"):
        remedy = "Export it as TMX, XLIFF, USFM or plain text."
        raise InputError("is XML of a kind that cannot be read", remedy, path)
    return named or "text"


def suffix_of(path: Path) -> str:
    """Of what is inside, if the file is compressed."""
    return (Path(path.stem) if path.suffix in _PACKED else path).suffix.lower()


def _magic(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(8)
    except OSError:
        return b""  # the reader says why
