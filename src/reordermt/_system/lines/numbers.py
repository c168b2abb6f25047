"""The numbers in a text, whatever its digits and separators."""

import unicodedata
from collections.abc import Iterator

from reordermt._corpus.text.scripts import pattern

_NUMBER = pattern(r"(?<!\d:?)\d+(?:[.,'．，٫٬]\d+)*|(?<!\d)(?!00(?!\d))\d+")  # 3:00 is 3
_THOUSANDS = pattern(r"\D(?=\d{3}(?!\d))")
_HAN_NUMBER = pattern("[〇零一二两兩三四五六七八九十百千万萬亿億]+")
_MYRIAD = 10_000


def numbers_in(word: str) -> list[str]:
    """`1,000`, `1000` and `١٠٠٠` are one number."""
    if word.isalpha():
        return []
    return [_canonical(number) for number in _NUMBER.findall(word)]


def _canonical(number: str) -> str:
    digits = "".join(str(unicodedata.decimal(c, ".")) for c in _THOUSANDS.sub("", number))
    return digits.lstrip("0") or "0"


def han_numbers_in(text: str) -> Iterator[str]:
    """Those that Chinese or Japanese writes in its own characters."""
    for numeral in _HAN_NUMBER.findall(text):
        values = [2 if c in "两兩" else int(unicodedata.numeric(c)) for c in numeral[:30]]
        total = group = digits = 0
        for value in values:
            if value < 10:
                digits = 10 * digits + value
            elif value < _MYRIAD:
                group, digits = group + (digits or 1) * value, 0
            else:
                total, group, digits = total + (group + digits or 1) * value, 0, 0
        yield str(total + group + digits)
