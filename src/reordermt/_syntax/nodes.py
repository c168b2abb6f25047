"""The shape that all our trees have.

A word is the only child of its tag's node. A phrase's label may carry a function after a hyphen,
as in `NP-nsubj`. No tree is deeper than `MAX_DEPTH`, so code may recurse over one.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from nltk import Tree

MAX_DEPTH = 120
NO_TAG = "X"
_FAILED = "FAILED"


def is_word(node: Tree) -> bool:
    return len(node) == 1 and isinstance(node[0], str)


def word_nodes(tokens: Sequence[str], tags: Sequence[str]) -> list[Tree]:
    return [Tree(tag, [token]) for token, tag in zip(tokens, tags, strict=True)]


def failed_tree(tokens: Sequence[str]) -> Tree:
    """The flat tree of a sentence that has no parse."""
    return Tree(_FAILED, word_nodes(tokens, [NO_TAG] * len(tokens)))


def is_failed(tree: Tree) -> bool:
    return tree.label() == _FAILED


def category(label: str) -> str:
    """A phrase's label without its function: `NP` for `NP-SBJ`."""
    return label[:1] + label[1:].partition("-")[0]


def limit_depth(tree: Tree, depth: int = MAX_DEPTH) -> Tree:
    """Flatten, in place, whatever lies too deep."""
    if depth <= 2 and not is_word(tree):
        tree[:] = list(words_under(tree))
    elif not is_word(tree):
        for child in tree:
            limit_depth(child, depth - 1)
    return tree


def words_under(tree: Tree) -> Iterator[Tree]:
    """The tags' nodes from left to right, at any depth."""
    stack = [tree]
    while stack:
        node = stack.pop()
        if is_word(node):
            yield node
        else:
            stack.extend(reversed(node))


def constituents(tree: Tree) -> list[tuple[int, int, str]]:
    """Each node's start, end (exclusive) and tag or category, children before their parent."""
    found: list[tuple[int, int, str]] = []

    def visit(node: Tree, start: int) -> int:
        if is_word(node):
            found.append((start, start + 1, node.label()))
            return start + 1
        end = start
        for child in node:
            end = visit(child, end)
        if end > start and not is_failed(node):
            found.append((start, end, category(node.label())))
        return end

    visit(tree, 0)
    return found


def as_lists(tree: Tree) -> list[Any]:
    """For JSON: `[label, child, ...]`, with words as strings."""
    return [tree.label(), *(tree if is_word(tree) else map(as_lists, tree))]
