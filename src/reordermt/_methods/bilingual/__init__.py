from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from reordermt.plugin import Keys, Loaded, Method, Planner, Stage

_BILINGUAL = Stage(f"{__name__}.train:bilingual", 10, disk_per_mb=1.3)


class BilingualLm(Keys):
    order: Annotated[int, Field(ge=0, le=100)] = 0
    """Of a model of target words with the source words that they are linked to; 0 for none."""


class Bilingual(Method):
    """An n-gram model over bilingual tokens (Niehues et al. 2011)."""

    bilingual_lm: BilingualLm = BilingualLm()
    """The bilingual n-gram model of `hiero` and `phrase` systems."""

    models = ("hiero", "phrase")

    def plan(self, system: Planner) -> None:
        text = system.train(_BILINGUAL, "spell bilingual tokens", **system.aligned) / "stream.txt"
        system.keep("bilingual_lm", system._ngram_model(text, "bilingual", self.bilingual_lm.order))

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.bilingual.score import bilingual_model

        yield bilingual_model(system)
