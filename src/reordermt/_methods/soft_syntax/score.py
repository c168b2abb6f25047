"""Soft syntactic labels (Stein et al. 2010), after preference grammars (Venugopal et al. 2009).

A rule has a distribution over the labels of its head and gaps. The state is a block's distribution
over its own label.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, record
from reordermt._core.jit import inline
from reordermt._methods.soft_syntax.train import MAX_PREFERENCE_LABELS
from reordermt._tables.labels import Labelling, Labels
from reordermt._tables.rules import Kind
from reordermt.plugin import Feature, Rules, SearchFeature, Use, child, gap_count

_FIT, _NO_FIT = range(2)
_STATE = record(probability=("f4", MAX_PREFERENCE_LABELS))
_RULE = record(first_variant="i8", end_variant="i8", takes_prior="?")


class _Tables(NamedTuple):
    rules: Array
    prior: Array
    signatures: Array
    signature: Array  # of each variant
    probability: Array


def soft_syntax(labelling: Labelling) -> SearchFeature:
    feature = Feature("soft_syntax", (0.05, -0.2))
    return SearchFeature([feature], lambda rules: _tables(labelling.current, rules), _apply, _STATE)


def _tables(labels: Labels, rules: Rules) -> _Tables:
    extracted, prepared = rules.kind == Kind.EXTRACTED, np.zeros(len(rules.kind), _RULE)
    prepared["first_variant"][extracted] = labels.first_variant[rules.rows[extracted]]
    prepared["end_variant"][extracted] = labels.first_variant[rules.rows[extracted] + 1]
    prepared["takes_prior"] = ~extracted & ~rules.place_sentence
    probability = labels.scores.ravel()
    return _Tables(prepared, labels.prior, labels.signatures, labels.signature, probability)


@inline
def _apply(tables: _Tables, use: Use) -> float:
    rule = tables.rules[use.rule]
    if rule.takes_prior:
        for label in range(len(tables.prior)):
            use.state.probability[label] = tables.prior[label]
    if rule.first_variant == rule.end_variant:
        return 0.0
    total = _add_variants(tables, use, gap_count(use))
    if total == 0:
        use.values[_NO_FIT] = 1
        total = _add_variants(tables, use, 0)  # start afresh from the rule's own distribution
    elif gap_count(use) > 0:
        use.values[_FIT] = np.log(total)
    for label in range(len(tables.prior)):
        use.state.probability[label] /= total
    return 0.0


@inline
def _add_variants(tables: _Tables, use: Use, gaps: int) -> float:
    """Add each variant's probability, times its children's of their labels, to its head's."""
    rule, total = tables.rules[use.rule], 0.0
    for variant in range(rule.first_variant, rule.end_variant):
        signature = tables.signatures[tables.signature[variant]]
        probability = tables.probability[variant]
        for gap in range(gaps):
            probability *= child(use, gap).probability[signature.gaps[gap]]
        use.state.probability[signature.head] += probability
        total += probability
    return total
