"""Scripture in USFM."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.files.records import Entries, Entry
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.segments import Document, Piece, Segment, Wanted, joined, segments_in
from reordermt._corpus.reading import as_written

# Markers without their levels. All others begin a paragraph, or style words if they are closed.
_UNTRANSLATED = "id ide usfm rem sts restore periph r mr sr ior cp"
_OUTSIDE_VERSES = """
    h toc toca mt mte ms s sp sd d cl cd qa lit imt is ip ipi im imi ipq imq ipr iq io iot ili iex
    imte ie
"""
_NOTES = "f|fe|ef|x|ex|fig|va|vp|ca|rq|fm|cat"
_TOKEN = re.compile(
    rf"(?P<note>\\(?P<kind>{_NOTES})\s(?:(?!\\[cv]\s).){{0,20000}}?\\(?P=kind)\*)"
    r"|(?P<milestone>\\(?:[a-z0-9]+-[se]|ts|zms)\b[^\\]{0,2000}\\\*)"
    r"|(?P<close>(?:\|[^\\|\n]{0,2000})?\\\+?[a-z0-9]+\*)"
    r"|(?P<number>\\(?P<unit>[cv])\s+(?P<first>\d{1,4})[a-z]?(?:\u200f?[-–,](?P<last>\d{1,4})[a-z]?)*\s?)"
    r"|(?P<marker>\\\+?(?P<name>[a-z]+)[-\d]* ?)",
    re.DOTALL,
)
_NOTE_TEXT = re.compile(r"(\\f(?:t|qa?|k) )([^\\]*)")
_BOOKS = (".usfm", ".sfm")


class _Token(NamedTuple):
    role: Literal["text", "note", "milestone", "close", "open", "number", "paragraph"]
    raw: str
    line: int
    found: re.Match[str] | None = None


def _tokens(text: str) -> Iterator[_Token]:
    closed = set(re.findall(r"\\\+?([a-z]+)\d*\*", text))
    done, line = 0, 1
    for found in [*_TOKEN.finditer(text), None]:
        before = text[done : found.start() if found else None]
        if before:
            yield _Token("text", before, line)
        if found:
            line += before.count("\n")
            role = next(r for r in ("note", "milestone", "close", "number", "marker") if found[r])
            styled = "open" if found["name"] in closed else "paragraph"
            yield _Token(styled if role == "marker" else role, found[0], line, found)  # type: ignore[arg-type]
            done, line = found.end(), line + found[0].count("\n")


def usfm_entries(path: Path, encoding: str | None) -> Entries:
    """The verses of a book, or of a folder of books."""
    books = (
        sorted(p for p in path.iterdir() if p.suffix.lower() in _BOOKS) if path.is_dir() else [path]
    )
    entries = [entry for book in books for entry in _verses(Saved.read(book, encoding).text)]
    if not entries:
        raise InputError("has no verses in USFM", "Give books with \\c and \\v markers.", path)
    return Entries(entries, "verses")


def _verses(text: str) -> Iterator[Entry]:
    verses: list[tuple[Entry, list[str]]] = []
    book, chapter, paragraph, is_open = "", 0, "", False
    for role, raw, line, found in _tokens(text):
        if role == "number" and found and found["unit"] == "c":
            chapter, is_open = int(found["first"]), False
        elif role == "number" and found:
            first, last = int(found["first"]), int(found["last"] or found["first"])
            verses.append((Entry((book, chapter), "", line, first, max(first, last) + 1), []))
            paragraph, is_open = "", True
        elif role == "paragraph" and found:
            paragraph, is_open = found["name"], is_open and found["name"] != "id"
            if is_open:
                verses[-1][1].append(" ")
        elif role == "text" and paragraph == "id":
            book = raw.strip()[:3].upper()
        elif (
            role == "text"
            and is_open
            and paragraph not in f"{_UNTRANSLATED} {_OUTSIDE_VERSES}".split()
        ):
            verses[-1][1].append(raw.replace("~", " ").replace("//", " "))
    for entry, parts in verses:
        yield entry._replace(text=as_written("".join(parts)))


def _escaped(text: str) -> str:
    return text.replace("\\", "⧵")  # USFM has no escape for its backslash


def usfm_document(path: Path, wanted: Wanted) -> Document:
    saved = Saved.read(path, wanted.encoding)
    pieces: list[Piece] = []
    segment: Segment | None = None
    for role, raw, line, found in _tokens(saved.text):
        if role in ("number", "paragraph"):
            is_kept = found and found["name"] in _UNTRANSLATED.split()
            segment = None if is_kept else Segment(line, _escaped)
            pieces += [raw] if segment is None else [raw, segment]
        elif segment is None:
            pieces.append(raw)
        elif role == "note":
            segment.add_note(list(_note(raw, line)))
        else:
            segment.add("break" if role == "milestone" else role, raw)
    return Document(list(segments_in(pieces)), lambda: saved.encoded(joined(pieces)))


def _note(raw: str, line: int) -> Iterator[Piece]:
    """A footnote's own words are translated. Its references are not."""
    for number, piece in enumerate(_NOTE_TEXT.split(raw)):
        yield Segment(line, _escaped).add("text", piece) if number % 3 == 2 else piece
