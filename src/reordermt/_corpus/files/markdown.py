"""Markdown: CommonMark, with tables, struck text and front matter."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

from reordermt._corpus.files.pages import html_pieces
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.segments import (
    Document,
    Piece,
    Role,
    Segment,
    Wanted,
    joined,
    segments_in,
)

_FRONT_MATTER = re.compile(r"(---|\+\+\+)\n\s*[\w\"'\[#-][^\n]*[:=\]].*?\n\1\n", re.DOTALL)
_SPECIAL = re.compile(r"[\\`*\[\]<~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)")
_STARTS_BLOCK = re.compile(r"^(\d*)(?=(?<=\d)[.)](?: |$)|(?<!\d)(?:[>=]|[-+](?: |-|$)|#+(?: |$)))")
# Of other dialects: footnotes, tasks, alerts and anchors; bare addresses and formulas.
_KEPT = re.compile(
    r"(\[\^[\w-]+\]:?|^\[[ xX]\] |^\[![A-Z]+\]|\{#[\w-]+\}"
    r"|https?://[!-;=-~]*[\w/]|\$\$?[^$\s\d][^$]{0,500}(?<!\s)\$\$?)"
)
_CLOSING_TAG = re.compile(r"</(\w+)")


class _Stretch(NamedTuple):
    start: int  # in the text
    end: int
    pieces: list[Piece]
    indents: Sequence[str] | None = None  # of its further lines; None for HTML
    holder: str = "p"  # the element that it becomes


class _Parser(MarkdownIt):
    def normalizeLink(self, url: str) -> str:
        return url

    def normalizeLinkText(self, link: str) -> str:
        return link


def markdown_document(path: Path, wanted: Wanted) -> Document:
    saved = Saved.read(path, wanted.encoding)
    front = found[0] if (found := _FRONT_MATTER.match(saved.text)) else ""
    text = saved.text.removeprefix(front).replace("\r", " ")
    parser = _Parser("commonmark", {"store_labels": True}).enable(["table", "strikethrough"])
    stretches = list(_stretches(parser.parse(text), text, path, front.count("\n")))

    def written() -> bytes:
        parts, done = [front], 0
        for stretch in stretches:
            parts += [text[done : stretch.start], _written(stretch)]
            done = stretch.end
        return saved.encoded("".join([*parts, text[done:]]))

    return Document(list(segments_in(p for each in stretches for p in each.pieces)), written)


def _written(stretch: _Stretch) -> str:
    if stretch.indents is None:
        return joined(stretch.pieces)
    segment = next(segments_in(stretch.pieces))
    hard = sum(role == "break" and "\n" in raw for role, raw in segment.parts)
    first, *others = segment.written(len(stretch.indents) + 1 - hard).split("\n")
    lines = [line.lstrip(" ") for line in (first, *others)]
    if stretch.holder == "p":
        lines = [_STARTS_BLOCK.sub(r"\1\\", line) for line in lines]
    text = "\n".join(map(str.__add__, ["", *stretch.indents], lines))
    return re.sub(r"(?<!\\)\|", r"\\|", text) if stretch.holder in ("td", "th") else text


def _stretches(tokens: list[Token], text: str, path: Path, lines_before: int) -> Iterator[_Stretch]:
    starts = [0, *(found.end() for found in re.finditer("\n", text)), len(text)]
    done, row = 0, [0, 0]
    for before, token in zip([tokens[-1], *tokens], tokens, strict=False) if tokens else ():
        row = token.map or row
        start, end, line = max(starts[row[0]], done), starts[row[1]], lines_before + row[0] + 1
        if token.type == "html_block" and text[start:end] == token.content:
            yield _Stretch(start, done := end, html_pieces(token.content, path, line))
        elif token.type == "inline" and (spans := _located(token.content, text, start, end)):
            done, segment = spans[-1][1], _segment(token.children or [], token.content, line)
            indents = [text[text.rfind("\n", 0, at) + 1 : at] for at, _ in spans[1:]]
            if segment.has_words:
                yield _Stretch(spans[0][0], done, [segment], indents, before.tag)


def _located(content: str, text: str, start: int, end: int) -> list[tuple[int, int]]:
    """Where the file has each line of a block's content. A table's cells lose the escape of `|`."""
    spans = []
    for line in content.split("\n"):
        wanted = re.compile(re.escape(line.strip()).replace(r"\|", r"\\?\|"))
        if not (found := wanted.search(text, start, end)):
            return []
        spans.append(found.span())
        start = found.end()
    return spans


def _segment(children: Sequence[Token], content: str, line: int) -> Segment:
    segment = Segment(line, partial(_SPECIAL.sub, r"\\\g<0>"))
    closings: list[str] = []
    tags = [found[1] for each in children if (found := _CLOSING_TAG.match(each.content))]
    for token in children:
        if token.type == "link_open":
            closings.append(">" if token.markup == "autolink" else _target(token, "href"))
        if closings[-1:] == [">"]:
            if token.type == "text":
                segment.add("atom", f"<{token.content}>")
            elif token.type == "link_close":
                closings.pop()
        elif token.type == "link_close":
            segment.add("close", closings.pop())
        elif token.type == "text":
            _add_text(segment, token.content)
        else:
            segment.add(*_part(token, content, tags))
    return segment


def _add_text(segment: Segment, text: str) -> None:
    for number, piece in enumerate(_KEPT.split(text)):
        if not number % 2:
            segment.add("text", piece)
        elif piece[0] in "[{":
            segment.add_note(piece)
        else:
            segment.add("atom", piece)


def _part(token: Token, content: str, closed_tags: list[str]) -> tuple[Role, str]:
    match token.type:
        case "softbreak":
            return "text", " "
        case "hardbreak":
            return "break", "\\\n" if "\\\n" in content else "  \n"
        case "code_inline":
            padding = " " * ("`" in token.content)
            return "atom", f"{token.markup}{padding}{token.content}{padding}{token.markup}"
        case "image":
            return "atom", f"![{token.content}{_target(token, 'src')}".replace("\n", " ")
        case "link_open":
            return "open", "["
        case "html_inline":
            name, raw = (
                "".join(re.findall(r"^<(\w+)", token.content)),
                token.content.replace("\n", " "),
            )
            is_closing = raw.startswith("</")
            return (
                "close"
                if is_closing
                else "open"
                if name in closed_tags
                else "break"
                if name == "br"
                else "atom",
                raw,
            )
    return "open" if token.nesting > 0 else "close", token.markup


def _target(link: Token, key: str) -> str:
    """What follows a link's text. A reference stays one, with its label spelt out."""
    if label := link.meta.get("label"):
        return f"][{label.lower()}]"
    address, title = str(link.attrs[key]), str(link.attrs.get("title", ""))
    is_plain = address.count("(") == address.count(")") and " " not in address
    quoted = ' "{}"'.format(re.sub(r'["\\]', r"\\\g<0>", title).replace("\n", " ")) if title else ""
    return f"]({address if is_plain else f'<{address}>'}{quoted})"
