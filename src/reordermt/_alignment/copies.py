"""Mending the links of words that both sides spell alike.

Aligners do not see spelling. Where two such words always stand together, as in `Las Vegas`, they
may link each to the other's copy, and a translator then swaps them wherever one stands alone.
"""

from collections.abc import Iterable, Sequence

_NEARBY = (1, -1, 2, -2, 3, -3)

Link = tuple[int, int]


def with_copies_linked(
    links: Iterable[Link], given: Sequence[str], predicted: Sequence[str]
) -> list[Link]:
    """Each link is from a `given` word to a `predicted` one, which has at most one."""
    if len(set(given).intersection(predicted)) < 2:
        return list(links)
    origins = {place: origin for origin, place in links}
    for place, word in enumerate(predicted):
        origin, before = origins.get(place), origins.get(place - 1)
        if origin is None:
            if (
                before is not None
                and given[before : before + 2] == predicted[place - 1 : place + 1]
            ):
                origins[place] = before + 1
        elif given[origin] != word and _near(predicted, place, given[origin]) is not None:
            twin = _near(given, origin, word)
            origins[place] = origin if twin is None else twin
    return [(origin, place) for place, origin in origins.items()]


def _near(words: Sequence[str], place: int, word: str) -> int | None:
    places = (place + step for step in _NEARBY)
    return next((own for own in places if 0 <= own < len(words) and words[own] == word), None)
