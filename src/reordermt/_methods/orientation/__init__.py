from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from reordermt.plugin import Loaded, Method


class Orientation(Method):
    """Phrase orientation (Huck et al. 2013), from the counts that every table has."""

    orientation: Literal["none", "left-to-right", "bidirectional"] = "none"
    """In which directions blocks are oriented."""
    orientation_smoothing: Annotated[float, Field(gt=0)] = 1.0
    """The weight of the prior."""

    models = ("hiero",)

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.orientation.score import phrase_orientation
        from reordermt._tables.orientation import ORIENTATIONS
        from reordermt.plugin import Feature

        directions = 2 if self.orientation == "bidirectional" else 1
        feature = Feature("orientation", (0.05,) * directions * ORIENTATIONS)
        yield phrase_orientation(
            feature, system._table.orientation_prior, self.orientation_smoothing
        )
