"""Checks of callers' arguments. Kernels check nothing, so a wrong value must stop here."""

from collections.abc import Iterable, Sized
from numbers import Integral

from reordermt._core.errors import InputError, suggest

Links = Iterable[tuple[int, int]]

_LAST_PLACE = 999  # of a link: training pairs are no longer


def require_at_least(lowest: int, **numbers: int) -> None:
    for name, number in numbers.items():
        if not (isinstance(number, Integral) and lowest <= number < 2**31):
            raise InputError(f"{name} is {number!r}", f"Give a whole number of {lowest} or more.")


def require_texts(texts: Iterable[object], name: str) -> None:
    """A string would pass for a list of one-letter strings."""
    if isinstance(texts, str | bytes):
        raise InputError(f"{name} is one string", "Give a list of them.")
    for number, text in enumerate(texts) if isinstance(texts, Sized) else ():
        if not isinstance(text, str):
            cause = f"item {number} of {name} is a {type(text).__name__}"
            raise InputError(cause, "Give each sentence as one string.")


def require_choice(value: str, choices: Iterable[str], kind: str) -> None:
    if value not in (valid := list(choices)):
        raise InputError(f"'{value}' is not a {kind}", suggest(value, valid))


def require_equally_long(**lists: Sized) -> None:
    if len({len(each) for each in lists.values()}) > 1:
        counts = " and ".join(f"{len(each)} in {name}" for name, each in lists.items())
        raise InputError(f"there are {counts}", "They must match sentence by sentence.")


def checked_links(links: Links) -> list[tuple[int, int]]:
    """Distinct and sorted."""
    found = set()
    for link in links:
        places = tuple(link) if isinstance(link, Iterable) else ()
        if len(places) != 2 or not all(
            isinstance(place, Integral) and 0 <= place <= _LAST_PLACE for place in places
        ):
            remedy = f"Give pairs of a source and a target position, from 0 to {_LAST_PLACE}."
            raise InputError(f"{link!r} is not a link", remedy)
        found.add((int(places[0]), int(places[1])))
    return sorted(found)
