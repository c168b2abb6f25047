"""A reordering rule, its notation (section 4.1) and its degrees of lexicalisation (section 4.4)."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from reordermt._methods.sbr.projection import Order

Labels = tuple[str, ...]
Lexicon = tuple[str, ...]  # each element's words, with spaces between them, or ANY
Mask = tuple[bool, ...]  # which elements keep their words

ANY = ""  # not the paper's `NON`, which could be a word
KINDS = LEXICALISED, PARTLY_LEXICALISED, GENERAL = "lexicalised", "partly lexicalised", "general"


class Rule(NamedTuple):
    labels: Labels
    lexicon: Lexicon
    order: Order
    probability: float

    @property
    def is_monotone(self) -> bool:
        return is_monotone(self.order)

    @property
    def lexical_elements(self) -> int:
        return len(self.lexicon) - self.lexicon.count(ANY)

    def __str__(self) -> str:
        """`A@0 B@1 -> B@1 A@0 | A@0 << words >> B@1 << NON >> | 0.75`."""
        elements = [f"{label}@{index}" for index, label in enumerate(self.labels)]
        fields = [" ".join([*elements, "->", *(elements[index] for index in self.order)])]
        if self.lexical_elements:
            spelt = zip(elements, self.lexicon, strict=True)
            fields.append(" ".join(f"{element} << {words or 'NON'} >>" for element, words in spelt))
        return " | ".join([*fields, f"{self.probability:.3g}"])


class Applied(NamedTuple):
    order: list[int]  # the sentence's old positions in their new order
    rules: list[Rule]  # those that moved something, inner ones first


def is_monotone(order: Order) -> bool:
    return order == tuple(range(len(order)))


def kind_of(lexicon: Sequence[str | bool]) -> str:
    """Of a lexicon or of a mask."""
    return LEXICALISED if all(lexicon) else PARTLY_LEXICALISED if any(lexicon) else GENERAL


@cache
def masks(elements: int, limit: int) -> list[Mask]:
    """From general to fully lexicalised. Patterns over the limit have nothing in between."""
    sizes = range(elements + 1) if elements <= limit else (0, elements)
    chosen = (kept for size in sizes for kept in combinations(range(elements), size))
    return [tuple(index in kept for index in range(elements)) for kept in chosen]


def masked(lexicon: Lexicon, mask: Mask) -> Lexicon:
    return tuple([words if kept else ANY for words, kept in zip(lexicon, mask, strict=True)])
