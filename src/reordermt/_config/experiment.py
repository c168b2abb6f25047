"""The top-level keys of a config."""

from collections.abc import Container, Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

from pydantic import AfterValidator, Field, PrivateAttr, ValidationInfo, model_validator
from pydantic.fields import FieldInfo

from reordermt._config.corpus import DEV, Corpus
from reordermt._config.methods import methods_of, require_effect
from reordermt._config.stages import Stages, sections
from reordermt._config.system import Runs, System, system_class
from reordermt._core.errors import InputError, suggest
from reordermt._corpus.languages import is_chinese
from reordermt._corpus.text.segmenting import han_segmenter
from reordermt._evaluation.beer_files import beer_files
from reordermt._evaluation.units import Tokenize, require_tokenizer
from reordermt._plugin.keys import (
    ONE_OR_MORE,
    ConflictError,
    Keys,
    Name,
    Names,
    Seed,
    require_distinct,
    with_keys,
)
from reordermt._plugin.method import Method, Preordering
from reordermt._plugin.registry import presets
from reordermt._syntax.choices import choose_parser, choose_tagger

_IBM4_MAX_LENGTH = 200
_Language = Annotated[str, Field(pattern=r"^[A-Za-z][\w-]{0,30}$")]
_Pattern = Annotated[str, Field(pattern=r"^\S+( \S+)+$")]


def require_free(name: str) -> str:
    if name.lower() in ("cache", ".snakemake"):
        raise InputError(f"results/{name} is reserved", "Choose another name.")
    return name


class Point(NamedTuple):
    """Where in a sweep a system is."""

    origin: str  # the system's name in the file
    values: dict[str, str]  # by key


class Languages(Keys):
    source: _Language
    """A code such as `zh` or `pt-BR`."""
    target: _Language
    """Likewise."""


def _with_beer(wanted: bool | Path, info: ValidationInfo) -> bool | Path:
    if isinstance(wanted, bool):
        return wanted
    folder = (info.context or {}).get("folder", Path()) / wanted
    beer_files(folder)
    return folder


class Evaluation(Keys):
    lowercase: bool | None = None
    """Whether scores ignore case. By default they do if `corpus.case` is `lowercase`."""
    tokenize: Annotated[Tokenize, AfterValidator(require_tokenizer)] | None = None
    """How BLEU, NIST and METEOR cut the text: one of sacrebleu's ways, or `words` for ours. By
    default `zh` for Chinese, `char` for other scripts without spaces, and else `13a`."""
    meteor_synonyms: bool = False
    """Whether METEOR matches synonyms, which needs nltk's WordNet."""
    beer: Annotated[bool | Path, AfterValidator(_with_beer)] = False
    """Whether to score BEER too, with weights from its repository; or a folder that has them."""
    holm: bool = False
    """Whether significance marks are Holm-corrected."""
    resamples: Annotated[int, Field(ge=100, le=1_000_000)] = 10_000
    """Of the significance tests."""
    seed: Seed = 1
    """Of the significance tests."""
    learning_curve: bool | None = None
    """Whether the report says if more pairs would help, from quick systems on a quarter and a half
    of them. By default it does for a system that has tried settings."""
    patterns: Annotated[list[_Pattern], ONE_OR_MORE] = []
    """Source tag sequences, such as `NOUN ADJ`. The report says how often each comes out in
    order."""


