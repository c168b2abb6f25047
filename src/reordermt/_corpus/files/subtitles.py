"""Subtitles in SRT, and in WebVTT, which is much like it."""

import html
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.files.records import Entries, Entry
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.segments import Document, Role, Segment, Wanted, segments_in
from reordermt._corpus.reading import as_written

_TIME = r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)[,.](\d{1,3})"
_TIMES = re.compile(rf"\s*{_TIME} *--> *{_TIME}")
_STYLE = re.compile(r"(</?(?:[biucv]|font|ruby|rt|lang)\b[^<>]{0,200}>|\{\\[^{}]{0,200}\})", re.I)
_SPEAKER = re.compile(r"(?:<[^<>]{0,200}>)*\s*[-–—]")
_REMEDY = "Give each cue a line such as 00:01:02,000 --> 00:01:04,500."


class _Cue(NamedTuple):
    lines: range  # of its text
    start: int  # in milliseconds
    end: int


def _cues(lines: list[str], path: Path) -> Iterator[_Cue]:
    arrows = (number for number, line in enumerate(lines) if "-->" in line)
    heads = [
        n for n in arrows if _TIMES.match(lines[n]) or (n and lines[n - 1].strip().isdecimal())
    ]
    if not heads:
        raise InputError("has no subtitles", _REMEDY, path)
    for head, following in zip(heads, [*heads[1:], len(lines)], strict=True):
        if not (times := _TIMES.match(lines[head])):
            raise InputError("has times that cannot be read", _REMEDY, path, head + 1)
        has_number = following < len(lines) and lines[following - 1].strip().isdecimal()
        own = range(head + 1, following - has_number)
        end = next((number for number in own if not lines[number].strip()), own.stop)
        yield _Cue(
            range(head + 1, end), *map(_milliseconds, (times.groups()[:4], times.groups()[4:]))
        )


def _milliseconds(fields: tuple[str, ...]) -> int:
    hours, minutes, seconds, fraction = fields
    return ((int(hours or 0) * 60 + int(minutes)) * 60 + int(seconds)) * 1000 + int(
        f"{fraction:0<3}"
    )


def subtitle_entries(path: Path, encoding: str | None) -> Entries:
    text = Saved.read(path, encoding).text
    lines, unescape = text.split("\n"), html.unescape if text.startswith("WEBVTT") else str

    def entry(cue: _Cue) -> Entry:
        spoken = unescape(_STYLE.sub("", " ".join(lines[number] for number in cue.lines)))
        return Entry(
            "", as_written(spoken), cue.lines.start + 1, cue.start, max(cue.end, cue.start + 1)
        )

    return Entries(list(map(entry, _cues(lines, path))), "times")


def subtitle_document(path: Path, wanted: Wanted) -> Document:
    """A cue is translated whole, or speaker by speaker, and keeps its number of lines."""
    saved = Saved.read(path, wanted.encoding)
    lines, is_vtt = saved.text.split("\n"), saved.text.startswith("WEBVTT")

    def escape(text: str) -> str:
        return html.escape(text, quote=False) if is_vtt else text.replace("-->", "→")

    def segment_of(own: range) -> Segment:
        segment = Segment(own.start + 1, escape)
        for number, piece in enumerate(_STYLE.split(" ".join(lines[n].strip() for n in own))):
            if number % 2:
                segment.add(_role(piece), piece)
            else:
                segment.add("text", html.unescape(piece) if is_vtt else piece)
        return segment

    turns = [(own, segment_of(own)) for cue in _cues(lines, path) for own in _turns(cue, lines)]

    def written() -> bytes:
        new = list(lines)
        for own, segment in reversed(turns):
            if segment.has_words:
                new[own.start : own.stop] = [segment.written(len(own)).strip() or lines[own.start]]
        return saved.encoded("\n".join(new))

    return Document(list(segments_in(segment for _, segment in turns)), written)


def _role(style: str) -> Role:
    return "break" if style[0] == "{" else "close" if style[1] == "/" else "open"


def _turns(cue: _Cue, lines: list[str]) -> list[range]:
    starts = [n for n in cue.lines if n == cue.lines.start or _SPEAKER.match(lines[n])]
    return list(map(range, starts, [*starts[1:], cue.lines.stop]))
