"""A sentence that carries a pre-orderer's doubts about its order into search."""

from collections.abc import Sequence
from typing import Any

from reordermt._core.arrays import Array


class Doubted(list[str]):
    """`doubts[a, b]` is the chance that token b belongs before the earlier token a."""

    def __init__(self, tokens: Sequence[str], doubts: Array) -> None:
        super().__init__(tokens)
        self.doubts = doubts

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return Doubted(found, self.doubts[index, index]) if isinstance(index, slice) else found


def respelt(sentence: Sequence[str], tokens: list[str]) -> list[str]:
    """Other tokens in the same places."""
    return Doubted(tokens, sentence.doubts) if isinstance(sentence, Doubted) else tokens
