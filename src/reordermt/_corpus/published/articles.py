"""Pairing the sentences of one article of a Taiwanese law with those of its translation.

Paragraphs pair in order, and then their sentences. Whatever disagrees in number or length is left
out: there is text enough, and a wrong pair does harm.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reordermt._corpus.published.catalogue import Pair

NUMERALS = "一二三四五六七八九十百"
_HAN = "\u4e00-\u9fff"
_TABLE_BORDERS = frozenset("─│┌├")
_CHINESE_UNIT = re.compile(f"[{_HAN}]|[A-Za-z0-9]+")
# In Chinese characters or Latin words, for each English word.
_PARAGRAPH_DENSITY, _SENTENCE_DENSITY = (0.6, 3.0), (0.8, 2.4)
_LONGEST_HEADING = 8  # English words; so short a paragraph may have any density
_SENTENCE_WORDS = range(5, 81)
_ABBREVIATIONS = ("No", "Art", "Ltd", "Co", r"e\.g", r"i\.e", "[A-Z]")


class _Style(NamedTuple):
    """How one language's laws are laid out."""

    item_number: re.Pattern[str]
    closing_marks: tuple[str, ...]  # of a paragraph
    sentence_break: re.Pattern[str]
    space: str


def _any_of(*forms: str) -> re.Pattern[str]:
    return re.compile(rf"\A(?:{'|'.join(forms)})\s*")


_CHINESE = _Style(
    _any_of(f"(?:[{NUMERALS}]+|[甲乙丙丁])、", rf"[(（][\d{NUMERALS}]+[)）]", r"\d+[.．、](?!\d)"),
    tuple("。；：:"),
    re.compile("(?<=。)(?![」）])"),
    "",
)
_ENGLISH = _Style(
    _any_of(r"\(?(?:[A-Za-z]|\d\d?|[ivx]{2,5}|[IVX]{2,5})[).．、](?!\d)", r"（\w{1,4}）"),
    tuple(".;:"),
    re.compile("".join(rf"(?<!\b{word}\.)" for word in _ABBREVIATIONS) + r"(?<=\.)\s+(?=[A-Z])"),
    " ",
)
_BARE_ITEM_NUMBER = re.compile(r"\A\d\d?\s+(?=[A-Z])")
_NEEDLESS_SPACE = re.compile(r"(?<![A-Za-z])\s+|\s+(?![A-Za-z])")


def sentence_pairs(chinese: str, english: str) -> Iterator[Pair]:
    sides = _paragraphs(chinese, _CHINESE), _paragraphs(english, _ENGLISH)
    if len(sides[0]) != len(sides[1]) or not _TABLE_BORDERS.isdisjoint(chinese + english):
        return
    paragraphs = list(zip(*sides, strict=True))
    if all(map(_could_be_parallel, paragraphs)):
        for paragraph in paragraphs:
            yield from filter(_is_usable, _sentences(_without_item_number(paragraph)))


def _paragraphs(text: str, style: _Style) -> list[str]:
    """Older laws are wrapped at a fixed width."""
    paragraphs: list[str] = []
    for line in (line.strip() for line in text.split("\n") if line.strip()):
        is_open = paragraphs and not paragraphs[-1].endswith(style.closing_marks)
        could_begin = style.item_number.match(line) or (style.space and not line[0].islower())
        if is_open and not could_begin:
            paragraphs[-1] += style.space + line
        else:
            paragraphs.append(line)
    return paragraphs


def _without_item_number(paragraph: Pair) -> Pair:
    chinese, is_item = _CHINESE.item_number.subn("", paragraph[0])
    english = _BARE_ITEM_NUMBER.sub("", paragraph[1]) if is_item else paragraph[1]
    words = _ENGLISH.item_number.sub("", english).split()
    return _NEEDLESS_SPACE.sub("", chinese), " ".join(words)


def _sentences(paragraph: Pair) -> list[Pair]:
    """One sentence that became two stays whole."""
    chinese = list(filter(str.strip, _CHINESE.sentence_break.split(paragraph[0])))
    english = _ENGLISH.sentence_break.split(paragraph[1])
    if len(chinese) == len(english):
        pairs = list(zip(chinese, english, strict=True))
        return pairs if all(_has_density(pair, _SENTENCE_DENSITY) for pair in pairs) else []
    return [paragraph] if {len(chinese), len(english)} == {1, 2} else []


def _has_density(pair: Pair, limits: tuple[float, float]) -> bool:
    density = len(_CHINESE_UNIT.findall(pair[0])) / (len(pair[1].split()) or 1)
    return limits[0] <= density <= limits[1]


def _could_be_parallel(paragraph: Pair) -> bool:
    is_heading = len(paragraph[1].split()) <= _LONGEST_HEADING
    return is_heading or _has_density(paragraph, _PARAGRAPH_DENSITY)


def _is_usable(pair: Pair) -> bool:
    is_english = len(pair[1].split()) in _SENTENCE_WORDS and not re.search(f"[{_HAN}]", pair[1])
    return is_english and _has_density(pair, _SENTENCE_DENSITY)
