from collections.abc import Callable
from typing import Literal

from reordermt._alignment.orders import Reordering
from reordermt._methods.sbr.settings import Settings
from reordermt.plugin import Loaded, Planner, Preordering, Sentence, Stage

_LEARN = f"{__name__}.train:sbr"
_STAGES = {
    "crossings": Stage(
        _LEARN,
        0.2,
        spills=True,
        but={"links": 2},
        fixed_mb=200,
        disk_per_mb=0.3,
        shares={"order": 0.3},
    ),
    "frequency": Stage(_LEARN, 20, but={"links": 2, "target_trees": 1}, fixed_mb=200),
}


class Sbr(Preordering):
    """Syntax-based reordering (Khalilov et al. 2009)."""

    sbr: Settings = Settings()
    """Syntax-based reordering, for systems with `preorder: sbr`."""

    reads = "trees"

    def plan(self, system: Planner) -> None:
        rules = system.train(
            _STAGES[self.sbr.selection],
            "learn and apply reordering rules",
            self.sbr.model_dump(exclude={"links"}),
            trees=system.trees("source"),
            target_trees=[system.trees("target")] if self.sbr.target_filter else [],
            links=system._sure_links(),
        )
        system.keep("sbr", rules / "model")
        system.show("Reordering rules", rules, "Distinct rules as extracted, and as kept.")
        system._order = rules / "order.txt"  # each fold by the rules of the others

    def reorderer(self, system: Loaded) -> Callable[[Sentence], Reordering]:
        from reordermt._methods.sbr.table import RuleTable

        table = RuleTable.load(system.part("sbr"))
        return lambda sentence: table.apply(sentence.tree)

    def _links(self) -> Literal["realign", "carry"] | None:
        return self.sbr.links
