"""Cutting words as the Moses tokeniser did that a model was trained with.

Its options and its version are not recorded, so the model's vocabulary decides where they differ.
"""

from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from itertools import pairwise, product

from reordermt._corpus.languages import base_language
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.scripts import pattern
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.escapes import unescape

HYPHEN = "@-@"  # one inside a word, under `tokenizer.perl -a`
_LETTER = r"[\p{Alphabetic}\p{M}\p{Nd}]"
_APOSTROPHE = pattern(rf"(?<={_LETTER})['’](?=\p{{Alphabetic}})")
_HYPHEN = pattern(rf"(?<={_LETTER})-(?={_LETTER})")
_STOP = pattern(rf"(?<={_LETTER})[:·](?=\p{{Ll}})")  # EU:n, col·legi
# Perl does not count these as letters: viramas, nuktas, loose accents and joiners.
MARK = pattern(r"[[\p{M}\u200c\u200d]--\p{Alphabetic}]")
_KEPT_STOPS = {"fi": ":", "sv": ":", "ca": "·"}
_DOUBTFUL = pattern(rf"['’:·\-]|{MARK.pattern}")


class Side(Enum):
    """How a character is cut from its neighbours: the offsets from it at which words begin."""

    WHOLE = ()
    WITH_NEXT = (0,)  # it 's
    WITH_LAST = (1,)  # l' eau
    APART = (0, 1)


_APOSTROPHES = {
    "en": Side.WITH_NEXT,
    **dict.fromkeys(("fr", "it", "ga", "ca"), Side.WITH_LAST),
    **dict.fromkeys(("so", "tdt"), Side.WHOLE),
}

_Choice = tuple[list[int], list[Side]]  # some places in a word, and ways to cut there, best first


class Cutter:
    def __init__(self, language: str, known: Vocabulary, is_known: Callable[[str], bool]) -> None:
        self._language, self._known, self._is_known = base_language(language), known, is_known
        own, shown = _APOSTROPHES.get(self._language, Side.APART), _apostrophes_of(known.words)
        # Every model has a lone apostrophe, as a quotation mark, so that alone shows nothing.
        others = [
            side for side in Side if side in shown or (side == Side.APART and own not in shown)
        ]
        self._apostrophes = list(dict.fromkeys([own, *others]))

    def recut(self, cut: Cut) -> Cut:
        """From the cut of our own Moses-style tokeniser."""
        if not _DOUBTFUL.search(cut.text):
            return cut
        recut = Cut([], [])
        for run in _runs(cut):
            words = self._best(run.words)
            recut.extend(Cut(words, [""] * len(words)), run.gaps[0])
        return recut

    def _best(self, words: list[str]) -> list[str]:
        """The cut that leaves least unknown. A name that is all unknown stays as it is."""
        text = "".join(words)
        if not _DOUBTFUL.search(text) or not (choices := list(self._choices(text))):
            return words
        places, sides = zip(*choices, strict=True)
        cuts = (_pieces(text, zip(places, way, strict=True)) for way in product(*sides))
        best = min(cuts, key=lambda pieces: sum(len(p) for p in pieces if not self._knows(p)))
        helps = any(self._is_known(piece) and any(map(str.isalnum, piece)) for piece in best)
        return best if helps else words

    def _knows(self, piece: str) -> bool:
        return self._is_known(HYPHEN if piece == "-" else piece)

    def _choices(self, text: str) -> Iterator[_Choice]:
        if places := [found.start() for found in _APOSTROPHE.finditer(text)]:
            # Unless punctuation was normalised first, Moses takes this one for any other sign.
            is_sign = "’" in text and "’" in self._known
            yield places, self._apostrophes + [Side.APART] * is_sign
        if places := [found.start() for found in _STOP.finditer(text)]:
            is_kept = text[places[0]] == _KEPT_STOPS.get(self._language)
            yield places, [Side.WHOLE, Side.APART] if is_kept else [Side.APART, Side.WHOLE]
        hyphens = [found.start() for found in _HYPHEN.finditer(text) if HYPHEN in self._known]
        marks = [found.start() for found in MARK.finditer(text) if found[0] in self._known]
        for places in filter(None, (hyphens, marks)):
            yield places, [Side.WHOLE, Side.APART]


def _apostrophes_of(words: Iterable[str]) -> set[Side]:
    """The ways of cutting at an apostrophe that have left their trace in some words."""
    shown = set()
    for word in words:
        if "'" in word or "&apos;" in word:
            before, _, after = unescape(word).partition("'")
            ends = before[-1:].isalpha(), after[:1].isalpha()
            shown.add(_BY_LETTERS_AROUND.get(ends))
    return {side for side in shown if side}


_BY_LETTERS_AROUND = {
    (True, True): Side.WHOLE,
    (True, False): Side.WITH_LAST,
    (False, True): Side.WITH_NEXT,
}


def _runs(cut: Cut) -> Iterator[Cut]:
    """Words, each with those that an apostrophe or a stop inside a word joins to it."""
    text = cut.text
    joints = [found.start() for kind in (_APOSTROPHE, _STOP) for found in kind.finditer(text)]
    inside = {place + offset for place in joints for offset in Side.APART.value}
    starts = [number for number, (start, _) in enumerate(cut.spans()) if start not in inside]
    return (cut.part(start, end) for start, end in pairwise([*starts, len(cut.words)]))


def _pieces(text: str, way: Iterable[tuple[list[int], Side]]) -> list[str]:
    edges = {place + offset for places, side in way for place in places for offset in side.value}
    return [text[start:end] for start, end in pairwise(sorted({0, *edges, len(text)}))]


def inner_hyphens(cut: Cut) -> Iterator[int]:
    """The places of the hyphens that were cut out of words."""
    if "-" in cut.words:
        inner = {found.span() for found in _HYPHEN.finditer(cut.text)}
        yield from (place for place, span in enumerate(cut.spans()) if span in inner)
