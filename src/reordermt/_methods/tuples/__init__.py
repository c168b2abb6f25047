from collections.abc import Iterator
from typing import Literal

from reordermt._methods.shared import Jumps, Stacked
from reordermt._plugin.keys import Length
from reordermt.plugin import Loaded, Planner, Stage

_TUPLES = Stage(f"{__name__}.train:tuples", 15, 0.2, disk_per_mb=1, shares={"stream": 0.2})


class Ngram(Stacked):
    """Tuples, with the features of Khalilov et al. (2009), in stack search."""

    tuples: Literal["regular", "unfolded"] = "regular"
    """The kind of tuples."""
    tuple_order: Length = 4
    """The order of the tuple model."""

    table_part, default_jumps = "tuples", Jumps(distortion_limit=5, max_jumps=5)

    def plan(self, system: Planner) -> None:
        tags = [system.tags("target")] if self.tag_lm.order != 0 else []
        for stream in tags:
            self._plan_tag_lm(system, stream, 4, "good-turing")
        title, settings = f"extract {self.tuples} tuples", {"unfolded": self.tuples == "unfolded"}
        inputs = system.aligned | {"sure_links": system._sure_links()}
        system._rules = own = system.train(_TUPLES, title, settings, target_tags=tags, **inputs)
        system.keep("tuples", own / "model")
        system.keep("tuple_lm", system._ngram_model(own / "stream.txt", "tuple", self.tuple_order))
        system.show(
            "Tuples", own, "Embedded words have a one-word tuple that no training pair uses."
        )

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.tuples.score import lexicon, tuple_model
        from reordermt._tables.baseline import unknown_word, word_penalty

        yield from (lexicon, word_penalty, unknown_word, tuple_model(system))
        yield from self._target_models(system)
