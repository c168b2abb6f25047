"""A text as its words and what stands between them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

SPACES = " \u200b"  # the second has no width, and parts words in scripts without spaces


class Cut(NamedTuple):
    """Punctuation counts as words here."""

    words: list[str]
    gaps: list[str]  # before each word

    @staticmethod
    def spaced(words: Iterable[str]) -> "Cut":
        words = list(words)
        return Cut(words, ["", *" " * len(words)][: len(words)])

    @staticmethod
    def by_lengths(text: str, lengths: Iterable[int]) -> "Cut":
        """Words of these lengths, with the spaces that the text has between them."""
        cut, end = Cut([], []), 0
        for length in lengths:
            start = end + (text[end : end + 1] in (*SPACES,))
            cut.add(text[start : start + length], text[end:start])
            end = start + length
        return cut

    @property
    def text(self) -> str:
        return "".join(map(str.__add__, self.gaps, self.words))

    def add(self, word: str, gap: str) -> None:
        self.words.append(word)
        self.gaps.append(gap)

    def extend(self, other: "Cut", gap: str) -> None:
        self.words.extend(other.words)
        self.gaps.extend([gap, *other.gaps[1:]][: len(other.gaps)])

    def part(self, start: int, end: int) -> "Cut":
        return Cut(self.words[start:end], self.gaps[start:end])

    def spans(self) -> Iterator[tuple[int, int]]:
        """Where each word starts and ends in the text."""
        end = 0
        for word, gap in zip(*self, strict=True):
            start = end + len(gap)
            end = start + len(word)
            yield start, end
