"""Further n-gram models for chart search, each over a token for every target word."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.jit import inline
from reordermt._decoding.chart.lm_feature import score_targets
from reordermt._decoding.chart.stateful import StatefulFeature, Use, child
from reordermt._lm.query import FRAGMENT, join, load_fragment, store_fragment
from reordermt._lm.table import LanguageModel, Table
from reordermt._models.features import Feature
from reordermt._models.rules import Rules
from reordermt._models.symbols import MAX_GAPS


class _Tables(NamedTuple):
    table: Table
    targets: Array


def ngram_model(
    feature: Feature, lm: LanguageModel, ids_of: Callable[[Rules], Array]
) -> StatefulFeature:
    """`ids_of` gives the model's id for each symbol of the rules' target sides."""

    def tables(rules: Rules) -> _Tables:
        symbols, offsets = rules.targets
        stream = Ragged(np.where(symbols < 0, symbols, ids_of(rules)).astype(np.int32), offsets)
        same = np.arange(len(lm.vocabulary), dtype=np.int32)
        return _Tables(lm.table, score_targets(lm.table, same, stream))

    return StatefulFeature([feature], FRAGMENT, tables, _apply)


@inline
def _apply(tables: _Tables, use: Use) -> float:
    target = tables.targets[use.option]
    fragment, logprob = load_fragment(target.runs[0]), target.logprob
    for part in range(2 * MAX_GAPS):
        place, is_run = divmod(part, 2)
        if target.gaps[place] == NONE:
            break
        stored = target.runs[place + 1] if is_run else child(use, target.gaps[place])
        fragment, change = join(tables.table, fragment, load_fragment(stored))
        logprob += change
    store_fragment(use.state, fragment)
    use.values[0] = logprob
    return 0.0
