"""The keys of a system."""

from collections import ChainMap
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, PositiveInt, ValidationInfo, model_validator

from reordermt._config.fields import DISTINCT, ONE_OR_MORE, ConflictError, Length, Names
from reordermt._config.stages import PhraseLength, Stages

Runs = Annotated[int, Field(ge=1, le=100)]
_Conditioning = Literal["word", "tag", "joint", "template"]


class ModelDefaults(NamedTuple):
    pop_limit: int
    distortion_limit: int = 0
    max_jumps: int = 0


_DEFAULTS = {
    "hiero": ModelDefaults(200),
    "phrase": ModelDefaults(300, distortion_limit=6),
    "ngram": ModelDefaults(300, distortion_limit=5, max_jumps=5),
}
_BEST: dict[str, Any] = {
    "split_unknown_words": True,
    "orientation": "bidirectional",
    "class_lm": {"classes": [200]},
    "bilingual_lm": {"order": 4},
    "word_lexicons": ["dwl", "triplets"],
}
# Keys that apply to some models only.
_MODELS_OF = {
    **dict.fromkeys(
        [
            *("grammar", "features", "orientation", "labels", "swap_rule", "soft_syntax"),
            *("discriminative_reordering", "word_lexicons", "search.max_span"),
        ],
        ("hiero",),
    ),
    **dict.fromkeys(
        ["phrases", "lexicalized_reordering", "joint_factors", "templates"], ("phrase",)
    ),
    "bilingual_lm": ("hiero", "phrase"),
    **dict.fromkeys(["tuples", "tuple_order"], ("ngram",)),
    **dict.fromkeys(["tag_lm", "search.distortion_limit", "search.max_jumps"], ("phrase", "ngram")),
}
# Keys that mean something only if another is on.
_NEEDS = {
    "orientation_smoothing": "orientation",
    "label_matching": "labels",
    "label_features": "labels",
    "swap_feature": "swap_rule",
    "reordering_smoothing": "lexicalized_reordering",
    "reordering_orientation": "lexicalized_reordering",
    "max_template_length": "templates",
    "search.template_pop_limit": "templates",
    "sbr": "preorder",
}


class System(Stages):
    model: Literal["hiero", "phrase", "ngram", "best"]
    """Hierarchical phrases, flat phrases, tuples, or `hiero` with the keys that best.md lists."""
    preorder: Literal["none", "sbr"] = "none"
    """Reorder the source first."""
    split_unknown_words: bool = False
    """Translate a word that has no rule by its known pieces."""
    training_pairs: PositiveInt | None = None
    """Train this system on only so many lines, from the start."""
    runs: Runs | None = None
    """In place of the top-level key."""
    baseline: Names | None = None
    """In place of the top-level key. A system that names itself is compared with none."""
    published: dict[str, float] = {}
    """A paper's BLEU gain over the first baseline, by set. The report shows it beside ours."""

    features: Literal["huck", "wenniger"] = "huck"
    """`hiero`: whose baseline features to use."""
    orientation: Literal["none", "left-to-right", "bidirectional"] = "none"
    """`hiero`: the phrase orientation model."""
    orientation_smoothing: Annotated[float, Field(gt=0)] = 1.0
    """The weight of its prior."""
    labels: Literal["none", "phrase", "phrase-itg", "parent", "parent-coarse", "samt"] = "none"
    """`hiero`: the labelling of non-terminals."""
    label_matching: Literal["soft", "strict"] | None = None
    """By default soft, but strict for `samt`."""
    label_features: Literal["basic", "sparse"] = "sparse"
    """For soft matching. `sparse` includes the basic features."""
    swap_rule: bool = False
    """`hiero`: a rule that swaps two neighbouring blocks."""
    swap_feature: bool = False
    """A feature that counts its uses."""
    discriminative_reordering: bool = False
    """`hiero`: a classifier of whether neighbouring blocks swap."""
    soft_syntax: bool = False
    """`hiero`: soft syntactic labels, from target trees."""
    word_lexicons: Annotated[list[Literal["dwl", "triplets"]], ONE_OR_MORE, DISTINCT] = []
    """`hiero`: discriminative word lexicons and triplet lexicons."""

    lexicalized_reordering: Annotated[list[_Conditioning], ONE_OR_MORE, DISTINCT] = []
    """`phrase`: one reordering model conditioned on each of these."""
    reordering_orientation: Literal["word", "hierarchical", "moses-hierarchical"] = "word"
    """How those models tell orientations."""
    reordering_smoothing: Annotated[float, Field(ge=0)] = 0.5
    """What they add to each count."""
    joint_factors: bool = False
    """`phrase`: translate words with their tags. Templates, and reordering by tags, imply it."""
    templates: bool = False
    """`phrase`: factored templates."""
    max_template_length: PhraseLength = 7
    """The most tags on either side of a template."""

    tuples: Literal["regular", "unfolded"] = "regular"
    """`ngram`: the kind of tuples."""
    tuple_order: Length = 4
    """`ngram`: the order of the tuple model."""

    @property
    def defaults(self) -> ModelDefaults:
        return _DEFAULTS[self.model]

    @property
    def matching(self) -> str:
        return self.label_matching or ("strict" if self.labels == "samt" else "soft")

    @property
    def is_factored(self) -> bool:
        by_tags = {"tag", "joint"} & set(self.lexicalized_reordering)
        return self.joint_factors or self.templates or bool(by_tags)

    def _sets(self, key: str) -> bool:
        section, _, inner = key.partition(".")
        return (
            inner in getattr(self, section).model_fields_set
            if inner
            else key in self.model_fields_set
        )

    @model_validator(mode="before")
    @classmethod
    def _expand_best(cls, keys: Any, info: ValidationInfo) -> Any:
        """The user's keys win, one by one: the top level's, and over those the system's."""
        if not isinstance(keys, dict) or keys.get("model") != "best":
            return keys
        expanded, top = _BEST | keys | {"model": "hiero"}, (info.context or {}).get("top", {})
        for name in _BEST.keys() & Stages.model_fields.keys():
            layers = [each.get(name) or {} for each in (keys, top, _BEST)]
            if all(isinstance(layer, dict) for layer in layers):
                expanded[name] = dict(ChainMap(*layers))
        return expanded

    @model_validator(mode="after")
    def _every_key_applies(self) -> Self:
        for key, models in _MODELS_OF.items():
            if self._sets(key) and self.model not in models:
                remedy = f"Take it out, or choose `model: {models[0]}`."
                raise ConflictError(f"does not apply to {self.model}", remedy, *key.split("."))
        for key, needed in _NEEDS.items():
            if self._sets(key) and getattr(self, needed) in ("none", False, []):
                cause = f"has no effect without `{needed}`"
                raise ConflictError(cause, "Add that, or take this out.", *key.split("."))
        if "template" in self.lexicalized_reordering and not self.templates:
            cause = "`template` needs `templates: true`"
            raise ConflictError(cause, "Add that, or choose `tag`.", "lexicalized_reordering")
        if self._sets("label_features") and self.matching == "strict":
            raise ConflictError("needs soft matching", "Take it out.", "label_features")
        if self.labels == "samt" and self.matching == "soft":
            raise ConflictError("must be strict for samt", "Take it out.", "label_matching")
        if self.model == "phrase" and self.tag_lm.order and not self.is_factored:
            raise ConflictError("needs `joint_factors: true`", "Add that.", "tag_lm")
        return self
