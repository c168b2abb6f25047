"""Cutting a run of a script without spaces into words."""

from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import Any, Literal

from reordermt._core.errors import InputError
from reordermt._corpus.languages import is_japanese
from reordermt._corpus.text.scripts import BINDING, HAN, KANA, SOUTHEAST_ASIAN, TIBETAN, pattern

HanSegmenter = Literal["jieba", "unidic-lite", "characters"]
_INSTALL = "Run `pip install fugashi unidic-lite`, which is the extra `ja` (250 MB)."
WITHOUT_DICTIONARY = f"Japanese is cut into characters, for want of a dictionary. {_INSTALL}"

_SCRIPT = pattern(rf"(?P<han>[{HAN}{KANA}])|(?P<icu>[{SOUTHEAST_ASIAN}])|(?P<tibetan>{TIBETAN})")
_SYLLABLE = pattern(r"[^་༌]+[་༌]*|[་༌]+")
_CLUSTER = pattern(r"\X")
_SMALL_PIECES = pattern(rf"[\p{{Katakana}}ーｰﾞﾟ{BINDING}]+|\X")  # katakana spell loanwords
_HAN_OR_KANA = pattern(rf"(?P<han>{HAN}[{HAN}{BINDING}]*)|[^{HAN}]+")


def han_segmenter(language: str) -> HanSegmenter:
    """The best that is installed."""
    if not is_japanese(language):
        return "jieba"
    return "unidic-lite" if find_spec("fugashi") and find_spec("unidic_lite") else "characters"


def segment(run: str, han: HanSegmenter) -> list[str]:
    words = _CUTTERS[_script_of(run[0]) or han](run)
    return words if "".join(words) == run else _CLUSTER.findall(run)


@cache
def _script_of(character: str) -> str:
    """Nothing for Chinese and Japanese, where the language decides."""
    found = _SCRIPT.match(character)
    return "clusters" if not found else "" if found["han"] else str(found.lastgroup)


def simplify(chinese: str) -> str:
    return _to_simplified().convert(chinese)


def simplified_words(words: list[str]) -> list[str]:
    """All at once, as the form of a character can depend on its neighbours."""
    text = "".join(words)
    simplified = simplify(text)
    return words if simplified == text else _cut_like(words, simplified)


def _cut_like(words: list[str], text: str) -> list[str]:
    if len(text) != sum(map(len, words)):
        return words
    end = 0
    return [text[end : (end := end + len(word))] for word in words]


@cache
def _to_simplified() -> Any:
    from opencc import OpenCC

    return OpenCC("t2s")


def _by_jieba(run: str) -> list[str]:
    import rjieba

    words = []
    for part in _HAN_OR_KANA.finditer(run):
        if part["han"]:
            # Its dictionary is simplified. Without its HMM, unknown words stay characters, which
            # can be translated.
            simplified = simplify(own := part[0])
            found = rjieba.cut(simplified, False)
            words += found if simplified == own else _cut_like(found, own)
        else:
            words += _SMALL_PIECES.findall(part[0])
    return words


def _by_icu(run: str) -> list[str]:
    from icu4py.breakers import WordBreaker

    return list(WordBreaker(run, "und"))


def _by_unidic(run: str) -> list[str]:
    return _mecab().parse(run).split()


@cache
def _mecab() -> Any:
    try:
        import fugashi
        import unidic_lite
    except ImportError:
        cause = "Japanese is cut with the dictionary UniDic here, which is not installed"
        raise InputError(cause, _INSTALL) from None
    folder = str(unidic_lite.DICDIR).replace("\\", "/")
    return fugashi.GenericTagger(f'-Owakati -r "{folder}/mecabrc" -d "{folder}"')


_CUTTERS: dict[str, Callable[[str], list[str]]] = {
    "icu": _by_icu,
    "tibetan": _SYLLABLE.findall,
    "clusters": _CLUSTER.findall,
    "jieba": _by_jieba,
    "unidic-lite": _by_unidic,
    "characters": _SMALL_PIECES.findall,
}
