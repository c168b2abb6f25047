"""Taking inline markup out of a line: HTML and XLIFF tags, Markdown, and the marks of menus."""

import html
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import regex

from reordermt._corpus.text.literal_patterns import LITERAL, SKIP_PROSE, TAG
from reordermt._corpus.text.scripts import ALPHANUMERIC, pattern

_BLOCKS = """
    address article aside blockquote body br button caption dd details div dl dt fieldset figcaption
    figure footer form h1 h2 h3 h4 h5 h6 head header hr html label legend li main nav ol option p
    pre section select summary table tbody td textarea tfoot th thead title tr ul
"""
_BLOCK_NAMES = frozenset(_BLOCKS.split())
_INLINE = "a abbr b big cite del em font g i ins mark mrk pc q s small span strong sub sup u"
_INLINE_NAMES = frozenset(_INLINE.split())
_EMPTY = frozenset(["area", "col", "embed", "img", "input", "link", "meta", "source", "wbr"])
# XLIFF's other way to write a pair: an element for each end.
_OPENING_ELEMENTS, _CLOSING_ELEMENTS = ("bpt", "bx", "sc", "sm"), ("ept", "ex", "ec", "em")
_PREFIX = pattern(r"(?:(?:#{1,6}|>+|[\-*+•–—]|\d{1,3}[.)]|\[[ x]\]) ){1,8}(?=.)")
_ADDRESS = r"\((?:[^()\s]|\([^()\s]{0,200}\)){0,2000}+(?: \"[^\"]{0,200}\")?\)"
# A link's reference has digits, hyphens or nothing, unlike `[b][i]`, and `[1][2]` are citations.
_REFERENCE = r"(?<![\d\]]\])\[(?:[\w\-]{0,20}[\d\-][\w\-]{0,20})?\]"
_TARGET = rf"\](?:{_ADDRESS}|{_REFERENCE})"
_LABEL = rf"(?:!\[[^\[\]]{{0,500}}+\]{_ADDRESS}|[^\[\]]){{1,500}}+\]"  # it may hold an image
_LINK_START = rf"!?\[(?={_LABEL}{_ADDRESS})|(?<![A-Za-z0-9\]])\[(?={_LABEL}{_REFERENCE})"
# As in BBCode and Ren'Py.
_BRACKETED = r"(?P<bracket>[\[{])(?P<ends>/?)(?P<code>[A-Za-z]{1,9})(?:=[^\[\]{}]{1,500}+)?[\]}]"
_MARK = pattern(
    rf"{SKIP_PROSE}|(?P<link>{_LINK_START})|(?P<target>{_TARGET})|{_BRACKETED}"
    rf"|(?P<literal>{LITERAL})|(?P<stress>\*{{1,3}}+|_{{1,3}}+|~~)|(?P<key>(?<!&)&(?=\p{{L}}))"
)
_END_OR_START = pattern(r"(?:[<\[{]|&lt;)/?[\w:\-]++")
_SIGN = pattern(r"[<*_~&\[{]")
_TAG = pattern(TAG)
_WALL = pattern(r"\\(?:[nrt]|[cv] \S+|(?:[pm]|[qs]\d?|pi|li\d?|mt\d?))|<[!?].*")
_ALPHANUMERIC, _LETTERS = pattern(ALPHANUMERIC), pattern(r"[\p{L}\p{M}]*")
_LAST_LETTERS = pattern(r"(?r)\p{L}*")
_DEEPEST, _LONGEST_WORD = 50, 50
_SHOWN = 40  # characters of a tag


@dataclass
class Pair:
    """Two marks around a stretch of the text. Either may be empty."""

    opening: str
    start: int
    name: str = ""  # that its closing mark must have
    closing: str = ""
    end: int = 0
    children: list["Pair"] = field(default_factory=list)


class Marked(NamedTuple):
    prefix: str  # of a heading, a quotation or an item of a list
    text: str
    pairs: list[Pair]
    warnings: list[str]


