"""Mending the links of words that both sides spell alike.

Aligners do not see spelling. Where two such words always stand together, as in `Las Vegas`, they
may link each to the other's copy, and a translator then swaps them wherever one stands alone.
"""

from collections.abc import Hashable, Sequence

from reordermt._alignment.links import row_batches
from reordermt._core.arrays import NONE, Ragged
from reordermt._corpus.vocabulary import Vocabulary

_NEARBY = (1, -1, 2, -2, 3, -3)

_Words = Sequence[Hashable]


def link_copies(
    origins: Ragged, given: Ragged, predicted: Ragged, given_words: Vocabulary, words: Vocabulary
) -> None:
    """Mend the origins of the predicted words in place."""
    twins = words.lookup(given_words.words, NONE)
    respelt = Ragged(twins[given.values], given.offsets)
    for own, *sides in zip(*map(row_batches, (origins, respelt, predicted)), strict=True):
        for pair, (ours, theirs) in enumerate(zip(*map(Ragged.lists, sides), strict=True)):
            if len(set(ours).intersection(theirs)) > 1:
                own.row(pair)[:] = with_copies_linked(own.row(pair).tolist(), ours, theirs)


def with_copies_linked(origins: Sequence[int], given: _Words, predicted: _Words) -> list[int]:
    """Each `predicted` word has the place of a `given` one as its origin, or NONE."""
    mended, shared = list(origins), set(given)
    for place, word in enumerate(predicted):
        if word not in shared:
            continue
        origin, before = mended[place], mended[place - 1] if place else NONE
        if origin == NONE:
            if before != NONE and given[before : before + 2] == predicted[place - 1 : place + 1]:
                mended[place] = before + 1
        elif given[origin] != word and _near(predicted, place, given[origin]) is not None:
            twin = _near(given, origin, word)
            mended[place] = origin if twin is None else twin
    return mended


def _near(words: _Words, place: int, word: Hashable) -> int | None:
    places = (place + step for step in _NEARBY)
    return next((own for own in places if 0 <= own < len(words) and words[own] == word), None)
