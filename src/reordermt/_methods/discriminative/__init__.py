from collections.abc import Iterator

from reordermt._corpus.training_set import SIDES
from reordermt.plugin import Loaded, Method, Planner, Stage

_DISCRIMINATIVE = Stage(f"{__name__}.train:discriminative", 30)
_CLASSES = 50


class Discriminative(Method):
    """The discriminative reordering model (Huck et al. 2012)."""

    discriminative_reordering: bool = False
    """A classifier of whether neighbouring blocks swap."""

    models = ("hiero",)

    def plan(self, system: Planner) -> None:
        inputs = system.aligned | {f"{side}_classes": system.tags(side, _CLASSES) for side in SIDES}
        own = system.train(_DISCRIMINATIVE, "train the discriminative reordering model", **inputs)
        system.keep("discriminative", own / "model")

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.discriminative.score import discriminative_reordering
        from reordermt._methods.discriminative.train import ReorderingClassifier

        classifier = ReorderingClassifier.load(system.part("discriminative"))
        yield discriminative_reordering(classifier, system._table)
