"""Where the sentences of a paragraph end, in any script."""

from collections.abc import Callable, Iterator

from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.scripts import BINDING, HAN, KANA, LETTER, pattern

_STOP = pattern(r"[\p{Sentence_Terminal}…།༎༏༐༑။។៕]+|፡፡")
# Marks that end a sentence only in one script: a question mark, and stand-ins for a stop.
_STOPS_AFTER = {
    ";": pattern(r"\p{Greek}"),
    ":": pattern(r"[\p{Armenian}\p{Ethiopic}]"),
    "．": pattern(f"[{HAN}{KANA}]"),  # after a digit, it numbers an item
    "|": pattern(r"[\p{Devanagari}\p{Bengali}\p{Gurmukhi}\p{Oriya}]"),
}
_BURMESE_COMMA = "၊"
_WITH_OWN_STOP = pattern(r"[।॥።۔։]|፡፡")
_CLOSER = pattern(r"""[\p{Pe}\p{Pf}\p{Pi}"']+""")
_QUOTES = dict(zip('"„“«「『（([', '"“”»」』）)]', strict=True))
_QUOTED = pattern("|".join(rf"\{a}[^\{a}\{b}]{{0,500}}+\{b}" for a, b in _QUOTES.items()))
_WIDE = pattern(rf"[{HAN}{KANA}\p{{Hangul}}]")
_SHORT = pattern(
    r"\p{Lu}\p{M}*(?:\p{Ll}\p{M}*){0,3}"
    rf"|(?:[{LETTER}&&\p{{Lo}}][{BINDING}]*){{1,2}}"  # in a script without case
)
_LOOK_AHEAD = 5  # marks that may stand before a sentence's first word


def sentence_ends(cut: Cut, is_known: Callable[[str], bool]) -> Iterator[int]:
    """Places among the words. The last is their end. Nothing is cut inside quotes or brackets."""
    words = cut.words
    stops = [p for p in range(1, len(words) - 1) if not words[p].isalpha() and _is_stop(words, p)]
    if stops:
        yield from _inner_ends(cut, stops, is_known)
    yield len(words)


def _inner_ends(cut: Cut, stops: list[int], is_known: Callable[[str], bool]) -> Iterator[int]:
    words, text, ends = cut.words, cut.text, [end for _, end in cut.spans()]
    quoted = {at for found in _QUOTED.finditer(text) for at in range(*found.span())[1:]}
    has_own_stop, end = bool(_WITH_OWN_STOP.search(text)), 0
    for stop in stops:
        if stop < end:  # it belongs to the run of marks before it
            continue
        end = _after_closers(cut, stop)
        if end == len(words) or ends[end - 1] in quoted:
            continue
        is_dot = words[stop] == "."
        if is_dot and (has_own_stop or _may_be_title(cut, stop, is_known)):
            continue
        if _starts_sentence(cut, stop, end):
            yield end


def _is_stop(words: list[str], place: int) -> bool:
    word = words[place]
    if word in _STOPS_AFTER:
        is_doubled = place > 1 and words[place - 1] == word
        return bool(_STOPS_AFTER[word].match(words[place - 1 - is_doubled]))
    return word != _BURMESE_COMMA and bool(_STOP.fullmatch(word))


def _after_closers(cut: Cut, stop: int) -> int:
    end = stop + 1
    while end < len(cut.words):
        word, clings = cut.words[end], not cut.gaps[end] or cut.words[end] == "»"
        is_closer = clings and _CLOSER.fullmatch(word) and not (word in "“‘" and _opens(cut, end))
        if not (is_closer or _is_stop(cut.words, end)):
            break
        end += 1
    return end


def _opens(cut: Cut, place: int) -> bool:
    return cut.gaps[place + 1 : place + 2] == [""]


def _may_be_title(cut: Cut, stop: int, is_known: Callable[[str], bool]) -> bool:
    """A short unknown word before a name. To leave two sentences joined is the lesser error."""
    word, following = cut.words[stop - 1], cut.words[stop + 1]
    return bool(_SHORT.fullmatch(word)) and following[0].isalpha() and not is_known(word)


def _starts_sentence(cut: Cut, stop: int, end: int) -> bool:
    ahead = cut.words[end : end + _LOOK_AHEAD]
    first = next((word[0] for word in ahead if any(map(str.isalnum, word))), None)
    if first is None or first.title() != first:
        return False
    if cut.words[end - 1] in "」』":  # as in 「…。」と言った
        return False
    mark = cut.words[stop]
    if first.isdigit() and mark == "." and len(cut.words[stop - 1]) < 5:  # as in `No. 5`
        return False
    before, after = cut.words[stop - 1], cut.words[stop + 1]
    return cut.gaps[end] == " " or not _needs_space(before, mark, after, first)


def _needs_space(before: str, mark: str, after: str, first_letter: str) -> bool:
    """Whether a mark ends a sentence only if a space follows."""
    if mark == ".":
        are_wide = _WIDE.match(before[-1]) and _WIDE.match(after)
        return not (are_wide or (before.isalpha() and after.istitle()))
    if mark[0] in "!?":
        return not _WIDE.match(first_letter)
    return mark.isascii() or mark[0] == "…"
