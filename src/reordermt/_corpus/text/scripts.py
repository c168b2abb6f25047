"""Sets of characters, as parts of patterns for the `regex` package."""

from functools import cache, cached_property
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    import regex

HAN = r"\p{Han}"
KANA = r"\p{Hiragana}\p{Katakana}ーｰﾞﾟ〆"
SOUTHEAST_ASIAN = r"\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
TIBETAN = r"\p{Tibetan}"
# Without spaces, and without a dictionary.
CLUSTERED = r"\p{Tai_Tham}\p{Tai_Le}\p{New_Tai_Lue}\p{Tai_Viet}\p{Javanese}\p{Balinese}\p{Yi}"
UNSPACED = HAN + KANA + SOUTHEAST_ASIAN + TIBETAN + CLUSTERED
BINDING = r"\p{M}\u200c\u200d"  # they belong to the letter before them
# Of a script with spaces. Korean has them, but joins its endings to numbers and foreign words.
ALPHANUMERIC = rf"[[\p{{L}}\p{{N}}]--[[{UNSPACED}\p{{Hangul}}]--\d]]"
LETTER = rf"[\p{{L}}--[{UNSPACED}\p{{Hangul}}]]"


def pattern(text: str) -> "regex.Pattern[str]":
    """With operations on sets. It is compiled on first use, as most jobs need none of them."""
    return cast("regex.Pattern[str]", _Pattern(text))


class _Pattern:
    def __init__(self, text: str) -> None:
        self.pattern = text

    @cached_property
    def _compiled(self) -> "regex.Pattern[str]":
        import regex

        return regex.compile(self.pattern, regex.V1)

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        setattr(self, name, method := getattr(self._compiled, name))
        return method


_KINDS = pattern(
    rf"(?P<digit>\d)|(?P<han>[{HAN}{KANA}])|(?P<hangul>\p{{Hangul}})|(?P<unspaced>[{UNSPACED}])"
)


@cache
def kind_of(character: str) -> str:
    """What decides whether a word that starts or ends with it has a space there."""
    found = _KINDS.match(character)
    return str(found.lastgroup) if found else "other"
