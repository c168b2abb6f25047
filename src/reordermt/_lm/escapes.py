"""Moses's escapes, with which others' language models and tables are often spelt."""

import re

ESCAPES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "'": "&apos;",
    '"': "&quot;",
    "[": "&#91;",
    "]": "&#93;",
}
OLD_ESCAPES = {"|": "&bar;", "[": "&bra;", "]": "&ket;"}
_UNESCAPES = {escaped: char for char, escaped in (*ESCAPES.items(), *OLD_ESCAPES.items())}
_ESCAPED = re.compile("|".join(_UNESCAPES))


def unescape(text: str) -> str:
    return _ESCAPED.sub(lambda match: _UNESCAPES[match[0]], text)
