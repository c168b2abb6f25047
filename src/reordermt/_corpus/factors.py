"""Words with tags. A model that translates both together sees one token, `word tag`.

No word holds a space, so a token splits in only one way.
"""

from collections.abc import Sequence

UNKNOWN_MARK = "\u2060"  # reading drops this character, so no model knows a word that has it
_TERM_MARK = "\u2061\u2060"


def with_tags(words: Sequence[str], tags: Sequence[str]) -> list[str]:
    return [f"{word} {tag}" for word, tag in zip(words, tags, strict=True)]


def word_of(token: str) -> str:
    return token.partition(" ")[0]


def tag_of(token: str) -> str:
    return token.partition(" ")[2]


def term_token(target: Sequence[str]) -> str:
    """A source token that search can only translate as these."""
    return _TERM_MARK + _TERM_MARK.join(target)


def passed_as(token: str) -> list[str]:
    """What a token comes out as if no rule translates it."""
    return token.split(_TERM_MARK)[1:] or [token]


def plain_words(tokens: Sequence[str]) -> list[str]:
    return [word_of(token).removeprefix(UNKNOWN_MARK) for token in tokens]
