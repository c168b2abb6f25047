"""Cutting text into words, in any script. Nothing is lost: the words and gaps are the text."""

from functools import cached_property

import regex

from reordermt._corpus.languages import code_of
from reordermt._corpus.text.cut import SPACES, Cut
from reordermt._corpus.text.literals import cut_around_literals
from reordermt._corpus.text.scripts import (
    ALPHANUMERIC,
    BINDING,
    CLUSTERED,
    HAN,
    KANA,
    LETTER,
    SOUTHEAST_ASIAN,
    TIBETAN,
    pattern,
)
from reordermt._corpus.text.segmenting import HanSegmenter, segment
from reordermt._corpus.text.spelling import Spelling

# Hebrew's and Armenian's marks within words, and tone letters that Unicode takes for symbols.
_ALSO_LETTERS = r"׳״՚՛՜՞՟[\p{Sk}&&[\u02b0-\u02ff\ua700-\ua7ff]]"
_PART = rf"[{ALPHANUMERIC}{_ALSO_LETTERS}][{ALPHANUMERIC}{_ALSO_LETTERS}{BINDING}]*+"
_INNER = "'’‘´`·"
_JOINT = r"[\-‐‑.]|(?<=\d)[,:/–．٫٬](?=\d)|(?<=\p{Lu})&(?=\p{Lu})"
_ENGLISH_CLITIC = r"['’](?i:[stdm]|re|ve|ll)\b"
_CLITICS = {
    "en": _ENGLISH_CLITIC,
    "fr": r"(?i:[cdjlmnst]|\p{L}{0,6}qu)['’](?=\p{L})",
    "it": rf"{LETTER}{{1,12}}['’](?=\p{{L}})",
}
_LONGEST_RUN = 2000  # characters, that a segmenter takes at a time
_RUNS = "|".join(
    rf"[[{script}]&&[\p{{L}}\p{{Nl}}]][[[{script}]&&[\p{{L}}\p{{Nl}}]]{BINDING}{more}]"
    rf"{{0,{_LONGEST_RUN}}}+"
    for script, more in [(HAN + KANA, ""), (SOUTHEAST_ASIAN, ""), (TIBETAN, "་༌"), (CLUSTERED, "")]
)
_REPEATED = r"\.{2,}|-{2,}|!{2,}|\?{2,}|…{2,}|—{2,}|\*{2,}|_{2,}|={2,}|#{2,}|፡{2}|<{2}|>{2}|'{2}"
_INITIALS = pattern(r"(?:\p{L}\p{M}*\p{Ll}?\.)+\p{L}\p{M}*|\p{Lu}")


class Words:
    def __init__(self, language: str, spelling: Spelling, han: HanSegmenter) -> None:
        self._language = code_of(language)
        self._spelling, self._han = spelling, han
        self._abbreviations = frozenset(spelling.abbreviations)

    @cached_property
    def _pattern(self) -> "regex.Pattern[str]":
        """A gap, and then a run to be segmented or a word."""

        def any_of(marks: str, most: int) -> str:
            return f"[{regex.escape(marks)}]{{0,{most}}}" if marks else ""

        spelling, clitic = self._spelling, _CLITICS.get(self._language, "(?!)")
        inner = rf"[{regex.escape(_INNER + spelling.inner)}]"
        joint = rf"(?!{_ENGLISH_CLITIC})" * (self._language == "en") + f"{inner}{{1,2}}|{_JOINT}"
        word = rf"{any_of(spelling.initial, 2)}{_PART}(?:(?:{joint}){_PART})*+"
        word = rf"(?:(?<!\S)[\-−+](?=\d))?{word}{any_of(spelling.final, 2)}"
        others = rf"\p{{Hangul}}[\p{{Hangul}}{BINDING}]*+|{_REPEATED}|(?:(?![{SPACES}])\X)(?<! )|."
        return pattern(rf"(?s)([{SPACES}]*+)(?:({_RUNS})|({clitic}|{word}|{others}))")

    def cut(self, text: str) -> Cut:
        return cut_around_literals(text, self._cut_plain)

    def _cut_plain(self, text: str, is_last: bool) -> Cut:
        found = self._pattern.findall(text)
        words: list[str] = []
        gaps: list[str] = []
        for place, (gap, run, word) in enumerate(found):
            if run:
                words += segment(run, self._han)
                gaps += [gap, *[""] * (len(words) - len(gaps) - 1)]
                continue
            if word == "." and words and not gap:
                following = found[place + 1][2] if found[place + 1 : place + 2] else None
                if self._owns_stop(words[-1], following if following or is_last else ""):
                    words[-1] += word
                    continue
            words.append(word)
            gaps.append(gap)
        return Cut(words, gaps)

    def _owns_stop(self, word: str, following: str | None) -> bool:
        """Whether the full stop after a word is an abbreviation's. None follows the last."""
        if following is None:
            return "." in word and bool(_INITIALS.fullmatch(word))
        is_small = following[:1].title() != following[:1] and following.islower()
        goes_on = self._spelling.has_capitals and is_small and word[-1].isalnum()
        return goes_on or word in self._abbreviations or bool(_INITIALS.fullmatch(word))
