"""Added pairs as a translation memory: a source that was corrected gets its correction."""

from collections.abc import Sequence

from reordermt._corpus.reading import as_written
from reordermt._corpus.text.processor import TextProcessor
from reordermt._system.added import AddedPair


class Corrections:
    """A line is known by its text, and a sentence within a line by its tokens."""

    def __init__(
        self, pairs: Sequence[AddedPair] = (), source: TextProcessor | None = None
    ) -> None:
        self._of_line = {pair.source: pair for pair in pairs}
        self._of_tokens = {tuple(source.to_tokens(p.source)): p for p in pairs} if source else {}

    def without_lines(self) -> "Corrections":
        """For tokens as input and output, where the pairs are raw text."""
        corrections = Corrections()
        corrections._of_tokens = self._of_tokens
        return corrections

    def of_line(self, line: str) -> AddedPair | None:
        return self._of_line.get(as_written(line)) if self._of_line else None

    def of_tokens(self, tokens: Sequence[str]) -> AddedPair | None:
        return self._of_tokens.get(tuple(tokens)) if self._of_tokens and tokens else None
