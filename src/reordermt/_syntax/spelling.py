"""Tokens as other people's models expect to see them."""

import html
import re

from reordermt._corpus.text.spacing import MARKS

_ENTITY = re.compile(r"&(amp|lt|gt|apos|quot|#124|#91|#93);")  # Moses's escapes
_LONGEST = 40


def unescape(token: str) -> str:
    return _ENTITY.sub(lambda match: html.unescape(match[0]), token) if "&" in token else token


def plain(token: str) -> str:
    """Unescaped, and cut to its ending, since analysers take cubic time in a word's length."""
    return unescape(token.strip(MARKS) or token).replace("@-@", "-")[-_LONGEST:]
