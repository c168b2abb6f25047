"""Added pairs as a translation memory: a source that was corrected gets its correction."""

from collections.abc import Sequence
from typing import NamedTuple

from reordermt._corpus.reading import as_written
from reordermt._system.added import AddedPair, Linked


class Correction(NamedTuple):
    words: list[str]
    tokens: list[str]
    links: list[tuple[int, int]]  # from the words, in their own order
    text: str = ""  # of a whole line

    @staticmethod
    def of(sentences: Sequence[Linked], text: str = "") -> "Correction":
        whole = Correction([], [], [], text)
        for words, order, target, links in sentences:
            whole.links.extend(
                (len(whole.words) + order[i], len(whole.tokens) + j) for i, j in links
            )
            whole.words.extend(words)
            whole.tokens.extend(target)
        return whole


class Corrections:
    """A line is known by its text, and a sentence within a line by its tokens."""

    def __init__(self, pairs: Sequence[AddedPair] = (), has_lines: bool = True) -> None:
        """It has none for tokens as input and output, where the pairs are raw text."""
        self._of_line = {pair.source: pair for pair in pairs if has_lines}
        self._of_tokens = {tuple(own.words): own for pair in pairs for own in pair.sentences}

    def of_line(self, line: str) -> Correction | None:
        pair = self._of_line.get(as_written(line)) if self._of_line else None
        return Correction.of(pair.sentences, pair.target) if pair else None

    def of_tokens(self, tokens: Sequence[str]) -> Correction | None:
        sentence = self._of_tokens.get(tuple(tokens)) if self._of_tokens and tokens else None
        return Correction.of([sentence]) if sentence else None
