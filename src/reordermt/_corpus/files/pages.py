"""HTML. All but its text stays as it is, to the byte."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.segments import Document, Piece, Segment, Wanted, joined, segments_in
from reordermt._corpus.reading import head_of, require_encoding

MAX_DEPTH = 200  # elements within a paragraph
_INLINE = """
    a abbr b bdi bdo big cite data del dfn em font i ins mark nobr q ruby s small span strike
    strong sub sup time u
"""
_INLINE_CODE = {"code", "kbd", "samp", "tt", "var", "svg", "math", "rt"}
_BLOCK_CODE = {"script", "style", "pre", "textarea", "template"}
_ATOMS = {"img", "input", "wbr"}
_VOID = {*_ATOMS, "area", "base", "br", "col", "embed", "hr", "link", "meta", "source", "track"}
_CHARSET = re.compile(r"""<meta[^>]{1,200}charset\s*=\s*["']?([\w.-]+)""", re.IGNORECASE)


class _Token(NamedTuple):
    kind: str  # start, end, text or other
    name: str
    is_kept: bool  # whether its content is not to be translated
    line: int
    column: int


class _Tokenizer(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tokens: list[_Token] = []

    def _add(self, kind: str, name: str = "", is_kept: bool = False) -> None:
        self.tokens.append(_Token(kind, name, is_kept, *self.getpos()))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        said = {key: (value or "").lower() for key, value in attrs}
        is_marked = said.get("translate") == "no" or "notranslate" in said.get("class", "").split()
        is_kept = is_marked or tag in _INLINE_CODE | _BLOCK_CODE
        self._add("other" if tag in _VOID else "start", tag, is_kept and tag != "html")

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._add("other", tag)

    def handle_endtag(self, tag: str) -> None:
        self._add("end", tag)

    def handle_data(self, data: str) -> None:
        self._add("text")

    def handle_comment(self, data: str) -> None:
        self._add("other", "!")

    def handle_decl(self, decl: str) -> None:
        self._add("other")

    handle_pi = unknown_decl = handle_decl  # type: ignore[assignment]


def _tokens(text: str) -> Iterator[tuple[_Token, str]]:
    """Each with its own characters. An element that is kept is one token."""
    tokenizer = _Tokenizer()
    with suppress(AssertionError):  # at a marked section that it does not know
        tokenizer.feed(text)
        tokenizer.close()
    lines = [0, 0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    tokens = [_Token("other", "", False, 1, 0), *tokenizer.tokens]
    starts = [*(lines[token.line] + token.column for token in tokens), len(text)]
    kept: tuple[_Token, int] | None = None
    depth = 0
    for number, token in enumerate(tokens):
        if kept is None and token.kind == "start" and token.is_kept:
            kept = token._replace(kind="other"), starts[number]
        if kept is None:
            yield token, text[starts[number] : starts[number + 1]]
            continue
        depth += ((token.kind == "start") - (token.kind == "end")) * (token.name == kept[0].name)
        if not depth or number == len(tokens) - 1:
            yield kept[0], text[kept[1] : starts[number + 1]]
            kept = None


def _escaped(text: str) -> str:
    return html.escape(text, quote=False).replace("\xa0", "&#160;")


def html_pieces(text: str, path: Path, first_line: int = 1) -> list[Piece]:
    pieces: list[Piece] = []
    run: list[tuple[_Token, str]] = []
    inline = {*_INLINE.split(), *_INLINE_CODE, *_ATOMS, "br", "!"}
    for token, raw in [*_tokens(text), (_Token("other", "", False, 0, 0), "")]:
        if token.kind == "text" or token.name in inline:
            run.append((token, raw))
            continue
        if run:
            segment = _segment(run, path, first_line + run[0][0].line - 1)
            pieces.append(segment if segment.has_words else "".join(own for _, own in run))
        pieces.append(raw)
        run = []
    return pieces


def _segment(run: list[tuple[_Token, str]], path: Path, line: int) -> Segment:
    segment, opened, paired = Segment(line, _escaped), list[int](), set[int]()
    for number, (token, _) in enumerate(run):
        if token.kind == "start":
            opened.append(number)
        elif token.kind == "end" and opened and run[opened[-1]][0].name == token.name:
            paired |= {opened.pop(), number}
        elif token.kind == "end":
            opened.clear()  # no pair may reach across it
        if len(opened) > MAX_DEPTH:
            raise InputError(f"nests over {MAX_DEPTH} elements", "Close some of them.", path, line)
    for number, (token, raw) in enumerate(run):
        if token.kind == "text":
            segment.add("text", html.unescape(raw))
        elif number in paired:
            segment.add("open" if token.kind == "start" else "close", raw)
        else:
            segment.add("atom" if token.kind == "other" and token.name != "br" else "break", raw)
    return segment


def html_document(path: Path, wanted: Wanted) -> Document:
    encoding = wanted.encoding
    if not encoding and (stated := _CHARSET.search(head_of(path))):
        with suppress(InputError):
            encoding = require_encoding(stated[1])
    saved = Saved.read(path, encoding)
    pieces = html_pieces(saved.text, path)
    return Document(list(segments_in(pieces)), lambda: saved.encoded(joined(pieces), True))
