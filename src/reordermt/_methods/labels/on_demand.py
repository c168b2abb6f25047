"""How rules that are drawn on demand get their labels."""

from functools import partial
from itertools import product

import numpy as np

from reordermt._core.arrays import NONE, Array
from reordermt._methods.labels.schemes import SCHEMES, reordering_labels
from reordermt._methods.labels.train import soft_labels, strict_labels
from reordermt._tables.labels import SIGNATURE, Labels
from reordermt._tables.on_demand.labelling import Drawn, Recipe

# Among the scores of `strict_labels`.
_GIVEN_TARGET, _GIVEN_HEAD, _STRICT_SCORES = [1, 3, 5], 6, 7


def recipe(scheme: str, matching: str) -> Recipe:
    by_links = partial(reordering_labels, scheme) if scheme in SCHEMES else None
    if matching == "soft":
        return Recipe("soft", 0, lambda drawn: soft_labels(drawn.variants), by_links, _signatures)
    return Recipe("strict", _STRICT_SCORES, _strict, by_links)


def _signatures(labels: int) -> Array:
    """All that a rule may have, since the sparse features are named before any is drawn."""
    each = range(labels)
    plain = [(head, (gap, NONE), False) for head, gap in product(each, [NONE, *each])]
    both = product(each, product(each, each), (False, True))
    return np.array([*plain, *both], SIGNATURE)


def _strict(drawn: Drawn) -> Labels:
    """A sample lacks the counts of labelled target sides. The rule's own p(f|e) stands in."""
    variants, rules, head_totals = drawn
    labels = strict_labels(variants, rules)
    labels.scores[:, _GIVEN_TARGET] = rules.scores[variants.rule, :1]
    count = variants.counts * rules.scale[variants.rule]
    total = head_totals[variants.signatures["head"][variants.signature]]
    labels.scores[:, _GIVEN_HEAD] = np.log(count / np.maximum(total, count))
    return labels
