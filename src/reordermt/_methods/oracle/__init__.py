from collections.abc import Callable, Sequence
from typing import Literal

from reordermt._core.errors import InputError
from reordermt.plugin import Artifact, Loaded, Planner, Preordering, Sentence, Stage

_ORDER = Stage(f"{__name__}.train:oracle", 2, disk_per_mb=0.3)


class Oracle(Preordering):
    """A diagnostic: every source is put in the order of its own reference."""

    _sees_references = True

    def plan(self, system: Planner) -> None:
        system._order = self._order_by_links(
            system, "the training text", system.source, system.links
        )

    def _order_by_links(
        self, system: Planner, what: str, text: Artifact, links: Artifact
    ) -> Artifact:
        return (
            system.train(_ORDER, f"order {what} by its links", text=text, links=links) / "order.txt"
        )

    def reorderer(self, system: Loaded) -> Callable[[Sentence], Sequence[int]]:
        raise InputError(
            "this system is an oracle, which takes its order from the references",
            "To translate new text, train one with `preorder: btg`.",
        )

    def _links(self) -> Literal["carry"]:
        return "carry"
