from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from reordermt.plugin import Loaded, Method, Planner, Stage

_CONTEXT = Stage(f"{__name__}.train:context", 8, 0.05, fixed_mb=200, disk_per_mb=1)
_CLASSES = 200
_MODEL, _TAGGER = "orientation_context", "orientation_classes"


class Orientation(Method):
    """Phrase orientation (Huck et al. 2013), from the counts that every table has."""

    orientation: Literal["none", "left-to-right", "bidirectional"] = "none"
    """In which directions blocks are oriented."""
    orientation_smoothing: Annotated[float, Field(gt=0)] = 1.0
    """The weight of the prior."""
    orientation_context: bool = False
    """Also score a block's orientations by the source words at its edges. Not in the paper."""

    models = ("hiero",)

    def plan(self, system: Planner) -> None:
        if self.orientation_context:
            inputs = system.aligned | {"classes": system.tags("source", _CLASSES)}
            own = system.train(_CONTEXT, "learn orientations from their context", **inputs)
            system.keep(_MODEL, own / "model")
            system.keep(_TAGGER, system._syntax.classes("source", _CLASSES))

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.orientation.score import phrase_orientation
        from reordermt._tables.orientation import ORIENTATIONS
        from reordermt.plugin import Feature

        directions = 2 if self.orientation == "bidirectional" else 1
        feature = Feature("orientation", (0.05,) * directions * ORIENTATIONS)
        yield phrase_orientation(
            feature, system._table.orientation_prior, self.orientation_smoothing
        )
        if self.orientation_context:
            from reordermt._methods.orientation.in_context import orientation_in_context

            yield orientation_in_context(system.part(_MODEL), system.part(_TAGGER))
