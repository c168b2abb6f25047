from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from reordermt._corpus.training_set import SIDES
from reordermt._methods.shared import Extracting, Jumps, PhraseLength, Pruning, Stacked
from reordermt._plugin.keys import DISTINCT, ONE_OR_MORE, ConflictError
from reordermt.plugin import Artifact, Loaded, Planner, Stage

if TYPE_CHECKING:
    from reordermt._config.experiment import Config
    from reordermt._tables.lookup import Table

_PHRASES = Stage(
    f"{__name__}.train:phrases",
    25,
    0.2,
    spills=True,
    disk_per_mb=13,
    scratch=4,
    shares={"model": 0.7, "": 0.15},
)
_Conditioning = Literal["word", "tag", "joint", "template"]


class Phrases(Extracting):
    max_length: PhraseLength = 7
    """The most words on either side."""

    _largest_offline = 50_000_000


class Phrase(Stacked):
    """Flat phrases (Koehn et al. 2003), in stack search."""

    lexicalized_reordering: Annotated[list[_Conditioning], ONE_OR_MORE, DISTINCT] = []
    """One reordering model conditioned on each of these."""
    reordering_orientation: Literal["word", "hierarchical", "moses-hierarchical"] = "word"
    """How those models tell orientations."""
    reordering_smoothing: Annotated[float, Field(ge=0)] = 0.5
    """What they add to each count."""
    joint_factors: bool = False
    """Translate words with their tags. Templates, and reordering by tags, imply it."""
    phrases: Phrases = Phrases()
    """Phrase extraction for `phrase`."""
    pruning: Pruning = Pruning()
    """Smaller tables for `hiero` and `phrase`."""

    table_part, default_jumps = "phrases", Jumps(distortion_limit=6, max_jumps=0)

    def plan(self, system: Planner) -> None:
        length = self.phrases.max_length
        if not any(method._joins_tags() for method in system._methods.values()):
            system._rules = self.table(system, "word", "extract phrases", length)
        else:
            system._rules = self.table(system, "joint", "extract phrases with tags", length)
            system.keep("tagger", system._syntax.tagger("source"))
            if self.tag_lm.order != 0:
                self._plan_tag_lm(system, system.tags("target"), 3, "kneser-ney")
            for factor in {"word", "tag"} & set(self.lexicalized_reordering):
                system.keep(f"{factor}_reordering", system._rules / f"{factor}_reordering")
        system.keep("phrases", system._rules / "model")
        system.show("Phrase tables", system._rules)

    def table(self, system: Planner, factors: str, title: str, length: int) -> Artifact:
        """Over `word`, `tag` or `joint` tokens. One without words is never filtered."""
        settings = self.phrases._settings(self.pruning, factors != "word") | {"max_length": length}
        settings |= {"factors": factors, "orientation": self.reordering_orientation}
        tags = {f"{side}_tags": system.tags(side) for side in SIDES if factors != "word"}
        texts = None if factors == "tag" else self.pruning._texts()
        return system._table(_PHRASES, title, settings, texts, **tags)

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.phrases.score import reordering
        from reordermt._tables.baseline import (
            phrase_penalty,
            translation,
            unknown_word,
            word_penalty,
        )

        yield from (translation, word_penalty, phrase_penalty, unknown_word)
        yield from self._target_models(system)
        hierarchical = self.reordering_orientation != "word"
        for factor in self.lexicalized_reordering:
            yield reordering(system, factor, hierarchical, self.reordering_smoothing)

    def _on_demand(self, system: Loaded, folder: Path) -> Table:
        from reordermt._methods.phrases.train import cut_phrases
        from reordermt._tables.training.gaps import Limits

        length = self.phrases.max_length
        cut = partial(cut_phrases, length, self.reordering_orientation)
        return self.phrases._on_demand(system, folder, cut, Limits.of_phrases(length))

    def _joins_tags(self) -> bool:
        return self.joint_factors or bool({"tag", "joint"} & set(self.lexicalized_reordering))

    def _check(self, config: Config, name: str) -> None:
        own, methods = config.systems[name], config.methods(name)
        for key in ("reordering_smoothing", "reordering_orientation"):
            if key in own.model_fields_set and not self.lexicalized_reordering:
                cause = "has no effect without `lexicalized_reordering`"
                raise ConflictError(cause, "Add that, or take this out.", key)
        if "template" in self.lexicalized_reordering and "templates" not in methods:
            cause = "`template` needs `templates: true`"
            raise ConflictError(cause, "Add that, or choose `tag`.", "lexicalized_reordering")
        has_tags = any(method._joins_tags() for method in methods.values())
        self.phrases._check("phrases", self.pruning, has_tags)
        if dict(own)["tag_lm"].order and not has_tags:
            raise ConflictError("needs `joint_factors: true`", "Add that.", "tag_lm")
