"""Opening a file that is to be translated into one of its own kind."""

from pathlib import Path
from pkgutil import resolve_name

from reordermt._core.errors import InputError
from reordermt._corpus.files.kinds import NAMES, Kind, kind_of
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.segments import Document, Segment, Wanted, segments_in

# By name, so that only the library of the format at hand is imported.
_OPENERS: dict[Kind, str] = {
    "po": "po:po_document",
    "xliff": "xliff:xliff_document",
    "srt": "subtitles:subtitle_document",
    "usfm": "usfm:usfm_document",
    "html": "pages:html_document",
    "markdown": "markdown:markdown_document",
    "table": "delimited:table_document",
    "text": "documents:text_document",
}


def open_document(path: Path, wanted: Wanted) -> Document:
    kind = kind_of(path)
    if kind not in _OPENERS:
        remedy = "Save it as CSV, XLIFF, PO or plain text."
        raise InputError(
            f"is {NAMES[kind]}, which can be trained on but not translated", remedy, path
        )
    if wanted.columns and kind != "table":
        raise InputError(f"is {NAMES[kind]}, which has no columns", "Leave out --columns.", path)
    return resolve_name(f"{__package__}.{_OPENERS[kind]}")(path, wanted)


def text_document(path: Path, wanted: Wanted) -> Document:
    saved = Saved.read(path, wanted.encoding)
    lines = [
        Segment(number).add_lines(line) for number, line in enumerate(saved.text.split("\n"), 1)
    ]

    def written() -> bytes:
        return saved.encoded("\n".join(line.written() for line in lines))

    return Document(list(segments_in(lines)), written)
