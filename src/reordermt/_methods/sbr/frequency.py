"""The paper's selection of rules (section 4.4): generalise, prune, and remove contradictions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from reordermt._methods.sbr.extraction import Instance
from reordermt._methods.sbr.projection import Order
from reordermt._methods.sbr.rules import (
    ANY,
    GENERAL,
    Labels,
    Lexicon,
    Mask,
    Rule,
    kind_of,
    masked,
    masks,
)
from reordermt._methods.sbr.settings import Settings

_Counts = Counter[tuple[Lexicon, Order]]  # of the rules that share their labels


def select_rules(
    instances: Iterable[Sequence[Instance]], settings: Settings
) -> tuple[list[Rule], Counter[str]]:
    """The rules to keep, and how many distinct ones of each kind there were to choose from.

    `instances` has those of each sentence pair.
    """
    groups: dict[Labels, _Counts] = defaultdict(Counter)
    evidence: dict[Labels, Counter[Order]] = defaultdict(Counter)  # for the general rules
    for own in instances:
        for labels, lexicon, order in own:
            groups[labels][lexicon, order] += 1
        general = [(labels, order) for labels, _, order in own]
        for labels, order in set(general) if settings.counts == "pairs" else general:
            evidence[labels][order] += 1
    kept: list[Rule] = []
    extracted: Counter[str] = Counter()
    # One group and one mask at a time, so that the partly lexicalised rules never exist together.
    for labels, initial in groups.items():
        contested: set[Lexicon] = set()
        rare = {order for order, n in evidence[labels].items() if n < settings.min_general_count}
        for mask in masks(len(labels), settings.max_expanded_elements):
            counts = generalised(initial, mask)
            extracted[kind_of(mask)] += len(counts)
            is_general = kind_of(mask) == GENERAL
            pruned = (rare, 1) if is_general else (set(), settings.min_lexical_count)
            useful = [r for r in _most_probable(labels, counts, *pruned) if _matters(r, contested)]
            contested.update(rule.lexicon for rule in useful if _is_contested(rule, contested))
            kept += useful
    return without_contradictions(kept), extracted


def generalised(initial: _Counts, mask: Mask) -> _Counts:
    counts: _Counts = Counter()
    for (lexicon, order), count in initial.items():
        key = masked(lexicon, mask), order
        counts[key] = counts.get(key, 0) + count
    return counts


def _most_probable(
    labels: Labels, counts: _Counts, pruned: set[Order], least: int
) -> Iterator[Rule]:
    """One rule for each lexicon. A tie goes to the first order as sorted: the monotone one."""
    totals: dict[Lexicon, int] = {}
    best: dict[Lexicon, tuple[int, Order]] = {}
    for (lexicon, order), count in counts.items():
        totals[lexicon] = totals.get(lexicon, 0) + count
        is_kept = count >= least and order not in pruned
        if is_kept and (lexicon not in best or (-count, order) < best[lexicon]):
            best[lexicon] = -count, order
    for lexicon, (negated_count, order) in best.items():
        yield Rule(labels, lexicon, order, -negated_count / totals[lexicon])


def _matters(rule: Rule, contested: set[Lexicon]) -> bool:
    """A monotone rule with words is stored only as an exception to one that reorders."""
    return not rule.lexical_elements or _is_contested(rule, contested)


def _is_contested(rule: Rule, contested: set[Lexicon]) -> bool:
    """Whether the rule, or one with a part of its words, reorders."""
    if not rule.is_monotone:
        return True
    lexicon = rule.lexicon
    shorter = ((*lexicon[:i], ANY, *lexicon[i + 1 :]) for i in range(len(lexicon)))
    return bool(contested) and (
        (ANY,) * len(lexicon) in contested or not contested.isdisjoint(shorter)
    )


def without_contradictions(rules: list[Rule]) -> list[Rule]:
    """Of two rules that would undo each other, the less probable goes."""
    reordering = {(rule.labels, rule.lexicon): rule for rule in rules if not rule.is_monotone}

    def is_beaten(rule: Rule) -> bool:
        labels = tuple(rule.labels[index] for index in rule.order)
        lexicon = tuple(rule.lexicon[index] for index in rule.order)
        other = reordering.get((labels, lexicon))
        if other is None or any(rule.order[old] != new for new, old in enumerate(other.order)):
            return False
        return (other.probability, other) > (rule.probability, rule)

    return [rule for rule in rules if rule.is_monotone or not is_beaten(rule)]
