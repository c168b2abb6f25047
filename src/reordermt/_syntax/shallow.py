"""Shallow trees for any language: phrases end where neighbouring tags attract each other least."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._syntax.nodes import failed_tree, word_nodes

LEVELS = 4


def learn_bonds(tags: Sequence[Sequence[str]]) -> dict[str, int]:
    """Rank pairs of tags by pointwise mutual information, in levels with equal shares of text."""
    pairs = Counter(pair for sentence in tags for pair in pairwise(sentence))
    singles = Counter(tag for sentence in tags for tag in sentence)
    bonds, below, total = {}, 0, pairs.total()
    for pair in sorted(pairs, key=lambda p: (pairs[p] / math.prod(map(singles.__getitem__, p)), p)):
        bonds[" ".join(pair)] = LEVELS * below // total
        below += pairs[pair]
    return bonds


class ShallowParser(NamedTuple):
    bonds: dict[str, int]

    def parse(
        self, sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[str]] | None = None
    ) -> list[Tree]:
        if tags is None:
            raise InputError("shallow trees are built from tags", "Supply the text's tags.")
        return [self._parse_one(*tagged) for tagged in zip(sentences, tags, strict=True)]

    def _parse_one(self, tokens: Sequence[str], tags: Sequence[str]) -> Tree:
        if not tokens:
            return failed_tree(tokens)
        words = word_nodes(tokens, tags)
        bonds = [self.bonds.get(" ".join(pair), 0) for pair in pairwise(tags)]

        def phrase(start: int, end: int) -> Tree:
            if end - start == 1:
                return words[start]
            weakest = min(bonds[start : end - 1])
            cuts = [cut for cut in range(start + 1, end) if bonds[cut - 1] == weakest]
            children = [phrase(*span) for span in pairwise([start, *cuts, end])]
            return Tree(f"{tags[start]}..{tags[end - 1]}".replace("-", "_"), children)

        root = phrase(0, len(words))
        return Tree("S", list(root) if len(words) > 1 else [root])