def is_wall(word: str) -> bool:
    """Whether it is markup that parts sentences, such as `<br>`."""
    if word[0] not in "<\\":
        return False
    tag = _TAG.fullmatch(word)
    return tag["name"].lower() in _BLOCK_NAMES if tag else bool(_WALL.fullmatch(word))


def has_tags(text: str) -> bool:
    return "<" in text and any(tag["closes"] or tag["empty"] for tag in _TAG.finditer(text))


def parse_markup(line: str, is_known: Callable[[str], bool]) -> Marked:
    """Marks that stand alone stay in the text, where they are literals."""
    prefix = found[0] if (found := _PREFIX.match(line)) else ""
    line = line.removeprefix(prefix)
    marks = _marks(line, is_known) if _SIGN.search(line) else []
    if not marks:
        return Marked(prefix, line, [], [])
    tree, done = _Tree(), 0
    for mark in marks:
        tree.add_text(line[done : mark.start])
        tree.add_mark(mark, line[mark.start : mark.end])
        done = mark.end
    tree.add_text(line[done:])
    return Marked(prefix, *tree.finished())


class _Mark(NamedTuple):
    start: int
    end: int
    name: str
    closes: bool = False


_KEY = "key"  # the name of the mark before a menu's key, which has no partner
_LINK = "]("


def _marks(line: str, is_known: Callable[[str], bool]) -> list[_Mark]:
    marks: list[_Mark] = []
    stresses: list[_Mark] = []  # that may yet be closed
    named = {name.lower().replace("&lt;", "<") for name in _END_OR_START.findall(line)}
    for found in _found_marks(line, named):
        if found["link"] or found["target"]:
            marks.append(_Mark(*found.span(), _LINK, closes=not found["link"]))
        elif found["bracket"]:
            marks.append(_Mark(*found.span(), _bracketed_name(found), bool(found["ends"])))
        elif found["stress"]:
            marks += _stress(line, *found.span(), stresses)
        elif found["key"] and _marks_key(line, found.start(), is_known):
            marks.append(_Mark(*found.span(), _KEY))
        elif found["literal"]:
            marks += _tag(found, named)
    keys = (m for m in stresses if m.name == "_" and _marks_key(line, m.start, is_known))
    return _without_empty_pairs(
        sorted([*marks, *(mark._replace(name=_KEY) for mark in keys)]), line
    )


def _found_marks(line: str, named: set[str]) -> Iterator["regex.Match[str]"]:
    """But for brackets without a partner, which are prose or placeholders."""
    place = links = 0
    while found := _MARK.search(line, place):
        place = found.end()
        if found["target"] and not links:
            place = found.start() + 1
        elif not found["bracket"] or _has_partner(_bracketed_name(found), named):
            links += bool(found["link"]) - bool(found["target"])
            yield found


def _bracketed_name(found: "regex.Match[str]") -> str:
    return found["bracket"] + found["code"].lower()


def _has_partner(name: str, named: set[str]) -> bool:
    return {name, f"{name[0]}/{name[1:]}"} <= named


def _tag(found: "regex.Match[str]", named: set[str]) -> list[_Mark]:
    is_escaped = found[0].startswith("&lt;")
    text = html.unescape(found[0]) if is_escaped else found[0]
    if not (tag := _TAG.match(text)):
        return []
    name = tag["name"].lower()
    if tag["empty"] or tag.end() < len(text):  # a whole element
        if name not in _OPENING_ELEMENTS + _CLOSING_ELEMENTS:
            return []
        closes = name in _CLOSING_ELEMENTS
        kind = (_CLOSING_ELEMENTS if closes else _OPENING_ELEMENTS).index(name)
        return [_Mark(*found.span(), f"<{kind}/>", closes)]
    if is_wall(text) or name in _EMPTY:
        return []
    # Without a partner, `<unk>` or `<name>` is a placeholder.
    looks_inline = not is_escaped and (name in _INLINE_NAMES or " " in text)
    is_markup = looks_inline or f"</{name}" in named
    return [_Mark(*found.span(), name, bool(tag["closes"]))] if is_markup else []


