from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from reordermt._alignment.orders import Reordering
from reordermt._plugin.keys import Classes, Seed
from reordermt.plugin import Keys, Loaded, Planner, Preordering, Sentence, Stage

_LEARN = Stage(f"{__name__}.train:btg", 4, 0.5, fixed_mb=700, disk_per_mb=3, shares={"order": 0.1})


class Bracketing(Keys):
    epochs: Annotated[int, Field(ge=1, le=100)] | None = None
    """Passes over the training pairs. By default one, and up to four for under 30,000 pairs."""
    rounds: Annotated[int, Field(ge=1, le=5)] | None = None
    """Each further round aligns the pairs in their new order, and learns again from those links.
    By default 2, or 1 if links are carried over."""
    classes: Classes = 200
    """Induced classes of source words, which it sees beside the words and their tags."""
    soft: bool = True
    """Whether stack search pays for overruling it by how sure it is of each pair of words."""
    seed: Seed = 1
    """Of the order of examples."""
    links: Literal["realign", "carry"] | None = None
    """What becomes of the training links, as for `sbr.links`."""


class Btg(Preordering):
    """Pre-ordering by brackets that are learnt from links (Neubig et al. 2012; Nakagawa 2015)."""

    btg: Bracketing = Bracketing()
    """Learnt pre-ordering, for systems with `preorder: btg`."""

    reads = "tags"

    def plan(self, system: Planner) -> None:
        learn = partial(
            system.train,
            _LEARN,
            "learn and apply the pre-orderer",
            {"epochs": self.btg.epochs, "seed": self.btg.seed},
            text=system.source,
            tags=system.tags("source"),
            classes=system.tags("source", self.btg.classes),
        )
        learnt = learn(links=system._sure_links())
        system._order = learnt / "order.txt"
        for _ in range((self.btg.rounds or 1 + system._realigns(self.btg.links)) - 1):
            links = system._realigned(system._permuted("source", text=system.source), "intersect")
            learnt = learn(links=links, order=system._order)
            system._order = learnt / "order.txt"
        system.keep("btg", learnt / "model")
        system.keep("btg_classes", system._syntax.classes("source", self.btg.classes))

    def load(self, system: Loaded) -> Iterator[object]:
        if self.btg.soft and system.search == "stack":
            from reordermt._methods.btg.score import overruling

            yield overruling()

    def reorderer(self, system: Loaded) -> Callable[[Sentence], Reordering]:
        from reordermt._methods.btg.parser import Parser
        from reordermt._syntax.tagging import load_tagger

        parser, classes = Parser.load(system.part("btg")), load_tagger(system.part("btg_classes"))
        assert classes is not None

        def reorder(sentence: Sentence) -> Reordering:
            layers = [sentence.words, sentence.tags or (), *classes.tag([sentence.words])]
            return parser.reorder(layers, with_doubts=self.btg.soft)

        return reorder

    def _links(self) -> Literal["realign", "carry"] | None:
        return self.btg.links
