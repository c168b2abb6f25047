"""The laws of Taiwan with the government's translations, from its Ministry of Justice.

Legal text repeats itself. So dev and test are whole laws, less what training nearly has.
"""

import hashlib
import html
import json
import re
from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from typing import Any

from reordermt._corpus.published.articles import NUMERALS, sentence_pairs
from reordermt._corpus.published.catalogue import Pair, shuffled
from reordermt._corpus.published.snapshot import Snapshot

_CHINESE_FOLDER, _ENGLISH_FOLDER = "FalVMingLing", "Eng_FalVMingLing"
_AMENDED, _TRANSLATED = "最新異動日期", "最新英文異動日期"  # dates of the two versions
_ARTICLES, _NUMBER, _TEXT = "法規內容", "條號", "條文內容"

_HELD_OUT_LAWS, _HELD_OUT_PAIRS = 240, range(10, 101)  # of a law that may be held out
_SETS = ("dev", "test", None)  # take those laws in turn; a third stays unused
_LEAST_HELD_OUT_WORDS = 10
_GRAM = 8  # characters
_NOT_WORDING = re.compile(rf"[\W_\d{NUMERALS}]")


def prepare(snapshot: Snapshot) -> dict[str, list[Pair]]:
    laws = dict(sorted(_laws(snapshot), key=lambda law: _lot(law[0])))
    held_out = [name for name in laws if len(laws[name]) in _HELD_OUT_PAIRS][:_HELD_OUT_LAWS]
    aside, wordings = [laws.pop(name) for name in held_out], _Wordings()
    sets = {"train": wordings.new(pair for law in laws.values() for pair in law)}
    trained = _shared_grams([pair for law in aside for pair in law], sets["train"])
    for turn, name in enumerate(filter(None, _SETS)):
        own = (pair for law in aside[turn :: len(_SETS)] for pair in law)
        sets[name] = wordings.new(pair for pair in own if _is_worth_testing(pair, trained))
    return {name: shuffled(pairs) for name, pairs in sets.items()}


def _lot(name: str) -> bytes:
    return hashlib.md5(name.encode(), usedforsecurity=False).digest()


def _laws(snapshot: Snapshot) -> Iterator[tuple[str, list[Pair]]]:
    """Those whose translation is of the version in force."""
    files = [PurePosixPath(path) for path in snapshot.paths]
    chinese, english = (
        {file.name: str(file) for file in files if file.parts[0] == folder}
        for folder in (_CHINESE_FOLDER, _ENGLISH_FOLDER)
    )
    names = sorted(chinese.keys() & english.keys())
    versions = (
        map(json.loads, snapshot.texts(map(s.__getitem__, names))) for s in (chinese, english)
    )
    for name, original, translation in zip(names, *versions, strict=True):
        if original.get(_AMENDED) == translation.get(_TRANSLATED):
            yield PurePosixPath(name).stem, pairs_of(original, translation)


def pairs_of(original: dict[str, Any], translation: dict[str, Any]) -> list[Pair]:
    translated = _articles(translation)
    pairs: list[Pair] = []
    for number, article in _articles(original).items():
        if number in translated:
            pairs += sentence_pairs(article, translated[number])
    return pairs


def _articles(law: dict[str, Any]) -> dict[tuple[str, ...], str]:
    """By number, such as 12-1. Chapter headings have none."""
    articles = {}
    for entry in law.get(_ARTICLES, ()):
        if number := tuple(re.findall(r"\d+", entry.get(_NUMBER) or "")):
            articles[number] = html.unescape(html.unescape(entry.get(_TEXT, "")))  # some, twice
    return articles


class _Wordings:
    """The sentences so far, whatever their numbers, case and punctuation."""

    def __init__(self) -> None:
        self._known: set[str] = set()

    def new(self, pairs: Iterable[Pair]) -> list[Pair]:
        kept = []
        for pair in pairs:
            sides = [_NOT_WORDING.sub("", side.lower()) for side in pair]
            if self._known.isdisjoint(sides):
                self._known.update(sides)
                kept.append(pair)
        return kept


def _grams(pair: Pair) -> list[str]:
    return [pair[0][end - _GRAM : end] for end in range(_GRAM, len(pair[0]) + 1)]


def _shared_grams(few: Iterable[Pair], many: Iterable[Pair]) -> set[str]:
    wanted = {gram for pair in few for gram in _grams(pair)}
    return wanted.intersection(gram for pair in many for gram in _grams(pair))


def _is_worth_testing(pair: Pair, trained: set[str]) -> bool:
    """A whole sentence, of which training has under half."""
    is_whole = pair[0].endswith("。") and len(pair[1].split()) >= _LEAST_HELD_OUT_WORDS
    return is_whole and sum(gram in trained for gram in _grams(pair)) < len(_grams(pair)) / 2
