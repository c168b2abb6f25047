"""What a translation must keep as it is: numbers, addresses, placeholders and markup."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

# While text is tokenised or joined, one character stands for each literal: an obsolete letter
# without case for those that act as words, and a symbol for tags.
WORD, TAG = "\u01bb", "\ue000"
_SPACE = "\u2423"  # inside a literal, since no token holds a space
_PATH = r"""(?:[!#-&*+,./0-9:;=?@-Z\[\]^_a-z|~'À-ɏͰ-ԯḀ-ỿ-]|\([\w%.,-]*\)|\{\w*\})"""
_LATIN = "A-Za-z0-9À-ɏ"
_HOST = r"(?:[a-z0-9-]{1,63}\.){1,5}(?:com|org|net|edu|gov|io|[a-z]{2}(?=/))\b"
_PICTURE = "[\u2190-\u2bff\U0001f000-\U0001faff]"
_INNER = "[.,'．٫٬]"
_WORDS = (
    rf"(?<![{_LATIN}._+-])[{_LATIN}._+-]{{1,64}}@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+",
    rf"(?<![{_LATIN}])(?:[A-Za-z]{{2,9}}://|www\.|(?={_HOST})){_PATH}+(?<![.,;:!?'\]])",
    r"\{\{[^{}]{1,80}\}\}|[$%#]?\{(?:\w[^{}\s]{0,80}|:[^{}\s]{1,20})?\}",
    r"(?<![0-9])%(?:\(\w+\)|[0-9]+\$)?[-+#0-9.]{0,8}(?:ll?)?[sdifuxXeg@](?![A-Za-z])",
    r"%[A-Z][A-Z0-9_]+%|(?<![0-9])%[0-9](?![0-9$])|\$[A-Z][A-Z0-9_]+|__[A-Za-z0-9]\w{0,40}__",
    r"&(?:[A-Za-z]{2,8}|#[0-9]{1,7}|#x[0-9A-Fa-f]{1,6});|\[[A-Z0-9][A-Z0-9_,]{0,40}\]|\|{2,}",
    # Mentions and hash tags, paths, and escapes.
    rf"(?<![{_LATIN}&])[@#][{_LATIN}_]+|(?<!\S)(?:~?(?:/[\w.-]+){{2,}}|[A-Z]:(?:\\[\w.-]+)+)(?<!\.)",
    r"\\[nt]",
    # A tokeniser keeps 3.5 and 1,000 whole, but would cut times, dates and other numbers.
    r"(?<![\d.-])\d{4}-\d\d-\d\dT[\d:.]{5,20}\d(?:Z|[+-]\d\d:?\d\d)?",
    r"(?<![\dA-Za-z.,])(?:[\d.]{0,12}\d{1,20}(?:[:/]\d{1,20}){1,5}|\+\d{2,20})",
    rf"(?<![\dA-Za-z.,])(?=[\d.,]{{1,20}}['．٫٬]\d)\d{{1,20}}(?:{_INNER}\d{{1,20}}){{1,6}}",
    # An emoji of several characters.
    rf"[\U0001f1e6-\U0001f1ff]{{2}}|{_PICTURE}(?:[\ufe0f\U0001f3fb-\U0001f3ff]|\u200d{_PICTURE})+",
    WORD,
)
_ATTRIBUTE = r"""[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'|[^\s<>]+)"""
# An attribute without a value must follow one that has one, or `a <b and c> d` would be markup.
_TAGS = (
    rf"</?(?:[A-Za-z][\w:-]*|\d{{1,3}})(?: +{_ATTRIBUTE}(?: +[\w:-]+(?![\w:=-]))*)* ?/?>"
    rf"|<!--.{{0,500}}?-->|{TAG}"
)
_LITERAL = re.compile(f"(?P<tag>{_TAGS})|{'|'.join(_WORDS)}")
_TAG_NAME = re.compile(r"<(/?)([\w:-]+)")
_STAND_INS = re.compile(f"[{WORD}{TAG}]")
_DIGITS = re.compile(r"(?:(?<!\S)-)?\d+(?:[.,:/-]\d+)*")


class Hidden(NamedTuple):
    """Text with a stand-in for each literal."""

    text: str
    literals: list[str]

    @staticmethod
    def of(text: str) -> "Hidden":
        literals: list[str] = []

        def hide(match: re.Match[str]) -> str:
            literals.append(match[0])
            return TAG if match["tag"] else WORD

        return Hidden(_LITERAL.sub(hide, text), literals)

    def cut(self, ends: Sequence[int]) -> list["Hidden"]:
        parts, start, used = [], 0, 0
        for end in ends:
            text = self.text[start:end]
            count = len(_STAND_INS.findall(text))
            parts.append(Hidden(text, self.literals[used : used + count]))
            start, used = end, used + count
        return parts

    def restored(self, tokens: Sequence[str]) -> tuple[list[str], dict[str, str]]:
        """The tokens of the text with the literals back in, and how each such token was spelt."""
        literals, spellings, restored = iter(self.literals), {}, []
        for token in tokens:
            spelt = _STAND_INS.sub(lambda _: next(literals), token)
            restored.append(spelt.replace(" ", _SPACE))
            if spelt != token:
                spellings[restored[-1]] = spelt
        return restored, spellings


def is_number(token: str) -> bool:
    return bool(_DIGITS.fullmatch(token.removesuffix(".")))


def keeps(source: Sequence[str], target: Sequence[str], literals: dict[str, str]) -> bool:
    """Whether a translation has each number of its source, and each literal equally often."""
    numbers = Counter(token.removesuffix(".") for token in source if is_number(token))
    has_literals = all(source.count(literal) == target.count(literal) for literal in literals)
    return has_literals and numbers <= Counter(_DIGITS.findall(" ".join(target)))


def hide_tokens(
    tokens: Sequence[str], source: Sequence[str], spellings: dict[str, str]
) -> tuple[list[str], list[str]]:
    """Tokens to be joined, and what `reveal` then needs.

    Tags take their places in the source's order, so that they still nest.
    """

    def is_tag(token: str) -> bool:
        return token in spellings and bool(_TAG_NAME.match(token))

    hidden, literals, tags = [], [], filter(is_tag, source)
    for token in tokens:
        if token in spellings or _STAND_INS.search(token):
            literal = next(tags, token) if is_tag(token) else token
            literals.append(spellings.get(literal, literal))
            token = TAG if is_tag(token) else WORD
        hidden.append(token)
    return hidden, literals


def reveal(text: str, literals: Sequence[str]) -> str:
    """Tags that open and close hug the text between them."""
    between = _STAND_INS.split(text)
    tags = [match.groups() if (match := _TAG_NAME.match(x)) else ("", "") for x in literals]
    paired = {name for closes, name in tags if closes} & {n for closes, n in tags if not closes}
    for place, (closes, name) in enumerate(tags):
        if name in paired and closes:
            between[place] = between[place].rstrip()
        elif name in paired:
            between[place + 1] = between[place + 1].lstrip()
    return "".join(map(str.__add__, between, [*literals, ""]))
