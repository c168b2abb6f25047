"""Applying the paper's rules: the longest match, then the most lexical (section 4.5)."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD, Format
from reordermt._methods.sbr.nodes import Node
from reordermt._methods.sbr.rules import Applied, Labels, Lexicon, Mask, Rule, masked

MAX_SKIPPED = 3  # words between a secondary rule's elements, as in the paper's figure 4
_FORMAT = Format("list of reordering rules", 1)
_FILE = "rules.json"


class Match(NamedTuple):
    rule: Rule
    nodes: tuple[Node, ...]

    @property
    def start(self) -> int:
        return self.nodes[0].start

    @property
    def end(self) -> int:
        return self.nodes[-1].end

    def precedence(self) -> tuple[int, int, float, bool]:
        rule = self.rule
        return len(rule.labels), rule.lexical_elements, rule.probability, rule.is_monotone


class RuleIndex:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules: dict[Labels, dict[Mask, dict[Lexicon, Rule]]] = {}
        for rule in rules:
            by_mask = self._rules.setdefault(rule.labels, {})
            by_mask.setdefault(tuple(map(bool, rule.lexicon)), {})[rule.lexicon] = rule
        self._prefixes = {labels[:n] for labels in self._rules for n in range(1, len(labels) + 1)}

    def matches(self, following: dict[int, list[Node]], skips: int) -> Iterator[Match]:
        """Among runs of nodes, given by their starts, that leave out at most `skips` words."""
        growing: list[tuple[tuple[Node, ...], Labels, int]] = [
            ((node,), (node.label,), skips) for nodes in following.values() for node in nodes
        ]
        for nodes, labels, spare in growing:
            if by_mask := self._rules.get(labels):
                words = tuple([" ".join(node.words) for node in nodes])
                for mask, rules in by_mask.items():
                    if rule := rules.get(masked(words, mask)):
                        yield Match(rule, nodes)
            for gap in range(spare + 1):
                for node in following.get(nodes[-1].end + gap, ()):
                    if (longer := (*labels, node.label)) in self._prefixes:
                        growing.append(((*nodes, node), longer, spare - gap))


class FrequencySelection:
    def __init__(self, main: Sequence[Rule], secondary: Sequence[Rule] = ()) -> None:
        self.main, self.secondary = main, secondary
        self._main = RuleIndex(main)
        self._secondary = RuleIndex(secondary) if secondary else None

    def save(self, folder: Path) -> None:
        content = {"main": self.main, "secondary": self.secondary}
        _FORMAT.write(folder / _FILE, content, indent=None)

    @staticmethod
    def load(folder: Path) -> "FrequencySelection":
        content = _FORMAT.read(folder / _FILE)
        try:
            main, secondary = (
                [Rule(tuple(a), tuple(b), tuple(c), p) for a, b, c, p in content[name]]
                for name in ("main", "secondary")
            )
        except (KeyError, TypeError, ValueError):
            raise InputError("is damaged", REBUILD, folder / _FILE) from None
        return FrequencySelection(main, secondary)

    def reorder(self, trees: Iterable[Node]) -> Iterator[Applied]:
        for tree in trees:
            applied = Applied([], [])
            self._visit(tree, applied)
            yield applied

    def _visit(self, node: Node, applied: Applied) -> None:
        """Lexicons match words in their first order, so no node's rules depend on another's."""
        if not node.children:
            applied.order.append(node.start)
            return
        parts, rules = self._arrange(node) if len(node.children) > 1 else (node.children, [])
        for part in parts:
            self._visit(part, applied)
        applied.rules.extend(rules)

    def _arrange(self, node: Node) -> tuple[list[Node], list[Rule]]:
        """The node's new children, and the rules that moved them."""
        chosen: list[Match] = []
        for match in sorted(self._matches(node), key=Match.precedence, reverse=True):
            if all(match.end <= other.start or other.end <= match.start for other in chosen):
                chosen.append(match)
        moving = [match for match in chosen if not match.rule.is_monotone]
        parts = list(node.children)
        for match in moving:
            parts = _permuted(list(_opened(parts, match)), match)
        return parts, [match.rule for match in moving]

    def _matches(self, node: Node) -> Iterator[Match]:
        yield from self._main.matches({child.start: child.chain() for child in node.children}, 0)
        if self._secondary:
            below: dict[int, list[Node]] = {}
            for descendant in list(node.descendants())[1:]:
                below.setdefault(descendant.start, []).append(descendant)
            deep = self._secondary.matches(below, MAX_SKIPPED)
            yield from (match for match in deep if _is_secondary_at(node, match))


def _is_secondary_at(node: Node, match: Match) -> bool:
    """Whether a match spans several children and opens at least one."""
    if any(child.start <= match.start and match.end <= child.end for child in node.children):
        return False
    spans = {(child.start, child.end) for child in node.children}
    return any((part.start, part.end) not in spans for part in match.nodes)


def _opened(parts: Sequence[Node], match: Match) -> Iterator[Node]:
    """The parts, with those that hold a matched node and more replaced by their children."""
    for part in parts:
        inside = (n for n in match.nodes if part.start <= n.start and n.end <= part.end)
        if any(len(node.words) < len(part.words) for node in inside):
            yield from _opened(part.children, match)
        else:
            yield part


def _permuted(parts: list[Node], match: Match) -> list[Node]:
    """A part that the rule skips stays behind the element on its left."""
    places = [i for i, part in enumerate(parts) if match.start <= part.start < match.end]
    starts = {node.start for node in match.nodes}
    blocks: list[list[Node]] = []
    for place in places:
        if parts[place].start in starts:
            blocks.append([])
        blocks[-1].append(parts[place])
    moved = [part for index in match.rule.order for part in blocks[index]]
    return [*parts[: places[0]], *moved, *parts[places[-1] + 1 :]]
