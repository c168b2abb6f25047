from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from reordermt._methods.shared import Extracting, Pruning
from reordermt._plugin.keys import Length
from reordermt._plugin.method import Model
from reordermt.plugin import Keys, Loaded, Planner, Stage

if TYPE_CHECKING:
    from reordermt._config.experiment import Config
    from reordermt._search.decoder import Decoder
    from reordermt._tables.lookup import Table

_GRAMMAR = Stage(
    f"{__name__}.train:grammar", 25, spills=True, disk_per_mb=90, scratch=2, shares={"model": 0.62}
)


class Grammar(Extracting):
    max_span: Length = 10
    """The most words, on either side, of a block that rules with gaps are cut from."""
    max_lexical_source: Length = 10
    """The most source words of a rule without gaps."""
    max_lexical_target: Length = 10
    """And target words."""
    max_source_symbols: Length = 5
    """The most source words and gaps of a rule with gaps."""
    max_target_symbols: Length = 10
    """And target words and gaps."""
    max_gaps: Annotated[int, Field(ge=0, le=2)] = 2
    """In a rule."""
    min_gap_words: Length = 1
    """The fewest source words that a gap replaces."""
    tight_phrases: bool = False
    """Whether rules come only from blocks with aligned words at their edges."""
    tight_gaps: bool = True
    """Whether only such blocks become gaps."""

    _largest_offline = 5_000_000


class Spans(Keys):
    max_span: Annotated[int, Field(ge=1, le=200)] = 10
    """The most source words under a rule."""


class Hiero(Model):
    """Hierarchical phrases (Chiang 2005), in chart search."""

    features: Literal["huck", "wenniger"] = "huck"
    """Whose baseline features to use."""
    grammar: Grammar = Grammar()
    """Rule extraction for `hiero`."""
    pruning: Pruning = Pruning()
    """Smaller tables for `hiero` and `phrase`."""
    search: Spans = Spans()

    search_kind, table_part, pop_limit = "chart", "grammar", 200

    def plan(self, system: Planner) -> None:
        settings = self.grammar._settings(self.pruning)
        system._rules = system._table(
            _GRAMMAR, "extract the grammar", settings, self.pruning._texts()
        )
        system.keep("grammar", system._rules / "model")
        system.show("Grammars", system._rules)

    def load(self, system: Loaded) -> Iterable[object]:
        from reordermt._methods.hiero.score import BASELINE, wenniger_baseline

        return BASELINE if self.features == "huck" else wenniger_baseline(system._table)

    def _check(self, config: "Config", name: str) -> None:
        self.grammar._check("grammar", self.pruning)

    def _on_demand(self, system: Loaded, folder: Path) -> "Table":
        from reordermt._tables.training.gaps import Limits, cut_rules

        limits = Limits.of(self.grammar.model_dump())
        return self.grammar._on_demand(system, folder, partial(cut_rules, limits), limits)

    def decoder(self, system: Loaded, pieces: Sequence[object]) -> "Decoder":
        from reordermt._lm.table import LanguageModel
        from reordermt._search.chart.decoder import ChartDecoder, ChartModel
        from reordermt.plugin import Feature

        lm, feature = LanguageModel.load(system.part("lm")), Feature("lm", (0.5,))
        model = ChartModel(system._table, lm, feature, self.search.max_span, [])
        return ChartDecoder(model.extended(pieces))
