from collections.abc import Iterable
from typing import Annotated, Literal

from reordermt._plugin.keys import DISTINCT, ONE_OR_MORE
from reordermt.plugin import Loaded, Method, Planner, Stage

_LEXICON = Stage(
    f"{__name__}.train:word_lexicon",
    6,
    5,
    True,
    spills=True,
    but={"grammar": 0},
    disk_per_mb=0,
    disk_but={"grammar": 0.075},
)


class Lexicons(Method):
    """Phrase-level word lexicons (Huck et al. 2013)."""

    word_lexicons: Annotated[list[Literal["dwl", "triplets"]], ONE_OR_MORE, DISTINCT] = []
    """Discriminative word lexicons and triplet lexicons."""

    models = ("hiero",)

    def plan(self, system: Planner) -> None:
        inputs = {"source": system.source, "target": system.target, "grammar": system._rules}
        for kind in self.word_lexicons:
            title = f"train the word lexicons ({kind})"
            system.keep(kind, system.train(_LEXICON, title, {"kind": kind}, **inputs) / "model")

    def load(self, system: Loaded) -> Iterable[object]:
        from reordermt._methods.lexicons.score import lexicon_feature

        return [
            lexicon_feature(kind, system.part(kind), system._table) for kind in self.word_lexicons
        ]
