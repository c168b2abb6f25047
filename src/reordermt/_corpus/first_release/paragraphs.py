"""Where the sentences of a paragraph end, and how they are joined again."""

import re
from collections.abc import Callable, Iterable, Iterator

from reordermt._corpus.first_release.literals import TAG

_WIDE_STOPS, _STOPS = "。！？", ".!?…؟۔।॥።፧։။។"
_CLOSERS = "\"'’”“»«)\\]」』）"
_END = re.compile(
    f"[{_WIDE_STOPS}]++[”’」』）]*+ ?"
    "|(?<![!?])[!?]++(?=[\u3040-\u30ff\u3400-\u9fff])"
    f"|(?<![{_STOPS}])[{_STOPS}]++[{_CLOSERS}{TAG}]*+ "
)
_QUOTES = dict(zip('"„“«「『（(', '"“”»」』）)', strict=True))
_QUOTED = re.compile("|".join(f"[{a}][^{a}{b}]{{0,500}}[{b}]" for a, b in _QUOTES.items()))
_NEXT_WORD = re.compile(r"\W{0,5}(\w{1,20})")
_ENDS_WIDE = re.compile(f"[{_WIDE_STOPS}][{_CLOSERS}]*$")
_LONGEST_ABBREVIATION = 20


def sentence_ends(text: str, tokenize: Callable[[str], list[str]]) -> Iterator[int]:
    """The last is the end of the text. Nothing is cut inside quotes or brackets."""
    quoted = {at for found in _QUOTED.finditer(text) for at in range(*found.span())[1:]}
    for end in _END.finditer(text):
        following = _NEXT_WORD.match(text, end.end())
        if not following or following[1][0].islower() or end.end() in quoted:
            continue
        if end[0][0] in _WIDE_STOPS and end[0].rstrip()[-1] in "」』":  # as in 「…。」と言った
            continue
        if end[0] == ". ":  # the tokeniser knows its language's abbreviations
            word = text[max(end.start() - _LONGEST_ABBREVIATION, 0) : end.start()].rpartition(" ")[
                2
            ]
            if "." not in tokenize(f"{word}. {following[1]}"):
                continue
        yield end.end()
    yield len(text)


def join_sentences(sentences: Iterable[str]) -> str:
    spaced = (text if _ENDS_WIDE.search(text) else f"{text} " for text in sentences if text)
    return "".join(spaced).rstrip(" ")
