"""Numbers and users' words as text, in each format that would read markup into them."""

import math
import re
from collections.abc import Iterable

NAME_COLUMNS = ("set", "system", "over", "baseline")  # of score tables; the others hold numbers

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_NUMBER = re.compile(r"[+-]?\d[\d,]*(\.\d+)?(e[+-]?\d+)?%?")
_LATEX = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: f"{{{char}}}" for char in "[]*"}  # after a rule or a row's end, these are arguments
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "†": r"\dag{}",
        "≤": r"$\leq$",
        "“": "``",
        "”": "''",
        "±": r"$\pm$",
    }
)
_LONGEST_FILE_NAME = 60


def one_line(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def latex(text: str) -> str:
    return one_line(text).translate(_LATEX)


def markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", one_line(text))


def spreadsheet(text: str, is_name: bool = True) -> str:
    """What a spreadsheet would run as a formula gets an apostrophe in front."""
    text = one_line(text)
    number = not is_name and _NUMBER.fullmatch(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) and not number else text


def signed(number: float, decimals: int = 2) -> str:
    return f"{number:+z.{decimals}f}"


def p_value(p: float) -> str:
    """Rounded up, so that a p above the level never reads as one that reaches it."""
    return "<0.001" if p < 0.001 else f"{math.ceil(round(p * 1000, 6)) / 1000:.3f}"


def plain(value: str | float | None) -> str:
    """A cell of a table, for people."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float):
        return f"{value:z.3g}" if 0 < abs(value) < 0.1 else f"{value:z,.2f}"
    return f"{value:,}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


class FileNames:
    """Distinct names for the files of one folder, which are safe on any system."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def of(self, title: str) -> str:
        stem = "-".join(re.findall(r"[a-z0-9]+", title.lower()))[:_LONGEST_FILE_NAME] or "untitled"
        name, number = stem, 1
        while name in self._taken:
            number += 1
            name = f"{stem}-{number}"
        self._taken.add(name)
        return name
