"""Moses's tokeniser, with small pieces for scripts without spaces. Stored systems rely on it."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Protocol

from reordermt._corpus.languages import base_language, is_chinese, is_japanese, is_unspaced
from reordermt._corpus.text.moses_spacing import as_ascii, spaced_like
from reordermt._corpus.text.segmenting import simplify

_HAN = "\u3007\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
_WIDE = f"{_HAN}\u2018\u2019\u201c\u201d\u2026\u3001-\u30ff\uff00-\uffef"
_THAI_TO_KHMER = "\u0e01-\u0eff\u1000-\u109f\u1780-\u17ff"
_INNER_SPACE = re.compile(
    f"(?<=[{_WIDE}]) | (?=[{_WIDE}])|(?<=[{_THAI_TO_KHMER}]) (?=[{_THAI_TO_KHMER}])"
)


class Splitter(Protocol):
    def split(self, line: str) -> list[str]: ...

    def join(self, tokens: list[str]) -> str: ...


@cache
def tokenizer_for(language: str | None, simplified: bool = True) -> Splitter:
    """The tokeniser of a language; for None, that of text which is tokenised already."""
    if language is None:
        return _Spaces()
    if is_chinese(language):
        return _Chinese(simplified)
    if is_unspaced(language):
        return _Japanese() if is_japanese(language) else _Clusters()
    return _MosesStyle(base_language(language))


class _Spaces:
    def split(self, line: str) -> list[str]:
        return line.split()

    def join(self, tokens: list[str]) -> str:
        return " ".join(tokens)


class _MosesStyle:
    # Moses's rules take joiners and most combining marks for punctuation and would cut words at
    # them, so a rare letter stands in for each while they run.
    _STAND_IN = "\u01c2"
    _WITH_CLITICS = ("en", "fr", "it")  # in others, an apostrophe between letters is spelling

    def __init__(self, language: str) -> None:
        from sacremoses import MosesDetokenizer, MosesTokenizer

        self._tokenizer = MosesTokenizer(language)
        self._detokenizer, self._language = MosesDetokenizer(language), language

    def split(self, line: str) -> list[str]:
        has_clitics = self._language in self._WITH_CLITICS
        if line.isascii() and (has_clitics or "'" not in line):
            return self._tokenizer.tokenize(line, escape=False)
        line = re.sub(r"(?<=\w)\u2019(?=\w)", "'", line)
        masked = "".join(self._STAND_IN if self._binds(char) else char for char in line)
        masked = masked if has_clitics else re.sub(r"(?<=\w)'(?=\w)", self._STAND_IN, masked)
        restored = (char for char, mask in zip(line, masked, strict=True) if mask == self._STAND_IN)
        return [
            re.sub(self._STAND_IN, lambda _: next(restored), token)
            for token in self._tokenizer.tokenize(masked, escape=False)
        ]

    def _binds(self, char: str) -> bool:
        return char in f"\u200c\u200d{self._STAND_IN}" or unicodedata.category(char)[0] == "M"

    def join(self, tokens: list[str]) -> str:
        joined = self._detokenizer.detokenize(as_ascii(tokens, self._language), unescape=False)
        return spaced_like(joined, tokens)


class _Unspaced(ABC):
    """Runs of the language's own script are cut up. What lies between is taken for English."""

    def __init__(self, script: str) -> None:
        self._runs = re.compile(f"([{script}]+)")
        self._split_other = lru_cache(4096)(tokenizer_for("en").split)  # mostly punctuation

    @abstractmethod
    def _cutter(self, runs: list[str]) -> Callable[[str], list[str]]:
        """How to cut up the runs of one line."""

    def split(self, line: str) -> list[str]:
        parts, tokens = self._runs.split(line), []
        cut = self._cutter(parts[1::2])
        for number, part in enumerate(parts):
            tokens += cut(part) if number % 2 else self._split_other(part)
        return tokens

    def join(self, tokens: list[str]) -> str:
        return _INNER_SPACE.sub("", tokenizer_for("en").join(tokens))


class _Chinese(_Unspaced):
    def __init__(self, simplified: bool) -> None:
        super().__init__(_HAN)
        self._simplified = simplified

    def split(self, line: str) -> list[str]:
        return super().split(simplify(line) if self._simplified else line)

    def _cutter(self, runs: list[str]) -> Callable[[str], list[str]]:
        import rjieba

        # Without its HMM, jieba leaves unknown words as characters, which can be translated.
        return lambda run: rjieba.cut(run, False)


class _Japanese(_Unspaced):
    """With no dictionary: a run of katakana is a loanword, and other characters stand alone."""

    _KATAKANA = "\u30a1-\u30fa\u30fc-\u30fe\uff66-\uff9f"
    _TOKEN = re.compile(f"[{_KATAKANA}]+|.")

    def __init__(self) -> None:
        super().__init__(f"{_HAN}\u3005\u3041-\u309f{self._KATAKANA}")

    def _cutter(self, runs: list[str]) -> Callable[[str], list[str]]:
        return self._TOKEN.findall


class _Clusters(_Unspaced):
    """Thai, Lao, Burmese and Khmer: a letter with its marks, unless the words are apart already."""

    _LONGEST_MEAN_WORD = 8  # characters
    _VOWEL_BEFORE, _STACKING = "\u0e40-\u0e44\u0ec0-\u0ec4", "\u1039\u17d2"
    _VOWEL_AFTER = "\u0e30\u0e32\u0e33\u0eb0\u0eb2\u0eb3"

    def __init__(self) -> None:
        super().__init__(f"{_THAI_TO_KHMER}\u200c\u200d")
        own = map(chr, range(0x0E01, 0x1800))
        marks = "".join(char for char in own if unicodedata.category(char)[0] == "M")
        following = f"[{self._STACKING}].|[{marks}{self._VOWEL_AFTER}\u200c\u200d]"
        self._cluster = re.compile(f"\\d+|[{self._VOWEL_BEFORE}]?.(?:{following})*")

    def _cutter(self, runs: list[str]) -> Callable[[str], list[str]]:
        are_words = sum(map(len, runs)) <= self._LONGEST_MEAN_WORD * len(runs)
        return str.split if are_words else self._cluster.findall
