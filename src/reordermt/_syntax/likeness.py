"""Whether two tokenisations are of the same sentence, and where their characters correspond."""

import html
import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache, lru_cache
from itertools import accumulate, pairwise

from reordermt._corpus.text.segmenting import simplified_words, simplify
from reordermt._corpus.text.spacing import MARKS
from reordermt._syntax.penn import with_brackets

_ENTITY = re.compile(r"&#?\w{2,8};")
_ESCAPE = re.compile(r"\\(?=[/*])")  # Penn's
_ACCENT = re.compile("[\u0300-\u036f]")
# Signs as treebanks write them, and letters on which converters of case or script differ.
_PLAIN = {
    **dict.fromkeys('"“”„‟«»「」', "''"),
    **dict.fromkeys("`´‘’‚‛‹›ʼ『』", "'"),
    **dict.fromkeys("–—―", "--"),
    **dict.fromkeys(f"{MARKS}␣", ""),
    **{"ı": "i", "œ": "oe", "æ": "ae", "著": "着", "妳": "你", "牠": "它"},
}
_RESPELT = 0.85  # the likeness of `colour` and `color` is above it
_CONTRACTED = 0.6  # of `auquel` and `à lequel`
_SHORT, _SHORT_CONTRACTED = 4, 0.25  # of `aux` and `à les`, whose parts have so few letters
_STRAY_SHARE = 0.05  # of the letters: parsers drop or replace the odd word of a long sentence
_Words = Sequence[str]


@lru_cache(1 << 16)
def spelling(word: str) -> str:
    """What is left of a word without escapes, case, accents, script and our spacing marks."""
    word = _ENTITY.sub(lambda entity: html.unescape(entity[0]), word.strip(MARKS))
    word = _ESCAPE.sub("", with_brackets(word.replace("@-@", "-")))
    return "".join(map(_plain, word.casefold()))


@cache
def _plain(character: str) -> str:
    """One at a time, so that the result does not depend on where words end."""
    if character in _PLAIN:
        return _PLAIN[character]
    if character.isascii():
        return character
    if unicodedata.category(character) in ("Cf", "Zs"):
        return ""
    return simplify(_ACCENT.sub("", unicodedata.normalize("NFKD", character)).casefold())


def spellings(words: _Words) -> list[str]:
    """Of a sentence. Some traditional characters are simplified only in certain words."""
    is_ascii = all(map(str.isascii, words))
    return list(map(spelling, words if is_ascii else simplified_words(list(words))))


def places_in(ours: str, theirs: str) -> Sequence[int]:
    """Where each of our characters stands in their text, which must have some."""
    if ours == theirs:
        return range(len(ours))
    return [
        min(low + step * (high - low) // (end - start), len(theirs) - 1)
        for _, start, end, low, high in _matcher(ours, theirs).get_opcodes()
        for step in range(end - start)
    ]


def are_one_sentence(ours: _Words, theirs: _Words) -> bool:
    """Of words as `spelling` gives them. Only letters and digits count."""
    ours, theirs = _letters(ours), _letters(theirs)
    if "".join(ours) == "".join(theirs):
        return True
    strays = [(a, b) for a, b in _stretches(ours, theirs) if not _is_respelling(a, b)]
    stray_letters = sum(len(word) for a, b in strays for word in (*a, *b))
    return stray_letters <= _STRAY_SHARE * sum(map(len, (*ours, *theirs)))


def _letters(words: _Words) -> list[str]:
    return [letters for word in words if (letters := "".join(filter(str.isalnum, word)))]


def _stretches(ours: _Words, theirs: _Words) -> Iterator[tuple[_Words, _Words]]:
    """Both sides, cut wherever both have a word's edge at matching letters."""
    our_edges, their_edges = (
        {place: word for word, place in enumerate(accumulate(map(len, side), initial=0))}
        for side in (ours, theirs)
    )
    cuts = [
        (our_edges[start + step], their_edges[low + step])
        for start, low, size in _matcher("".join(ours), "".join(theirs)).get_matching_blocks()
        for step in range(size + 1)
        if start + step in our_edges and low + step in their_edges
    ]
    for (start, low), (end, high) in pairwise([(0, 0), *cuts]):
        yield ours[start:end], theirs[low:high]


def _is_respelling(ours: _Words, theirs: _Words) -> bool:
    """The same word in another way, or a contraction that one side has undone."""
    likeness = _matcher("".join(ours), "".join(theirs)).ratio()
    whole, parts = sorted((ours, theirs), key=len)
    if (len(whole), len(parts)) == (1, 2) and len(whole[0]) <= len("".join(parts)) + 1:
        are_short = max(map(len, parts)) <= _SHORT
        return likeness >= (_SHORT_CONTRACTED if are_short else _CONTRACTED)
    return likeness >= _RESPELT


def _matcher(ours: str, theirs: str) -> SequenceMatcher[str]:
    return SequenceMatcher(None, ours, theirs, autojunk=False)
