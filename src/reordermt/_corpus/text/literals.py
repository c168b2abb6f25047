"""What a translation must keep as it is: addresses, placeholders, identifiers and markup."""

import re
from collections.abc import Callable
from functools import lru_cache

from reordermt._corpus.text.cut import SPACES, Cut
from reordermt._corpus.text.scripts import ALPHANUMERIC, BINDING, pattern

_PART = rf"[{ALPHANUMERIC}{BINDING}]"
_NAME = rf"[{_PART}_]"
_IN_URL = rf"(?:[{_PART}!#-&*+,./:;=?@\[\]^_|~'\-]|\([\w%.,\-]{{0,200}}\)|\{{\w{{0,80}}\}})"
_HOST = r"(?:[a-z0-9\-]{1,63}\.){1,5}(?:com|org|net|edu|gov|io|[a-z]{2}(?=/))\b"
_STEP = rf"[{_NAME}.\-]{{1,255}}+"
_KEYS = "(?i:ctrl|strg|alt|shift|cmd|command|option|meta|super|win|fn)"
_ATTRIBUTE = r"""[\w:.\-]++=(?:"[^"<]*+"|'[^'<]*+'|[^\s<>]+?(?=/?>|\s))"""
# An attribute without a value must follow one that has one, or `a <b and c> d` would be markup.
_ATTRIBUTES = rf"(?: {_ATTRIBUTE}(?: [\w:\-]++(?!=))*){{0,50}} ?"
TAG = rf"(?<!<)<(?P<closes>/?)(?P<name>[A-Za-z][\w:\-]*+|\d{{1,3}}){_ATTRIBUTES}(?P<empty>/?)>"
# Their content is code, in HTML or in XLIFF.
_VERBATIM = "code|kbd|samp|var|tt|script|style|ph|it|bpt|ept"

_MARKUP = (
    rf"<(?P<verbatim>{_VERBATIM}){_ATTRIBUTES}(?<!/)>.{{0,2000}}?</(?P=verbatim)>",
    rf"{TAG}|<!--.{{0,2000}}?-->|<[!?][A-Za-z\[][^<>]{{0,500}}>|<[a-z]{{2,9}}:[^\s<>]{{1,2000}}>",
    r"(?<!`)(?P<ticks>`{1,3})[^`'\s][^`]{0,500}(?P=ticks)(?![`\w])",
    r"&(?:[A-Za-z][A-Za-z0-9]{1,8}|#[0-9]{1,7}|#x[0-9A-Fa-f]{1,6});",
    r"\\[cv] \d{1,3}(?:-\d{1,3})?\b|(?<!\S)\\\+?[a-z]{1,12}\d?\*?(?![\w{])|\\\+?[a-z]{1,4}\*",
    r"\\[nrt]",
)
_ADDRESSES = (
    rf"(?<![{_NAME}.+\-])[{_NAME}.+\-]{{1,64}}+@[{_PART}\-]++(?:\.[{_PART}\-]++)+",
    rf"(?<!{_PART})(?:[A-Za-z]{{2,9}}://|mailto:|www\.|(?<![.\-])(?={_HOST}))"
    rf"{_IN_URL}+(?<![.,;:!?'*_\]])",
    rf"(?<![\w/.<])(?:(?:~|\.\.?)(?:/{_STEP})+|(?:/{_STEP}){{2,}}|/{_STEP}(?<=\.[a-z]{{1,4}}))/?",
    rf"(?<!{_PART})(?:[A-Za-z]:|\\|\.\.?)(?:\\{_STEP})+\\?",
    rf"(?<![{_NAME}./\\\-])(?:[{_NAME}\-]{{1,80}}+[/\\.]){{0,9}}[{_NAME}\-]{{2,80}}+"
    r"\.[a-z][a-z0-9]{1,3}(?![\w\-])",
    rf"(?<![{_PART}&])[@#]{_NAME}++",
)
_PLACEHOLDERS = (
    r"\{\{[^{}]{1,80}\}\}|\{%[^{}]{1,80}%\}",
    r"\{ ?\w+, ?[a-z]+(?:[^{}]|(?P<branch>\{(?:[^{}]|(?&branch)){0,500}+\})){0,500}+\}",  # ICU's
    r"[$%#]?\{(?:[\w$\\][^{}\s]{0,80}|[:!][^{}\s]{1,20}| \$\w{1,80} )?\}",
    r"%[A-Z][A-Z0-9_]+%|%[a-z_]{2,40}%|(?<![0-9])%L?[0-9]{1,2}(?![\w$]|[.,][0-9])",
    r"(?<![0-9])%(?:\(\w+\)|<\w+>|[0-9]+\$)?[\-+#0-9.*']{0,8}(?:hh?|ll?|[jztqL])?[A-Za-z@](?![A-Za-z])",
    rf"(?<!{_PART})\$(?:[A-Za-z_]\w*+\$?|\(\w+\))|(?<!\S):[a-z][a-z_]+\b:?",
    r"\[[A-Z0-9][A-Z0-9_,]{0,40}\](?!\()|\|{2,}",
)
_IDENTIFIERS = (
    rf"(?<!{_NAME})(?:__{_PART}{_NAME}{{0,40}}__|{_PART}++(?:_++{_PART}++)+)(?:\(\))?",
    rf"(?<![{_NAME}.:]){_NAME}++(?:(?:(?:\.|::){_NAME}++)*\(\)|(?:::{_NAME}++)+)",
    rf"\b{_KEYS}(?:\+\w++)+|\b[A-Z](?:\+\+|#)(?!\w)|(?<!\S)--[a-z][a-z\-]++(?:=\S*\w)?",
    # Numbers that would fall into several words.
    r"(?<![\d:])\d[\d:,.]{4,14} --> \d[\d:,.]{3,13}\d",
    r"(?<![\w.,])(?<!\d )\d{1,3}(?: \d{3}){1,5}(?:,\d+)?(?![\d.,]?\d)",
)
LITERAL = f"(?:{'|'.join((*_MARKUP, *_ADDRESSES, *_PLACEHOLDERS, *_IDENTIFIERS))})(?<![^.]\\.)"
_LITERAL = pattern(LITERAL)
_SIGN = re.compile(r"[<`&\\@/#{%$\[|_+]|\w\.\w|--|::|\(\)|\d \d|(?<!\S):")  # most lines have none


def may_hold_literal(text: str) -> bool:
    return bool(_SIGN.search(text))


@lru_cache(1 << 14)
def is_literal(word: str) -> bool:
    return may_hold_literal(word) and bool(_LITERAL.fullmatch(word))


def cut_around_literals(text: str, cut_rest: Callable[[str, bool], Cut]) -> Cut:
    """Each literal is one word. The function is told whether its part ends the text."""
    if not may_hold_literal(text):
        return cut_rest(text, True)
    cut, done = Cut([], []), 0

    def add_rest(end: int) -> str:
        """Returns the gap after it."""
        rest = text[done:end]
        if inner := rest.strip(SPACES):
            cut.extend(cut_rest(inner, end == len(text)), rest[: rest.index(inner[0])])
        return rest[len(rest.rstrip(SPACES)) :]

    for found in _LITERAL.finditer(text):
        gap = add_rest(found.start())
        cut.add(found[0], gap)
        done = found.end()
    add_rest(len(text))
    return cut
