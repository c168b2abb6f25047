from collections.abc import Iterable
from typing import Annotated

from reordermt._plugin.keys import DISTINCT, ONE_OR_MORE, Classes, Length
from reordermt.plugin import Keys, Loaded, Method, Planner


class ClassLm(Keys):
    classes: Annotated[list[Classes], ONE_OR_MORE, DISTINCT] = []
    """For each number, a model over so many induced classes of target words."""
    order: Length = 6
    """Of those models."""


class ClassModels(Method):
    """N-gram models over induced classes of target words."""

    class_lm: ClassLm = ClassLm()
    """Models of target word classes."""

    def plan(self, system: Planner) -> None:
        for number in self.class_lm.classes:
            lm = system._ngram_model(system.tags("target", number), "class", self.class_lm.order)
            system.keep(f"class_lm_{number}", lm)
            system.keep(f"classes_{number}", system._syntax.classes("target", number))

    def load(self, system: Loaded) -> Iterable[object]:
        from reordermt._methods.classes.score import class_model

        return [class_model(system, number) for number in self.class_lm.classes]
