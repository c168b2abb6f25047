"""What several models share: keys for their tables, and the makings of stack search."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import Field, PositiveInt

from reordermt._corpus.factors import tag_of, word_of
from reordermt._plugin.keys import ConflictError, Files, Limit
from reordermt._plugin.method import Model
from reordermt.plugin import Artifact, Keys, Loaded, Planner

if TYPE_CHECKING:
    from reordermt._search.decoder import Decoder
    from reordermt._tables.lookup import Table
    from reordermt._tables.training.extracting import Cutter
    from reordermt._tables.training.gaps import Limits

Smoothing = Literal["none", "good-turing", "kneser-ney"]
Counts = Literal["occurrences", "pairs"]
PhraseLength = Annotated[int, Field(ge=1, le=30)]
_OF_SAMPLES = ("sample_size", "sample_seed")


class Pruning(Keys):
    min_count: PositiveInt = 1
    """Rules and phrases with a lower count are left out. Their `counts` says of what."""
    min_count_with_gaps: PositiveInt = 1
    """Likewise, for rules with gaps."""
    significance: Literal["none", "alpha-epsilon", "alpha+epsilon"] = "none"
    """Leave out those whose sides occur together by chance. `alpha+epsilon` also drops those
    whose sides were each seen once."""
    filter: bool = False
    """Whether to keep only what fits the dev set or a test set."""
    filter_text: Files = []
    """More source text that the table must fit. It implies `filter`."""

    def _settings(self) -> dict[str, Any]:
        return {"pruning": self.model_dump(exclude={"filter", "filter_text"})}

    def _texts(self) -> Sequence[Path] | None:
        return self.filter_text if self.filter or self.filter_text else None


class Extracting(Keys):
    """The keys that `grammar` and `phrases` share."""

    extraction: Literal["auto", "offline", "on-demand"] = "auto"
    """Whether to store every rule, or the corpus, from which each sentence then draws its own.
    `auto` chooses by the size of the corpus."""
    sample_size: Limit = 200
    """On demand, the most places in the corpus that a source side takes rules from; 0 for all."""
    sample_seed: Limit = 1
    """Of the choice of those places."""
    smoothing: Smoothing = "none"
    """Of the counts behind p(f|e) and p(e|f)."""
    counts: Counts = "occurrences"
    """What counts as evidence for a rule in pruning, smoothing, orientation and the count
    features: each occurrence, as in Moses, or each sentence pair."""

    _largest_offline: ClassVar[int]  # words on both sides, under `auto`

    def _settings(self, pruning: Pruning, has_tags: bool = False) -> dict[str, Any]:
        """Of the stage. Samples are drawn later, so that their keys train nothing again."""
        settings = self.model_dump(exclude={"extraction", *_OF_SAMPLES}) | pruning._settings()
        if self.extraction == "offline" or self._needs_table(pruning, has_tags):
            return settings
        return settings | {"on_demand_above": self._largest_offline * (self.extraction == "auto")}

    def _needs_table(self, pruning: Pruning, has_tags: bool) -> str:
        """What cannot do without every rule, if anything."""
        prunes = pruning.model_dump() != Pruning().model_dump()
        needs = {"`pruning`": prunes, "`smoothing`": self.smoothing != "none", "tags": has_tags}
        return next((name for name, is_used in needs.items() if is_used), "")

    def _check(self, section: str, pruning: Pruning, has_tags: bool = False) -> None:
        if self.extraction == "on-demand" and (need := self._needs_table(pruning, has_tags)):
            cause, remedy = f"cannot be on-demand with {need}", "Choose offline, or drop that."
            raise ConflictError(cause, remedy, section, "extraction")

    def _on_demand(self, system: Loaded, folder: Path, cut: "Cutter", limits: "Limits") -> "Table":
        from reordermt._tables.on_demand.sampling import Sampling
        from reordermt._tables.on_demand.segments import segments_of
        from reordermt._tables.on_demand.table import OnDemandTable, Settings

        sampling = Sampling(self.sample_size, self.sample_seed)
        linked = [(own.source, own.target, own.links) for own in system._added]
        segments = segments_of(folder, linked, cut, limits)
        return OnDemandTable(segments, Settings(limits, sampling, self.counts))


class TagLm(Keys):
    order: Annotated[int, Field(ge=0, le=100)] | None = None
    """Of the model of target tags; 0 for none. By default 3 with joint factors, and 4 for
    `ngram`."""
    smoothing: Literal["kneser-ney", "good-turing"] | None = None
    """By default Good-Turing for `ngram`, and else Kneser-Ney."""


class Jumps(Keys):
    distortion_limit: Annotated[int, Field(ge=0, le=62)] | None = None
    """The longest jump (`m`); 0 is monotone. By default 6 for `phrase`, and 5 for `ngram`."""
    max_jumps: Limit | None = None
    """The most jumps in a sentence (`j`); 0 for any number. By default 0, and 5 for `ngram`."""


class Stacked(Model):
    search: Jumps = Jumps()
    tag_lm: TagLm = TagLm()
    """The model of target tags."""

    search_kind = "stack"
    pop_limit = 300
    default_jumps: ClassVar[Jumps]

    def _stored(self) -> dict[str, Any]:
        jumps = self.default_jumps.model_dump() | self.search.model_dump(exclude_none=True)
        return super()._stored() | {"search": jumps}

    def _plan_tag_lm(self, system: Planner, tags: Artifact, order: int, smoothing: str) -> None:
        order, smoothing = self.tag_lm.order or order, self.tag_lm.smoothing or smoothing
        system.keep("tag_lm", system._ngram_model(tags, "tag", order, smoothing))

    def _target_models(self, system: Loaded) -> Iterator[object]:
        from reordermt._lm.table import LanguageModel
        from reordermt._search.stack.model import over_tokens
        from reordermt.plugin import Feature

        for name, weight, read in ("lm", 0.5, word_of), ("tag_lm", 0.1, tag_of):
            if name in system._parts:
                lm = LanguageModel.load(system.part(name))
                yield over_tokens(Feature(name, (weight,)), lm, read)

    def decoder(self, system: Loaded, pieces: Sequence[object]) -> "Decoder":
        from reordermt._search.stack.coverage import JumpLimits
        from reordermt._search.stack.decoder import StackDecoder
        from reordermt._search.stack.model import StackModel
        from reordermt.plugin import Feature

        limits = JumpLimits(*self._stored()["search"].values())
        model = StackModel(system._table, [], Feature("distortion", (0.3,)), limits, [])
        return StackDecoder(model.extended(pieces))