def _stress(line: str, start: int, end: int, opened: list[_Mark]) -> list[_Mark]:
    """The pairs that a run of Markdown's signs closes. It may open one instead."""
    before, after = line[start - 1 : start], line[end : end + 1]
    closed = []
    is_bold = line[start:end] == "**"  # which may close within a word
    if before.strip() and ((is_bold and before.isalpha()) or not _ALPHANUMERIC.match(after)):
        while start < end and opened and opened[-1].name[0] == line[start]:
            first = opened.pop()
            size = min(len(first.name), end - start)
            if size < len(first.name):
                opened.append(_Mark(first.start, first.end - size, first.name[size:]))
            name = first.name[:size]
            closed += [
                _Mark(first.end - size, first.end, name),
                _Mark(start, start + size, name, True),
            ]
            start += size
    if start < end and after.strip() and not _ALPHANUMERIC.match(before):
        opened.append(_Mark(start, end, line[start:end]))
    return closed


def _marks_key(line: str, place: int, is_known: Callable[[str], bool]) -> bool:
    """`&Open`, or `E&xit` if that is a word."""
    before = _LAST_LETTERS.match(line, max(place - _LONGEST_WORD, 0), place)
    after = _LETTERS.match(line, place + 1)
    assert before and after
    if before[0]:
        return after[0].islower() and is_known(before[0] + after[0])
    return bool(_ALPHANUMERIC.match(after[0])) and not line[place - 1 : place].isalnum()


def _without_empty_pairs(marks: list[_Mark], line: str) -> list[_Mark]:
    kept: list[_Mark] = []
    for mark in marks:
        last = kept[-1] if kept else None
        is_partner = last and mark.closes and not last.closes and last.name == mark.name
        if last and is_partner and not line[last.end : mark.start].strip():
            kept.pop()
        else:
            kept.append(mark)
    return kept


class _Tree:
    """Pairs as they nest. A tag without a partner reaches as far as its parent does."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._length, self._open, self._warnings = 0, [Pair("", 0)], list[str]()
        self._strays = 0  # each nests all that is before it

    def add_text(self, text: str) -> None:
        if not self._parts or self._parts[-1].endswith(" "):
            text = text.lstrip(" ")
        if text:
            self._parts.append(text)
            self._length += len(text)
        if text and self._open[-1].name == _KEY:
            self._close("").end = self._length - len(text) + 1

    def add_mark(self, mark: _Mark, text: str) -> None:
        if not mark.closes and len(self._open) <= _DEEPEST:
            self._open.append(Pair(text, self._length, mark.name))
        elif mark.closes and any(pair.name == mark.name for pair in self._open):
            while self._open[-1].name != mark.name:
                self._abandon()
            self._close(text)
        elif mark.closes and self._strays < _DEEPEST:
            self._strays += 1
            self._warn(f"{text[:_SHOWN]} closes nothing")
            parent = self._open[-1]
            parent.children = [Pair("", parent.start, "", text, self._length, parent.children)]
        else:
            self.add_text(text)

    def finished(self) -> tuple[str, list[Pair], list[str]]:
        while self._open[1:]:
            self._abandon()
        return "".join(self._parts).rstrip(" "), self._open[0].children, self._warnings

    def _close(self, closing: str) -> Pair:
        pair = self._open.pop()
        pair.closing, pair.end = closing, self._length
        self._open[-1].children.append(pair)
        return pair

    def _abandon(self) -> None:
        self._warn(f"{self._close('').opening[:_SHOWN]} is not closed")

    def _warn(self, cause: str) -> None:
        if not self._warnings:
            self._warnings.append(f"{cause}. It is kept; balance the tags if they should pair.")
