"""A tree whose nodes know their words and their place in the sentence."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nltk import Tree

from reordermt._syntax.nodes import is_word


class Node(NamedTuple):
    label: str
    start: int
    end: int  # exclusive
    words: tuple[str, ...]
    children: tuple["Node", ...]  # none for a word's tag

    @staticmethod
    def of(tree: Tree) -> "Node":
        return _located(tree, 0, tuple(tree.leaves()))

    def descendants(self) -> Iterator["Node"]:
        """This node and all below it, parents first, from left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += reversed(node.children)

    def branching(self) -> Iterator["Node"]:
        """The nodes, from this one down, that have something to reorder."""
        return (node for node in self.descendants() if len(node.children) > 1)

    def chain(self) -> list["Node"]:
        """This node and its unary chain, which all have the same words."""
        return [self, *self.children[0].chain()] if len(self.children) == 1 else [self]

    def covering(self, start: int, end: int) -> Iterator["Node"]:
        """The highest nodes that lie within a span."""
        if start <= self.start and self.end <= end:
            yield self
        elif start < self.end and self.start < end:
            for child in self.children:
                yield from child.covering(start, end)


def reordered_tree(root: Node, order: Sequence[int]) -> Tree:
    """A phrase whose words no longer stand together gives way to its children."""
    place = {old: new for new, old in enumerate(order)}

    def rebuilt(node: Node) -> list[tuple[int, Tree]]:
        if not node.children:
            return [(place[node.start], Tree(node.label, list(node.words)))]
        parts = sorted(part for child in node.children for part in rebuilt(child))
        places = [place[word] for word in range(node.start, node.end)]
        if max(places) - min(places) >= len(places):
            return parts
        return [(min(places), Tree(node.label, [tree for _, tree in parts]))]

    return rebuilt(root)[0][1]


def _located(tree: Tree, start: int, sentence: tuple[str, ...]) -> Node:
    if is_word(tree):
        return Node(tree.label(), start, start + 1, sentence[start : start + 1], ())
    children, end = [], start
    for child in tree:
        children.append(_located(child, end, sentence))
        end = children[-1].end
    return Node(tree.label(), start, end, sentence[start:end], tuple(children))
