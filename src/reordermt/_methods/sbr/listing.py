"""`rules.txt`: a model's rules for people to read. Nothing loads it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from reordermt._methods.sbr.matching import FrequencySelection
from reordermt._methods.sbr.projection import Order
from reordermt._methods.sbr.rules import ANY, KINDS, Applied, Labels, Rule, kind_of
from reordermt._methods.sbr.table import RuleTable


class Uses:
    """How often the rules were applied to a text, whatever their words."""

    def __init__(self) -> None:
        self.sentences = 0  # that any rule was applied to
        self.counts: Counter[tuple[Labels, Order]] = Counter()
        self.summed_probabilities: dict[tuple[Labels, Order], float] = defaultdict(float)

    def noted(self, applied: Applied) -> Applied:
        self.sentences += bool(applied.rules)
        for rule in applied.rules:
            self.counts[rule.labels, rule.order] += 1
            self.summed_probabilities[rule.labels, rule.order] += rule.probability
        return applied


def listing(table: RuleTable, training: Uses) -> Iterator[str]:
    """A classifier holds no list of rules, so those that it applied in training stand for it."""
    if isinstance(table.selection, FrequencySelection):
        yield from _by_kind("Main", table.selection.main)
        yield from _by_kind("Secondary", table.selection.secondary)
    else:
        yield from _by_use(training)


def _by_kind(title: str, rules: Iterable[Rule]) -> Iterator[str]:
    ordered = sorted(rules)
    for kind in reversed(KINDS):
        if lines := [str(rule) for rule in ordered if kind_of(rule.lexicon) == kind]:
            yield f"# {title} rules, {kind}"
            yield from lines


def _by_use(uses: Uses) -> Iterator[str]:
    yield "# Rules applied to the training text: rule | mean probability | uses"
    for (labels, order), count in sorted(uses.counts.items(), key=lambda use: (-use[1], use[0])):
        probability = uses.summed_probabilities[labels, order] / count
        yield f"{Rule(labels, (ANY,) * len(labels), order, probability)} | {count}"
