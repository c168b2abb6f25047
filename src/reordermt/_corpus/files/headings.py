"""What the first row of a table says about its columns."""

import re
from collections.abc import Sequence
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._corpus.languages import code_of, is_same_variety, language_named, same_language

_ROLES = ({"source", "src", "original", "input"}, {"target", "tgt", "trg", "translation", "output"})
_HEADINGS = {
    "id",
    "key",
    "ref",
    "reference",
    "verse",
    "context",
    "text",
    "name",
    "comment",
    "notes",
}
_CODE_LENGTH = 2  # a heading this short could as well be a word

_Headings = dict[int, str]  # by column


def _words_of(heading: str) -> list[str]:
    """None of a sentence, which is longer or ends in punctuation."""
    words = re.findall(r"[^\W_]+", heading.lower())
    return words if len(words) <= 3 and not heading.endswith((".", "?", "!")) else []


def language_of(heading: str) -> str | None:
    """Of `de`, `de-AT`, `German text` or `sentence_de`, but not of a sentence such as `I am`."""
    if re.fullmatch(r"[a-z]{3}[_-][A-Z][a-z]{3}", heading):  # with its script, it is no word
        return code_of(heading)
    words = _words_of(heading)
    named = (language_named(word) for word in words if " " not in heading or len(word) > 3)
    return next(filter(None, named), None)


def is_heading(cell: str) -> bool:
    """Whether it is a usual name of a column."""
    words = set(_words_of(cell))
    return bool(words) and words <= _HEADINGS | _ROLES[0] | _ROLES[1] | {
        "string",
        "title",
        "description",
    }


def source_column(headings: _Headings, source: str, target: str) -> tuple[int | None, int | None]:
    """The column that a header names as the one to translate, and the one for its translation."""
    codes = {c: code for c, heading in headings.items() if (code := language_of(heading))}

    def named(language: str, role: set[str]) -> int | None:
        by_role = [
            c for c, text in headings.items() if is_heading(text) and role & {*_words_of(text)}
        ]
        return next(iter((language and _headed(language, headings, codes)) or by_role), None)

    return named(source, _ROLES[0]), named(target, _ROLES[1])


def named_columns(
    headings: _Headings, languages: Sequence[str] | None, path: Path
) -> list[int] | None:
    """The source's and the target's columns, if the first row is a header that tells them."""
    codes = {c: code for c, heading in headings.items() if (code := language_of(heading))}
    if languages and (found := _both(*(_headed(each, headings, codes) for each in languages))):
        return found
    by_role = ([c for c, text in headings.items() if own & set(_words_of(text))] for own in _ROLES)
    if found := _both(*by_role):
        return found
    if len(headings) > 2:  # then `id` is not Indonesian
        headings = {c: heading for c, heading in headings.items() if heading.lower() != "id"}
        codes = {c: code for c, code in codes.items() if c in headings}
    fitting = [_headed(each, headings, codes) for each in languages or ()]
    is_spelt_out = any(len(headings[column]) > _CODE_LENGTH for column in codes)
    if len(set(codes.values())) >= max(len(headings) - 1, 2):
        if not languages:
            return list(codes)[:2]
        if is_spelt_out or any(fitting) or len(codes) > 2:
            cause = (
                f"has columns for {', '.join(codes.values())}, not for {' and '.join(languages)}"
            )
            raise InputError(cause, "Check the languages, or choose the columns by number.", path)
    elif len(headings) == 2 and is_spelt_out and all(map(_words_of, headings.values())):
        return _by_one_name(headings, fitting)
    return None


def _by_one_name(headings: _Headings, fitting: list[list[int]]) -> list[int] | None:
    """The other heading names a language that we do not know."""
    first, second = headings
    if not fitting:
        is_a_name = any(h.isalpha() and h.istitle() and language_of(h) for h in headings.values())
        return [first, second] if is_a_name else None
    if not any(fitting):
        return None
    return [first, second] if first in fitting[0] or second in fitting[1] else [second, first]


def _headed(language: str, headings: _Headings, codes: _Headings) -> list[int]:
    exact = [
        c for c, text in headings.items() if " " not in text and is_same_variety(text, language)
    ]
    return exact or [c for c, code in codes.items() if same_language(code, language)]


def _both(sources: Sequence[int], targets: Sequence[int]) -> list[int] | None:
    return next(([one, other] for one in sources for other in targets if one != other), None)
