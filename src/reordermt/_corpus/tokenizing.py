"""Splitting raw text into tokens, and joining tokens into text."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, Protocol

_CHINESE = {"zh", "zho", "chi", "cmn", "yue", "wuu", "lzh"}


class Tokenizer(Protocol):
    def split(self, line: str) -> list[str]: ...

    def join(self, tokens: list[str]) -> str: ...


def base_language(code: str) -> str:
    """`pt` for `pt-BR`."""
    return re.split("[-_]", code)[0].lower()


def is_chinese(language: str) -> bool:
    return base_language(language) in _CHINESE


def simplify(chinese: str) -> str:
    return _to_simplified().convert(chinese)


@cache
def _to_simplified() -> Any:
    from opencc import OpenCC

    return OpenCC("t2s")


@cache
def tokenizer_for(language: str | None, simplified: bool = True) -> Tokenizer:
    """The tokeniser of a language; for None, that of text which is tokenised already."""
    if language is None:
        return _Spaces()
    return _Chinese(simplified) if is_chinese(language) else _MosesStyle(base_language(language))


class _Spaces:
    def split(self, line: str) -> list[str]:
        return line.split()

    def join(self, tokens: list[str]) -> str:
        return " ".join(tokens)


class _MosesStyle:
    # Moses's rules take joiners and most combining marks for punctuation and would cut words at
    # them, so a rare letter stands in for each while they run.
    _STAND_IN = "\u01c2"

    def __init__(self, language: str) -> None:
        from sacremoses import MosesDetokenizer, MosesTokenizer

        self._tokenizer = MosesTokenizer(language)
        self._detokenizer = MosesDetokenizer(language)

    def split(self, line: str) -> list[str]:
        if line.isascii():
            return self._tokenizer.tokenize(line, escape=False)
        line = re.sub(r"(?<=\w)\u2019(?=\w)", "'", line)
        hidden = [char for char in line if self._binds(char)]
        masked = "".join(self._STAND_IN if self._binds(char) else char for char in line)
        restored = iter(hidden)
        return [
            re.sub(self._STAND_IN, lambda _: next(restored), token)
            for token in self._tokenizer.tokenize(masked, escape=False)
        ]

    def _binds(self, char: str) -> bool:
        return char in f"\u200c\u200d{self._STAND_IN}" or unicodedata.category(char)[0] == "M"

    def join(self, tokens: list[str]) -> str:
        return self._detokenizer.detokenize(tokens, unescape=False)


class _Chinese:
    _HAN = "\u3007\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
    _WIDE = f"{_HAN}\u2018\u2019\u201c\u201d\u2026\u3001-\u303f\uff00-\uffef"
    _HAN_RUN = re.compile(f"([{_HAN}]+)")
    _INNER_SPACE = re.compile(f"(?<=[{_WIDE}]) | (?=[{_WIDE}])")

    def __init__(self, simplified: bool) -> None:
        self._simplified = simplified
        self._split_other = lru_cache(4096)(tokenizer_for("en").split)  # mostly punctuation

    def split(self, line: str) -> list[str]:
        import rjieba

        if self._simplified:
            line = simplify(line)
        tokens: list[str] = []
        for number, run in enumerate(self._HAN_RUN.split(line)):
            # Without its HMM, jieba leaves unknown words as characters, which can be translated.
            tokens += rjieba.cut(run, False) if number % 2 else self._split_other(run)
        return tokens

    def join(self, tokens: list[str]) -> str:
        return self._INNER_SPACE.sub("", tokenizer_for("en").join(tokens))