class Config(Stages):
    name: Annotated[Name, AfterValidator(require_free)]
    """Of the folder under `results/`. By default, the config file's name."""
    languages: Languages
    """The language pair."""
    corpus: Corpus
    """The text."""
    systems: dict[str, System]
    """The systems to build, by name. By default, Hiero without and with orientation."""
    baseline: Names | None = None
    """The system or systems that others are compared with. By default, the first."""
    runs: Runs = 1
    """How often each system is tuned."""
    evaluation: Evaluation = Evaluation()
    """Scores and significance."""

    _text: str = PrivateAttr("")
    _points: dict[str, Point] = PrivateAttr({})

    @property
    def text(self) -> str:
        return self._text

    def point(self, name: str) -> Point:
        return self._points.get(name, Point(name, {}))

    def system(self, name: str) -> System:
        """A system, with the top-level sections filled in wherever it is silent."""
        own = self.systems[name]
        filled = {s: getattr(self, s).overlaid(getattr(own, s)) for s in sections()}
        if own.lm.model_fields_set & {"order", "text"}:
            filled["lm"] = filled["lm"].model_copy(update={"arpa": None})
        return own.model_copy(update=filled | {"runs": own.runs or self.runs})

    def tokenizer_of(self, side: str) -> dict[str, Any]:
        """The name of a side's tokeniser, and its settings."""
        corpus, (source, target) = self.corpus, dict(self.languages).values()
        if corpus.tokenized:
            return {"name": "spaces"}
        has_tags = corpus.train and getattr(corpus.train.tags, side)
        has_lm = side == "target" and any(self.system(name).lm.arpa for name in self.systems)
        auto = "moses" if has_tags or has_lm else "reversible"
        is_simplified = side == "source" and is_chinese(source) and not is_chinese(target)
        return {
            "name": auto if corpus.tokenizer == "auto" else corpus.tokenizer,
            "simplifies": corpus.simplify_chinese and is_simplified,
            "han": han_segmenter(getattr(self.languages, side)),
        }

    def methods(self, name: str) -> dict[str, Method]:
        """Those that a system has, with their keys."""
        return methods_of(self.system(name))

    def without(self, names: Container[str]) -> "Config":
        """Less some systems. One that loses its baselines is compared with the first."""
        kept = {name: own for name, own in self.systems.items() if name not in names}
        known = {*kept, *(self.point(name).origin for name in kept)}

        def baseline(section: Config | System) -> dict[str, list[str]]:
            return {"baseline": [name for name in section.baseline or [] if name in known]}

        systems = {name: own.model_copy(update=baseline(own)) for name, own in kept.items()}
        return self.model_copy(update={"systems": systems, **baseline(self)})

    def with_keys(self, name: str, keys: Mapping[str, Any]) -> "Config":
        """With more keys under one system. Raises a ConflictError if they do not fit the rest."""
        own = self.systems[name]
        new = system_class().model_validate({"model": own.model, **keys})
        changes = {key: getattr(new, key) for key in keys}
        changes |= {k: getattr(own, k).overlaid(changes[k]) for k in keys if k in sections()}
        config = self.model_copy(
            update={"systems": self.systems | {name: own.model_copy(update=changes)}}
        )
        for method in config.methods(name).values():
            method._check(config, name)
        config._check_alignment(name)
        config._check_other_pairs(name)
        return config

    def sets_key(self, name: str, key: str, inner: str = "") -> bool:
        """Whether the user, or a preset, has given a system this key."""
        own = self.systems[name]
        if key not in sections():
            return key in own.model_fields_set
        given = getattr(own, key).model_fields_set | getattr(self, key).model_fields_set
        return inner in given if inner else bool(given)

    def baselines(self, name: str) -> list[str]:
        """Of a baseline that is a sweep, the point that shares most values with this system."""
        own, wanted = self.point(name).values.items(), self.systems[name].baseline or self.baseline

        def nearest(baseline: str) -> str:
            points = [n for n in self.systems if baseline in (n, self.point(n).origin)]
            return max(points, key=lambda n: len(own & self.point(n).values.items()))

        found = list(map(nearest, wanted or [self.point(next(iter(self.systems))).origin]))
        # A baseline is compared only with those before it, so that no pair is tested twice.
        return found[: found.index(name)] if name in found else found

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        assert info.context is not None
        self._text, self._points = info.context.get("text", ""), info.context.get("points", {})
        require_distinct(self.systems, "systems")
        self._check_baselines(self.baseline)
        if download := self.corpus.download:
            for side, language in self.languages:
                if language not in download.languages:
                    remedy = suggest(language, download.languages)
                    cause = f"the download has no column for '{language}'"
                    raise ConflictError(cause, remedy, "languages", side)
        for name, own in self.systems.items():
            self._check_baselines(own.baseline, "systems", name)
            self._check_system(name)
        return self

    def _check_system(self, name: str) -> None:
        self._check_methods(name)
        self._check_sets(name)
        self._check_alignment(name)
        self._check_tools(name)
        self._check_other_pairs(name)

    def _check_other_pairs(self, name: str) -> None:
        """Some keys describe the training pairs as they are, or the sets."""
        system, train, methods = self.system(name), self.corpus.train, self.methods(name)
        given = train.annotations if train else []
        fixed = ["`alignment.kept_pairs`"] * bool(system.alignment.kept_pairs)
        fixed += ["an oracle"] * any(method._sees_references for method in methods.values())
        if system.alignment.kept_pairs and system.doubtful_pairs == "drop":
            cause, remedy = "cannot be `drop` beside `alignment.kept_pairs`", "Choose `list`."
            raise ConflictError(cause, remedy, "systems", name, "doubtful_pairs")
        for key in [*fixed, *(f"`corpus.train.{key}`" for key in given)]:
            cause, remedy = f"cannot stand beside {key}", "Take one of them out."
            if system.train_on_dev:
                raise ConflictError(cause, remedy, "systems", name, "train_on_dev")
            if system.tuning.folds and key != "`corpus.train.alignment`":
                raise ConflictError(cause, remedy, *self._where(name, "tuning"), "folds")

    def _where(self, name: str, section: str) -> tuple[str, ...]:
        is_own = getattr(self.systems[name], section).model_fields_set
        return ("systems", name, section) if is_own else (section,)

    def _check_baselines(self, baselines: list[str] | None, *where: str) -> None:
        known = dict.fromkeys([*(self.point(name).origin for name in self.systems), *self.systems])
        for baseline in baselines or []:
            if baseline not in known:
                cause = f"'{baseline}' is not a system"
                raise ConflictError(cause, suggest(baseline, known), *where, "baseline")

    def _check_methods(self, name: str) -> None:
        try:
            require_effect(self.systems[name], self.system(name))
            for method in self.methods(name).values():
                method._check(self, name)
        except ConflictError as error:
            is_section = error.keys and error.keys[0] in sections()
            place = self._where(name, error.keys[0])[:-1] if is_section else ("systems", name)
            raise ConflictError(error.cause, error.remedy, *place, *error.keys) from None

    def _check_sets(self, name: str) -> None:
        download = self.corpus.download
        sets = [*self.corpus.test, *(download.test_sets if download else ()), DEV]
        for named in self.systems[name].published.keys() - sets:
            cause = f"'{named}' is not a set"
            raise ConflictError(cause, suggest(named, sets), "systems", name, "published")

    def _check_alignment(self, name: str) -> None:
        system, train = self.system(name), self.corpus.train
        preordering = self.methods(name).get(system.preorder)
        realigns = isinstance(preordering, Preordering) and preordering._links() == "realign"
        if train and train.alignment and system.alignment.model_fields_set and not realigns:
            cause = "cannot apply to the links in corpus.train.alignment"
            raise ConflictError(cause, "Drop one of them.", *self._where(name, "alignment"))
        if system.alignment.aligner == "ibm4" and self.corpus.max_length > _IBM4_MAX_LENGTH:
            remedy = f"Lower it to {_IBM4_MAX_LENGTH}."
            raise ConflictError("is too long for IBM-4", remedy, "corpus", "max_length")

    def _check_tools(self, name: str) -> None:
        for section, choose in ("tagger", choose_tagger), ("parser", choose_parser):
            for side, language in self.languages:
                try:
                    choose(getattr(getattr(self.system(name), section), side), language)
                except InputError as error:
                    where = self._where(name, section)
                    raise ConflictError(error.cause, error.remedy, *where, side) from None


@cache
def config_class() -> type[Config]:
    """With the keys of the installed methods."""
    about, default = Config.model_fields["systems"].description, presets().DEFAULT_SYSTEMS
    systems = Field(default, min_length=1, validate_default=True, description=about)
    annotation: Any = dict[Name, system_class()]  # type: ignore[misc]
    return with_keys(
        Config, sections() | {"systems": FieldInfo.from_annotated_attribute(annotation, systems)}
    )
