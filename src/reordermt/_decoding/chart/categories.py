"""Strict matching: labels as the categories that options build and want."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, offsets_of
from reordermt._decoding.chart.cube_pruning import ANY, Groups
from reordermt._models.labels import Labels
from reordermt._models.rules import Kind, Rules
from reordermt._models.symbols import MAX_GAPS

_SWAPPED = ANY + 1  # what the swap rule builds; only gaps that want ANY take it
_FIRST_LABEL = ANY + 2


class Categories(NamedTuple):
    names: list[str]
    heads: Array  # of each option
    groups: Groups


def categorize(rules: Rules, first_rule: Array, labels: Labels | None) -> tuple[Rules, Categories]:
    """Options from rules that come by source side: one for each rule, or for each labelling.

    Special rules want ANY, so the glue rule can always finish a translation.
    """
    if labels is None:
        wanted = np.full((len(first_rule) - 1, MAX_GAPS), ANY, np.int32)
        groups = Groups(np.arange(len(first_rule)), first_rule, wanted)
        return rules, Categories([""], np.full(len(rules.kind), ANY, np.int32), groups)

    rule, variant = labels.variants_of(rules.rows)
    signature = labels.signatures_of(variant)
    side = np.repeat(np.arange(len(first_rule) - 1), np.diff(first_rule))[rule]
    wanted = np.where(signature["gaps"] == NONE, ANY, signature["gaps"] + _FIRST_LABEL)
    names = ["", "", *labels.names]
    key = np.ravel_multi_index((side, *wanted.T), (len(first_rule), len(names), len(names)))
    order = np.argsort(key, kind="stable")
    starts = np.flatnonzero(np.diff(key[order], prepend=NONE))
    groups = Groups(
        offsets_of(np.bincount(side[order[starts]])),
        np.append(starts, len(order)),
        wanted[order[starts]].astype(np.int32),
    )
    options = rules.take(rule[order])._replace(variants=variant[order])
    heads = np.select(
        [options.kind == Kind.EXTRACTED, options.kind == Kind.SWAP],
        [signature["head"][order] + _FIRST_LABEL, _SWAPPED],
        ANY,
    )
    return options, Categories(names, heads.astype(np.int32), groups)
