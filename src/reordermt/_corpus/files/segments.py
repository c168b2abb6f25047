"""A document as stretches to translate, and all that stands between them.

A stretch goes to the translator as one line, with a made-up tag for each piece of its own markup.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple

Role = Literal["text", "open", "close", "atom", "break"]
_OUR_TAG = re.compile(r'<(/?)rmt(\d+)/?>|<br rmt="(\d+)"/>')
_LAST_WORD = re.compile(r"(?<!\S)\S{1,200}$")
_BREAKS = re.compile(r"(\s*[\n\r\t]\s*)")


class Part(NamedTuple):
    """Text, or markup as the file has it. An atom moves like a word; a break parts sentences."""

    role: Role
    raw: "str | Sequence[Piece]"


class Segment:
    def __init__(self, line: int, escape: Callable[[str], str] = str) -> None:
        self.line, self.escape, self.parts = line, escape, list[Part]()
        self._translated: list[Part] | None = None

    def add(self, role: Role, raw: "str | Sequence[Piece]") -> "Segment":
        if role == "text" and self.parts and self.parts[-1].role == "text":
            raw = f"{self.parts.pop().raw}{raw}"
        if role == "text" and _OUR_TAG.search(str(raw)):  # it would be taken for ours
            role, raw = "atom", self.escape(str(raw))
        if raw or role != "text":
            self.parts.append(Part(role, raw))
        return self

    def add_lines(self, text: str) -> "Segment":
        """Text whose line ends and tabs stay where they are."""
        for number, piece in enumerate(_BREAKS.split(text)):
            self.add("break" if number % 2 else "text", piece)
        return self

    def add_note(self, raw: "str | Sequence[Piece]") -> None:
        """Markup that follows the translation of the word before it."""
        last = self.parts[-1] if self.parts else Part("atom", "")
        word = _LAST_WORD.search(str(last.raw)) if last.role == "text" else None
        if word is None:
            self.add("atom", raw)
            return
        self.parts.pop()
        self.add("text", word.string[: word.start()]).add("open", "").add("text", word[0])
        self.add("close", raw)

    @property
    def has_words(self) -> bool:
        return any(role == "text" and any(map(str.isalpha, str(raw))) for role, raw in self.parts)

    def _partners(self) -> dict[int, int]:
        """Of the marks that pair. One that holds nothing, or has no partner, moves like a word."""
        partners, opened = dict[int, int](), []
        for number, (role, _) in enumerate(self.parts):
            if role == "open":
                opened.append(number)
            elif role == "close" and opened and (start := opened.pop()) < number - 1:
                partners |= {start: number, number: start}
        return partners

    def _inner(self) -> range:
        """What lies outside it stays at the edges."""
        partners = self._partners()
        own = [
            number
            for number, (role, raw) in enumerate(self.parts)
            if number in partners or (role == "text" and str(raw).strip())
        ]
        return range(own[0], own[-1] + 1)

    @property
    def source(self) -> str:
        partners = self._partners()

        def spelt(number: int) -> str:
            role, raw = self.parts[number]
            if role == "text":
                return str(raw)
            if number in partners:
                return f"<rmt{number}>" if role == "open" else f"</rmt{partners[number]}>"
            # An unpaired end of an element must not overtake others.
            return f"<rmt{number}/>" if role == "atom" else f'<br rmt="{number}"/>'

        return "".join(map(spelt, self._inner()))

    def take(self, translation: str) -> None:
        """The translation of `source`."""
        inner, source = self._inner(), self.source
        before, after = (re.search(edge, source) for edge in (r"^\s*", r"(?<!\s)\s*\Z"))
        assert before and after
        parts = self._parts_of(translation.strip()) or self._in_their_order(translation)
        middle = [Part("text", before[0]), *parts, Part("text", after[0])]
        self._translated = [*self.parts[: inner.start], *middle, *self.parts[inner.stop :]]

    def _parts_of(self, translation: str) -> list[Part] | None:
        """None unless each mark is there once, and the pairs nest."""
        partners, parts, seen, opened, done = self._partners(), [], [], list[int](), 0
        for tag in _OUR_TAG.finditer(translation):
            number = int(tag[2] or tag[3])
            if tag[1] and opened[-1:] != [number]:
                return None
            if tag[1]:
                number = partners[opened.pop()]
            elif number in partners:
                opened.append(number)
            seen.append(number)
            parts += [Part("text", translation[done : tag.start()]), *self.parts[number:][:1]]
            done = tag.end()
        due = [number for number in self._inner() if self.parts[number].role != "text"]
        return [*parts, Part("text", translation[done:])] if sorted(seen) == due else None

    def _in_their_order(self, translation: str) -> list[Part]:
        """All the text, where the first text stood."""
        texts = iter([" ".join(_OUR_TAG.sub(" ", translation).split())])
        own = (self.parts[number] for number in self._inner())
        return [Part("text", next(texts, "")) if part.role == "text" else part for part in own]

    def written(self, lines: int = 1) -> str:
        """The translation, or else the source. It may be broken into so many lines."""
        parts = self.parts if self._translated is None else self._translated
        parts = _wrapped(parts, lines) if lines > 1 else parts
        return "".join(
            self.escape(str(raw)) if role == "text" else joined(raw) for role, raw in parts
        )


Piece = str | Segment


def joined(pieces: "str | Iterable[Piece]") -> str:
    if isinstance(pieces, str):
        return pieces
    return "".join(piece if isinstance(piece, str) else piece.written() for piece in pieces)


def segments_in(pieces: "str | Iterable[Piece]") -> Iterator[Segment]:
    """Those that have something to translate, with those within them."""
    for piece in () if isinstance(pieces, str) else pieces:
        if isinstance(piece, Segment):
            yield from [piece] * piece.has_words
            yield from (inner for _, raw in piece.parts for inner in segments_in(raw))


def _wrapped(parts: Sequence[Part], lines: int) -> list[Part]:
    """At the spaces that make the lines most even."""
    pieces = [
        own
        for role, raw in parts
        for own in ([Part(role, raw)] if role != "text" else _words_and_spaces(str(raw)))
    ]
    offsets = list(accumulate(len(raw) if role == "text" else 0 for role, raw in pieces))
    spaces = [
        n
        for n in range(1, len(pieces) - 1)
        if pieces[n] == ("text", " ") and _may_start(pieces[n + 1])
    ]
    for line in range(1, lines):
        if spaces:
            spaces.remove(
                best := min(spaces, key=lambda n: abs(offsets[n] - offsets[-1] * line / lines))
            )
            pieces[best] = Part("break", "\n")
    return pieces


def _words_and_spaces(text: str) -> Iterator[Part]:
    return (Part("text", piece) for piece in re.split("( )", text) if piece)


def _may_start(part: Part) -> bool:
    """At a line's start, what is no letter may mean something to the format."""
    return part.role == "open" or (part.role == "text" and str(part.raw)[0].isalpha())


class Document(NamedTuple):
    segments: list[Segment]
    written: Callable[[], bytes]  # once the segments have their translations
    kept: int = 0  # translations that it had already


class Wanted(NamedTuple):
    """What a document is translated from and into, and how it is read."""

    source: str = ""
    target: str = ""
    encoding: str | None = None
    columns: Sequence[int] | None = None
