from collections.abc import Iterator

from reordermt.plugin import Loaded, Method, Planner, Stage

_SOFT_SYNTAX = Stage(
    f"{__name__}.train:soft_syntax",
    20,
    spills=True,
    but={"grammar": 0.5},
    disk_per_mb=0,
    disk_but={"grammar": 0.12},
)


class SoftSyntax(Method):
    """Soft syntactic labels (Stein et al. 2010)."""

    soft_syntax: bool = False
    """Whether rules prefer blocks by the labels of target trees."""

    models = ("hiero",)

    def plan(self, system: Planner) -> None:
        inputs = {
            "grammar": system._rules,
            "target": system.target,
            "trees": system.trees("target"),
        }
        own = system.train(_SOFT_SYNTAX, "count soft syntactic labels", **inputs)
        system.keep("soft_syntax", own / "model")

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.soft_syntax.score import soft_syntax
        from reordermt._methods.soft_syntax.train import preference_labels
        from reordermt._tables.on_demand.labelling import Recipe, open_labels

        recipe = Recipe("preference", 1, lambda drawn: preference_labels(drawn.variants))
        yield soft_syntax(open_labels(system.part("soft_syntax"), system._table, recipe))
