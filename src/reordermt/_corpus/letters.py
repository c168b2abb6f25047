"""Comparing words and texts by their letters."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from reordermt._corpus.word_pieces import is_plain_word

_SAMPLE = 2000  # sentences
_APOSTROPHES = str.maketrans(dict.fromkeys("’‘´`ʼʻꞌ", "'"))
_ACCENTS = dict.fromkeys(range(0x300, 0x370))  # not the vowel signs of Indic and other scripts


def with_one_apostrophe(word: str) -> str:
    return word.translate(_APOSTROPHES)


def folded(word: str) -> str:
    """Without accents, and with one kind of apostrophe."""
    if word.isascii():
        return word.replace("`", "'")
    plain = unicodedata.normalize("NFD", with_one_apostrophe(word)).translate(_ACCENTS)
    return unicodedata.normalize("NFC", plain)


def stemmed(sentences: Iterable[Sequence[str]], letters: int) -> Iterator[list[str]]:
    """The first letters of each word. Numbers and the like stay whole."""
    stem = cache(lambda word: folded(word).lower()[:letters] if is_plain_word(word) else word)
    return (list(map(stem, words)) for words in sentences)


@cache
def script_of(letter: str) -> str:
    name = unicodedata.name(letter, "").partition(" ")[0]
    return "CJK" if name in ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA") else name


def main_script(sentences: Iterable[Sequence[str]]) -> str:
    text = "".join(word for words in islice(sentences, _SAMPLE) for word in words)
    scripts = Counter(map(script_of, filter(str.isalpha, text)))
    return max(sorted(scripts), key=scripts.__getitem__, default="")


def share_a_script(one: Iterable[Sequence[str]], other: Iterable[Sequence[str]]) -> bool:
    return main_script(one) == main_script(other)
