"""The scores of a table's rules: saved with a grammar, or worked out as rules are drawn."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.growing import Growing
from reordermt._core.spilling import Budget
from reordermt._methods.lexicons.pair import DIRECTIONS, LexiconPair
from reordermt._methods.lexicons.train import load_scores
from reordermt._tables.lookup import Table
from reordermt._tables.on_demand.counting import Extraction
from reordermt._tables.on_demand.table import OnDemandTable
from reordermt.plugin import Feature, RuleFeature, Rules


def lexicon_feature(name: str, folder: Path, table: Table) -> RuleFeature:
    """Special rules score 0."""
    scores_now = _scores(name, folder, table)

    def values(rules: Rules) -> Array:
        found = np.zeros((len(rules.rows), len(DIRECTIONS)), np.float32)
        found[rules.extracted] = scores_now()[rules.rows[rules.extracted]]
        return found

    return RuleFeature(Feature(name, (0.0,) * len(DIRECTIONS)), values)


def _scores(kind: str, folder: Path, table: Table) -> Callable[[], Array]:
    if isinstance(table, OnDemandTable):
        table.companions.append(drawn := _DrawnScores(LexiconPair.load(folder, kind)))
        return lambda: drawn.scores.whole
    saved = load_scores(folder)
    return lambda: saved


class _DrawnScores:
    def __init__(self, lexicons: LexiconPair) -> None:
        self._lexicons = lexicons
        self.clear()

    def clear(self) -> None:
        self.scores = Growing(np.float32, len(DIRECTIONS))

    def extend(self, extractions: Sequence[Extraction]) -> None:
        sources = Ragged.concatenate([own.sources.take(own.side_of_rule) for own in extractions])
        targets = Ragged.concatenate([own.targets.take(own.rules["target"]) for own in extractions])
        self.scores.add(self._lexicons.scores(sources, targets, Budget()))
