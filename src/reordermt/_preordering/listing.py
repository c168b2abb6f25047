"""`rules.txt`: a model's rules for people to read. Nothing loads it."""

from collections.abc import Iterable, Iterator

from reordermt._preordering.matching import FrequencySelection
from reordermt._preordering.projection import Order
from reordermt._preordering.rules import ANY, KINDS, Applied, Labels, Rule, kind_of
from reordermt._preordering.table import RuleTable


def listing(table: RuleTable, training: Iterable[Applied]) -> Iterator[str]:
    """A classifier holds no list of rules, so those that it applied in training stand for it."""
    if isinstance(table.selection, FrequencySelection):
        yield from _by_kind("Main", table.selection.main)
        yield from _by_kind("Secondary", table.selection.secondary)
    else:
        yield from _by_use(rule for applied in training for rule in applied.rules)


def _by_kind(title: str, rules: Iterable[Rule]) -> Iterator[str]:
    ordered = sorted(rules)
    for kind in reversed(KINDS):
        if lines := [str(rule) for rule in ordered if kind_of(rule.lexicon) == kind]:
            yield f"# {title} rules, {kind}"
            yield from lines


def _by_use(rules: Iterable[Rule]) -> Iterator[str]:
    uses: dict[tuple[Labels, Order], list[float]] = {}
    for rule in rules:
        uses.setdefault((rule.labels, rule.order), []).append(rule.probability)
    yield "# Rules applied to the training text: rule | mean probability | uses"
    for (labels, order), found in sorted(uses.items(), key=lambda use: (-len(use[1]), use[0])):
        yield f"{Rule(labels, (ANY,) * len(labels), order, sum(found) / len(found))} | {len(found)}"
