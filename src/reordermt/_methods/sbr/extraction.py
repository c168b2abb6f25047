"""The fully lexicalised rules of one sentence pair: main (section 4.2) and secondary (4.3)."""

import sys
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from reordermt._methods.sbr.nodes import Node
from reordermt._methods.sbr.projection import Order, Projection
from reordermt._methods.sbr.rules import Labels, Lexicon
from reordermt._methods.sbr.settings import Settings


class Instance(NamedTuple):
    labels: Labels
    lexicon: Lexicon
    order: Order


def main_rules(tree: Node, projection: Projection, settings: Settings) -> Iterator[Instance]:
    """Each node's children in the target's order, monotone or not."""
    for node in tree.branching():
        if settings.target_filter and not _is_transferable(node, projection):
            continue
        if order := projection.target_order(node.children):
            yield from _instances([child.chain() for child in node.children], order, settings)


def secondary_rules(tree: Node, projection: Projection, settings: Settings) -> Iterator[Instance]:
    """Rules over deeper nodes, where both trees have a node's links but group them differently."""
    for node in tree.branching():
        if not projection.is_closed(node) or _is_transferable(node, projection):
            continue
        parts = list(_closed_parts(node.children, projection))
        if order := projection.target_order(parts):
            yield from _instances([_equivalents(p, projection) for p in parts], order, settings)


def _is_transferable(node: Node, projection: Projection) -> bool:
    """Whether the target's tree has a counterpart of the node and of each linked child."""
    linked = filter(projection.source.under, node.children)
    return projection.is_closed(node) and all(map(projection.is_closed, linked))


def _closed_parts(nodes: Sequence[Node], projection: Projection) -> Iterator[Node]:
    """The highest linked nodes that the target's tree keeps together, or else single words."""
    for node in filter(projection.source.under, nodes):
        if len(node.words) == 1 or projection.is_closed(node):
            yield node
        else:
            yield from _closed_parts(node.children, projection)


def _equivalents(node: Node, projection: Projection) -> list[Node]:
    """The node and those below it that have all its links. They differ by unlinked words."""
    links = projection.source.under(node)
    return [below for below in node.descendants() if projection.source.under(below) == links]


def _instances(choices: list[list[Node]], order: Order, settings: Settings) -> Iterator[Instance]:
    """A rule for each way to choose one node for each element."""
    if len(choices) > settings.max_expanded_elements:
        choices = [nodes[:1] for nodes in choices]
    spelt = (dict.fromkeys(map(_element, nodes)) for nodes in choices)
    for elements in product(*spelt):
        labels, lexicon = zip(*elements, strict=True)
        yield Instance(labels, lexicon, order)


def _element(node: Node) -> tuple[str, str]:
    """Interned, since millions of rules hold the same words."""
    return node.label, sys.intern(" ".join(node.words))
