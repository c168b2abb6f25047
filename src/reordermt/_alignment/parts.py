"""Dealing a large corpus into parts that are aligned on their own."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, cycle, islice
from typing import NamedTuple, TypeVar

_RUNS_PER_PART = 100
_Item = TypeVar("_Item")


def part_count(pairs: int, part_pairs: int) -> int:
    return max(1, -(-pairs // part_pairs))


class Parts(NamedTuple):
    """Runs of pairs go to the parts in turn.

    So a document's rare words mostly stay together, and each part sees all of the corpus's kinds.
    """

    number: int
    run: int  # pairs

    @staticmethod
    def of(pairs: int, part_pairs: int) -> "Parts":
        number = part_count(pairs, part_pairs)
        return Parts(number, max(1, pairs // (number * _RUNS_PER_PART)))

    def dealt(self, items: Iterable[_Item], part: int) -> Iterator[_Item]:
        turn = (own == part for own in range(self.number) for _ in range(self.run))
        return compress(items, cycle(turn))

    def gathered(self, parts: Sequence[Iterator[_Item]]) -> Iterator[_Item]:
        """The items of all parts, in the corpus's order."""
        for part in cycle(parts):
            if not (run := list(islice(part, self.run))):
                return
            yield from run
