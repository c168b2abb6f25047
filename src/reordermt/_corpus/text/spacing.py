"""Tokens that carry their spaces, so that joining them gives the text back.

Each punctuation mark has the spaces that it mostly has in the training text. Where it has others,
its token says so: `￭"` clings to the left, `"￭` to the right, and `▁-` to neither side. Between two
words, their scripts decide, and a token `▁` or `￭` of its own stands for an exception.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from reordermt._corpus.languages import code_of, is_chinese, is_japanese
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.literals import is_literal
from reordermt._corpus.text.scripts import BINDING, kind_of, pattern
from reordermt._corpus.text.spelling import CLITIC_LANGUAGES

JOINT, SPACE = "￭", "▁"
MARKS = JOINT + SPACE
# No token holds a space. Our own signs are hidden behind characters that reading drops.
_ESCAPES = {" ": "␣", "␣": "\u2066", JOINT: "\u2067", SPACE: "\u2068", "\u200b": "\u2069"}
_ESCAPE, _UNESCAPE = str.maketrans(_ESCAPES), str.maketrans({b: a for a, b in _ESCAPES.items()})
_TO_ESCAPE, _TO_UNESCAPE = (re.compile(f"[{''.join(c)}]") for c in (_ESCAPES, _ESCAPES.values()))
_CLOSING = pattern(r"[\p{Pe}\p{Pf}\p{Terminal_Punctuation}…%]+")
_OPENING = pattern(r"""[\p{Ps}\p{Pi}"'¿¡$£]""")
_CLITIC = pattern(r"['’]\p{L}{1,2}|\p{L}{1,12}['’]")
_LAST = pattern(rf"(?r)[^{BINDING}]")
_CLEAR_MAJORITY = 0.6
_REMEMBERED = 1 << 16  # words


class Clings(NamedTuple):
    left: bool
    right: bool


_APART = Clings(False, False)


class _Role(NamedTuple):
    clings: Clings | None  # of punctuation, as a rule
    first: str  # of a word, the kinds of its edges
    last: str


def escaped(words: list[str]) -> list[str]:
    return [w.translate(_ESCAPE) for w in words] if _TO_ESCAPE.search("".join(words)) else words


def unescaped(tokens: list[str]) -> list[str]:
    has_any = _TO_UNESCAPE.search("".join(tokens))
    return [token.translate(_UNESCAPE) for token in tokens] if has_any else tokens


def without_marks(token: str) -> str:
    """A word has none, even if it begins with our sign, as sentencepiece's do."""
    return token if (bare := token.strip(MARKS)).isalnum() else bare or token


