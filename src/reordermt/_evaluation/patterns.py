"""Whether source phrases with certain tags come out in order (Hoang and Koehn 2009, section 6)."""

from collections.abc import Sequence
from statistics import mean
from typing import NamedTuple

from reordermt._evaluation.kendall import Links
from reordermt._syntax.tagging import coarse


class Case(NamedTuple):
    sentence: int
    words: range
    order: list[int]  # of those words in the reference


def _target_order(words: range, links: Links) -> list[int] | None:
    """None unless each word has a place of its own in the target."""
    linked = [[target for source, target in links if source == word] for word in words]
    if not all(linked):
        return None
    places = dict(zip(map(mean, linked), words, strict=True))
    return [places[place] for place in sorted(places)] if len(places) == len(words) else None


def reordered_cases(
    pattern: Sequence[str], tags: Sequence[Sequence[str]], links: Sequence[Links]
) -> list[Case]:
    """The matches that the reference reorders. NOUN, ADJ and CONJ match those of any tag set."""
    cases = []
    for number, (sentence, linked) in enumerate(zip(tags, links, strict=True)):
        for start in range(len(sentence) - len(pattern) + 1):
            words = range(start, start + len(pattern))
            if all(
                want in (sentence[i], coarse(sentence[i]))
                for i, want in zip(words, pattern, strict=True)
            ):
                order = _target_order(words, linked)
                if order is not None and order != list(words):
                    cases.append(Case(number, words, order))
    return cases


def share_in_order(cases: Sequence[Case], links: Sequence[Links]) -> float:
    return mean(_target_order(case.words, links[case.sentence]) == case.order for case in cases)
