from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, cast

from reordermt._methods.shared import PhraseLength
from reordermt._planning.planner import Analysis
from reordermt._plugin.keys import Limit
from reordermt.plugin import Keys, Loaded, Method, Planner

if TYPE_CHECKING:
    from reordermt._methods.phrases import Phrase
    from reordermt._planning.systems import Planned


class Filling(Keys):
    template_pop_limit: Limit = 200
    """Steps of the intra-phrase decoder for each span; 0 for all."""


class Templates(Method):
    """Factored templates (Hoang and Koehn 2009)."""

    templates: bool = False
    """Whether phrases of tags order the phrases of words."""
    max_template_length: PhraseLength = 7
    """The most tags on either side of a template."""
    search: Filling = Filling()

    models = ("phrase",)

    def plan(self, system: Planner) -> None:
        model = cast("Phrase", system._methods["phrase"])
        table = model.table(system, "tag", "extract templates", self.max_template_length)
        system.keep("templates", table / "model")
        system.show("Templates", table)

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.templates.score import Templates
        from reordermt._tables.grammar import Grammar

        yield Templates(Grammar.load(system.part("templates")), self.search.template_pop_limit)

    def _joins_tags(self) -> bool:
        return True

    @staticmethod
    def _analyses(systems: Mapping[str, Planned], test_set: str) -> Iterator[Analysis]:
        phrases = {name: own for name, own in systems.items() if own.system.model == "phrase"}
        rows = {name: own.runs[0].outputs[test_set] for name, own in phrases.items()}
        note = "How many phrases or templates of each source length the translations use."
        yield Analysis(f"Segment lengths on {test_set}", note, rows, ("source words", "segments"))
