"""Words as integers. No spelling is reserved: markers such as gaps have numbers of their own."""

from collections.abc import Iterable, Sequence

import numpy as np

from reordermt._core.arrays import Array, Ragged


class Vocabulary:
    """Numbers words from 0, in order of first appearance."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        self.words = list(dict.fromkeys(words))
        self._ids = {word: number for number, word in enumerate(self.words)}

    def __len__(self) -> int:
        return len(self._ids)

    def __contains__(self, word: str) -> bool:
        return word in self._ids

    def add(self, word: str) -> int:
        number = self._ids.setdefault(word, len(self.words))
        if number == len(self.words):
            self.words.append(word)
        return number

    def encode(self, sentences: Iterable[Sequence[str]]) -> Ragged:
        """Sentences as ids. New words join the vocabulary."""
        return Ragged.of([self.add(word) for word in sentence] for sentence in sentences)

    def lookup(self, words: Iterable[str], unknown: int) -> Array:
        return np.array([self._ids.get(word, unknown) for word in words], np.int32)
