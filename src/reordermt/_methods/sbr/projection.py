"""The projection matrix, and the alignment strings that it gives to nodes (section 4.2)."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from reordermt._methods.sbr.nodes import Node

Links = Sequence[tuple[int, int]]  # source and target positions
Order = tuple[int, ...]  # the old positions in their new order


def projection_matrix(links: Links, source_length: int, target_length: int) -> list[list[int]]:
    """A row for each target word. Links are numbered from 1 in source order; 0 means no link."""
    matrix = [[0] * source_length for _ in range(target_length)]
    for number, (source, target) in enumerate(sorted(links), 1):
        matrix[target][source] = number
    return matrix


class AlignmentStrings:
    """The link numbers under the nodes of one side's tree."""

    def __init__(self, cells_by_word: Iterable[Iterable[int]]) -> None:
        self._numbers = [tuple(filter(None, cells)) for cells in cells_by_word]

    def under(self, node: Node) -> tuple[int, ...]:
        return sum(self._numbers[node.start : node.end], ())

    def whole(self) -> tuple[int, ...]:
        return sum(self._numbers, ())

    def spelt(self, node: Node) -> str:
        """As the paper writes it, with a child's several links in brackets: `1 (2 3)`."""
        groups = filter(None, map(self.under, node.children or [node]))
        texts = (" ".join(map(str, group)) for group in groups)
        return " ".join(f"({text})" if " " in text else text for text in texts)


class Projection:
    """What a sentence pair says about the order of source nodes."""

    def __init__(self, links: Links, source: Node, target: Node | None = None) -> None:
        target_length = max((position + 1 for _, position in links), default=1)
        matrix = projection_matrix(links, source.end, target_length)
        self.source = AlignmentStrings(zip(*matrix, strict=True))
        self.target = AlignmentStrings(matrix)
        self._rank = {number: rank for rank, number in enumerate(self.target.whole())}
        target_nodes = target.descendants() if target else ()
        self._closed = {frozenset(self.target.under(node)) for node in target_nodes}

    def is_closed(self, node: Node) -> bool:
        """Whether some node of the target's tree has exactly this source node's links."""
        return frozenset(self.source.under(node)) in self._closed

    def target_order(self, nodes: Sequence[Node]) -> Order | None:
        """None if the nodes' links interleave, or if fewer than two nodes have any.

        A node with no link stays behind its left neighbour, or else at the start.
        """
        extents, places, place = [], [], -1
        for node in nodes:
            if ranks := [self._rank[number] for number in self.source.under(node)]:
                place = min(ranks)
                extents.append((place, max(ranks)))
            places.append(place)
        extents.sort()
        if len(extents) < 2 or any(left[1] > right[0] for left, right in pairwise(extents)):
            return None
        return tuple(sorted(range(len(nodes)), key=places.__getitem__))
