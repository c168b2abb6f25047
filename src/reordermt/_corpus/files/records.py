"""What a file gives a corpus: pairs, or one language's texts under keys."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple


class Pair(NamedTuple):
    source: str
    target: str
    line: int


class PairFile(NamedTuple):
    pairs: list[Pair]
    languages: Sequence[str] | None  # if the file names them; "" for one that it does not
    reading: str  # for people: which of its parts were read


class PairStream(NamedTuple):
    """Likewise, with pairs that may be read only as they are taken."""

    pairs: Iterable[Pair]
    languages: Sequence[str] | None
    reading: str

    def listed(self) -> PairFile:
        return PairFile(list(self.pairs), self.languages, self.reading)


class Entry(NamedTuple):
    """Entries of two files belong together if their keys are equal and their stretches overlap."""

    key: Hashable
    text: str
    line: int
    start: int = 0  # a verse or a millisecond
    end: int = 1


class Entries(NamedTuple):
    entries: list[Entry]
    keys: str  # for people: what they are
    language: str = ""