class Spacing:
    def __init__(
        self, clings: Mapping[str, Sequence[bool]], joined: Mapping[str, bool], language: str
    ) -> None:
        """The two tables hold only what differs from our guesses. `joined` is by two kinds."""
        self.clings = {word: Clings(*sides) for word, sides in clings.items()}
        self.joined, self._has_clitics = dict(joined), code_of(language) in CLITIC_LANGUAGES
        self._is_wide = is_chinese(language) or is_japanese(language)
        self._role = lru_cache(_REMEMBERED)(self._find_role)
        self._parts = lru_cache(_REMEMBERED)(self._find_parts)

    @staticmethod
    def learn(cuts: Iterable[Cut], language: str) -> "Spacing":
        guess = Spacing({}, {}, language)
        seen = defaultdict[tuple[str, str], Counter[bool]](Counter)
        for words, gaps in cuts:
            roles = pairwise(map(guess._role, words))
            for (a, b), (first, second), gap in zip(roles, pairwise(words), gaps[1:], strict=True):
                marks = [(first, "right")] * bool(a.clings) + [(second, "left")] * bool(b.clings)
                if gap == " " or len(marks) < 2:  # if two marks are joined, either may be the cause
                    for key in marks or [(f"{a.last} {b.first}", "")]:
                        seen[key][gap != " "] += 1
        clings: dict[str, Clings] = {}
        joined = {}
        for (word, side), counts in sorted(seen.items()):
            usual = clings.get(word) or guess._role(word).clings or _APART
            guessed = getattr(usual, side) if side else guess._are_joined(*word.split())
            if counts[not guessed] > _CLEAR_MAJORITY * counts.total():
                if side:
                    clings[word] = usual._replace(**{side: not guessed})
                else:
                    joined[word] = not guessed
        return Spacing(clings, joined, language)

    def _find_role(self, word: str) -> _Role:
        is_clitic = self._has_clitics and _CLITIC.fullmatch(word)
        if is_clitic or not any(map(str.isalnum, word)):
            return _Role(self.clings.get(word) or self._guess(word), "", "")
        last = _LAST.search(word.rstrip("."))
        return _Role(None, kind_of(word[0]), kind_of(last[0] if last else word[-1]))

    def _guess(self, mark: str) -> Clings:
        is_wide = unicodedata.east_asian_width(mark[0]) in "WFH"
        if self._is_wide and is_wide and unicodedata.category(mark[0])[0] == "P":
            return Clings(True, True)
        return Clings(bool(_CLOSING.fullmatch(mark)), bool(_OPENING.fullmatch(mark)))

    def _are_joined(self, last: str, first: str) -> bool:
        return (self._is_wide and "han" in (last, first)) or last == first in ("han", "unspaced")

    def _joins(self, first: _Role, second: _Role) -> bool:
        """Two words, as a rule."""
        found = self.joined.get(f"{first.last} {second.first}") if self.joined else None
        return self._are_joined(first.last, second.first) if found is None else found

    def usual_gap(self, first: str, second: str) -> str:
        a, b = self._role(first), self._role(second)
        if a.clings or b.clings:
            return "" if (a.clings or _APART).right or (b.clings or _APART).left else " "
        return "" if self._joins(a, b) else " "

    def tokens(self, cut: Cut) -> list[str]:
        roles, tokens = list(map(self._role, cut.words)), []
        for place, (word, role) in enumerate(zip(escaped(cut.words), roles, strict=True)):
            if role.clings:
                word = _marked(word, role.clings, *_needs(roles, cut.gaps, place))
            elif place and not (before := roles[place - 1]).clings:
                is_joined = cut.gaps[place] != " "
                if is_joined != self._joins(before, role):
                    tokens.append(JOINT if is_joined else SPACE)
            tokens.append(word)
        return tokens

    def _find_parts(self, token: str) -> tuple[str, _Role, Clings]:
        (word,) = unescaped([token.strip(MARKS) or token])
        role, is_marked = self._role(word), token[0] in MARKS or token[-1] in MARKS
        own = Clings(token[0] == JOINT, token[-1] == JOINT)
        return word, role, own if is_marked else role.clings or _APART

    def written(self, tokens: Sequence[str]) -> Cut:
        """A word for each token but those that are only a mark."""
        cut, exception, before, clung = Cut([], []), "", None, _APART
        for token in tokens:
            if token in MARKS:
                exception = token
                continue
            word, role, clings = self._parts(token)
            if before is None or before.clings or role.clings:
                is_joined = before is None or clung.right or clings.left
            elif exception and not (exception == JOINT and _need_space(cut.words[-1], word)):
                is_joined = exception == JOINT
            else:
                is_joined = self._joins(before, role)
            cut.add(word, "" if is_joined else " ")
            exception, before, clung = "", role, clings
        return cut


def _need_space(first: str, second: str) -> bool:
    """Search may put a joint anywhere, but it must not make one word of two."""
    is_spaced = kind_of(first[-1]) == kind_of(second[0]) not in ("han", "unspaced")
    are_letters = first[-1].isalnum() and second[0].isalnum()
    return is_spaced and are_letters and not (is_literal(first) or is_literal(second))


def _needs(roles: Sequence[_Role], gaps: Sequence[str], place: int) -> list[bool | None]:
    """Whether a mark must cling on each side. It is None where that makes no difference."""

    def owner(gap: int) -> int:
        """Of the two beside a joint, the one that makes it."""
        a, b = roles[gap - 1].clings, roles[gap].clings
        return gap - 1 if not b or (a and a.right and not b.left) else gap

    def need(gap: int) -> bool | None:
        if not 0 < gap < len(roles):
            return None
        return False if gaps[gap] == " " else owner(gap) == place or None

    return [need(place), need(place + 1)]


def _marked(word: str, usual: Clings, left: bool | None, right: bool | None) -> str:
    if left in (None, usual.left) and right in (None, usual.right):
        return word
    return JOINT * bool(left) + word + JOINT * bool(right) if left or right else SPACE + word
