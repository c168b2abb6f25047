"""Sections that stand at the top for all systems, and under a system for it alone."""

from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    NonNegativeInt,
    PositiveInt,
    ValidationInfo,
    model_validator,
)
from pydantic.fields import FieldInfo

from reordermt._config.methods import installed, keys_of_methods
from reordermt._plugin.keys import (
    Classes,
    ConflictError,
    File,
    Files,
    Keys,
    Length,
    Limit,
    Seed,
    existing_file,
    is_section,
)


def _with_full_path(tool: str, info: ValidationInfo) -> str:
    kind, _, path = tool.partition(":")
    if kind == "udpipe" and path:
        return f"udpipe:{existing_file(Path(path.strip()), info)}"
    assert info.context is not None
    folder = info.context["folder"] / path.strip()
    return f"spacy:{folder}" if kind == "spacy" and path and folder.is_dir() else tool


_Tool = Annotated[str, AfterValidator(_with_full_path)]


class _Tools(Keys):
    @model_validator(mode="before")
    @classmethod
    def _one_for_both_sides(cls, value: Any) -> Any:
        return {"source": value, "target": value} if isinstance(value, str) else value


class Tagger(_Tools):
    source: _Tool = "auto"
    """`auto`, `builtin`, `classes`, `spacy:NAME` or `udpipe:PATH`. `auto` takes your own tags, else
    a built-in tagger, else classes."""
    target: _Tool = "auto"
    """Likewise."""
    classes: Classes = 50
    """How many word classes are induced."""


class Parser(_Tools):
    source: _Tool = "auto"
    """`auto`, `builtin`, `shallow`, `spacy:NAME` or `udpipe:PATH`. `auto` takes your own trees,
    else a built-in parser, else shallow trees."""
    target: _Tool = "auto"
    """Likewise."""


class Alignment(Keys):
    aligner: Literal["eflomal", "ibm4", "fast_align", "builtin", "agreement"] = "eflomal"
    """Thot's version of one of the first three, our own sampler, or our two hidden Markov models
    that agree. Where Thot is not installed, `builtin` stands in for its own, with a warning."""
    symmetrization: Literal[
        "intersect", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"
    ] = "grow-diag-final-and"
    """How the two directions are merged."""
    stem: Annotated[int, Field(ge=0, le=100)] = 0
    """The aligner sees only so many letters of each word, without accents or capitals; 0 for all.
    Rules keep whole words."""
    samplers: Length = 3
    """How many samplers eflomal or `builtin` averages."""
    seed: Seed = 1
    """Of eflomal or `builtin`."""
    part_pairs: PositiveInt = 500_000
    """A larger corpus is dealt into equal parts of at most about so many pairs, which are aligned
    on their own. This bounds the aligner's memory, and changes the links."""
    kept_pairs: PositiveInt | None = None
    """Keep the links of so many first pairs, as a run on them alone found them, and align the
    pairs after them with a model of those links. The results are marked."""


class Lm(Keys):
    order: Length = 4
    """Of the Kneser-Ney model of target words."""
    text: Files = []
    """More target text to estimate it from."""
    arpa: File | None = None
    """A finished model to use instead: an ARPA file, or a KenLM binary."""

    @model_validator(mode="after")
    def _estimated_or_given(self) -> Self:
        if self.arpa and self.model_fields_set & {"order", "text"}:
            cause = "is a finished model, so `order` and `text` cannot apply"
            raise ConflictError(cause, "Take them out.", "arpa")
        return self


class Search(Keys):
    algorithm: Literal["lookahead", "refining", "cube-pruning"] = "lookahead"
    """How search chooses what to score. `cube-pruning` is the papers' own, and errs most."""
    pop_limit: Limit | None = None
    """The most hypotheses for each chart cell or stack; 0 for all. By default 50 and 75, and four
    times that without `lookahead`."""
    table_limit: Limit = 20
    """Translations of each source side; 0 for all."""


class Tuning(Keys):
    optimizer: Literal["mira", "mert", "simplex"] = "mira"
    """Batch k-best MIRA, minimum error rate training, or Nelder and Mead's method."""
    objective: Literal["bleu", "nist-bleu", "chrf"] = "bleu"
    """`nist-bleu` is 4 NIST + 100 BLEU. `chrf` counts characters, and suits long words."""
    iterations: NonNegativeInt = 5
    """The most rounds of decoding and optimising."""
    nbest: Annotated[int, Field(ge=1, le=10_000)] = 100
    """Translations of each sentence in each round. Up to half are found under other weights."""
    pop_limit: Limit | None = None
    """While tuning; 0 for all. By default 12, and 100 without `lookahead`."""
    folds: Annotated[int, Field(ge=0, le=20)] = 0
    """For a small dev set: tune so many times, each with another part of the training pairs held
    out and added to it, and average the weights."""
    seed: Seed = 1
    """Of the first run. Further runs count on from it."""
    mert_restarts: NonNegativeInt = 3
    """Random starting points."""
    mert_directions: NonNegativeInt = 5
    """Random directions, beside the axes."""
    mira_epochs: PositiveInt = 30
    """Passes over the lists in each round."""
    mira_c: Annotated[float, Field(gt=0)] = 0.01
    """The longest step, if references have 15 words. Twice that length makes it a quarter."""
    simplex_restarts: NonNegativeInt = 3
    """Further simplexes in each round."""


class Stages(Keys):
    tagger: Tagger = Tagger()
    """Where tags come from. One value serves both sides."""
    parser: Parser = Parser()
    """Where trees come from. One value serves both sides."""
    alignment: Alignment = Alignment()
    """Word alignment."""
    lm: Lm = Lm()
    """The language model."""
    search: Search = Search()
    """Limits of the search."""
    tuning: Tuning = Tuning()
    """Fitting the weights."""


@cache
def sections() -> dict[str, FieldInfo]:
    """Ours and those of the methods, which may add keys to ours."""
    own = {
        k: f for k, f in keys_of_methods().items() if is_section(f) and k not in Stages.model_fields
    }
    for name, field in Stages.model_fields.items():
        fields = (method.model_fields.get(name) for method in installed().methods.values())
        if more := dict.fromkeys(each.annotation for each in fields if each):
            bases: Any = (*reversed(more), field.annotation)
            merged = type(name.title(), bases, {"__module__": __name__})
            field = FieldInfo(annotation=merged, default=merged(), description=field.description)
        own[name] = field
    return own
