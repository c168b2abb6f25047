"""Sections that stand at the top for all systems, and under a system for it alone."""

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

from reordermt._config.fields import (
    DISTINCT,
    ONE_OR_MORE,
    ConflictError,
    File,
    Files,
    Length,
    Limit,
    Section,
    Seed,
    existing_file,
)
from reordermt._core.errors import InputError

_Smoothing = Literal["none", "good-turing", "kneser-ney"]
_Counts = Literal["occurrences", "pairs"]
_Classes = Annotated[int, Field(ge=2, le=2000)]
PhraseLength = Annotated[int, Field(ge=1, le=30)]


def _with_full_path(tool: str, info: ValidationInfo) -> str:
    kind, _, path = tool.partition(":")
    if kind == "udpipe" and path:
        return f"udpipe:{existing_file(Path(path.strip()), info)}"
    assert info.context is not None
    folder = info.context["folder"] / path.strip()
    return f"spacy:{folder}" if kind == "spacy" and path and folder.is_dir() else tool


_Tool = Annotated[str, AfterValidator(_with_full_path)]


class _Tools(Section):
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
    classes: _Classes = 50
    """How many word classes are induced."""


class Parser(_Tools):
    source: _Tool = "auto"
    """`auto`, `builtin`, `shallow`, `spacy:NAME` or `udpipe:PATH`. `auto` takes your own trees,
    else a built-in parser, else shallow trees."""
    target: _Tool = "auto"
    """Likewise."""


class Alignment(Section):
    aligner: Literal["eflomal", "ibm4", "fast_align"] = "eflomal"
    """Thot's version of one of these."""
    symmetrization: Literal[
        "intersect", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"
    ] = "grow-diag-final-and"
    """How the two directions are merged."""
    samplers: Length = 3
    """How many samplers eflomal averages."""
    seed: Seed = 1
    """Of eflomal."""
    kept_pairs: PositiveInt | None = None
    """Keep the links of so many first lines, as a run on them alone found them, and align the
    lines after them with a model of those links. The results are marked."""


class Lm(Section):
    order: Length = 4
    """Of the Kneser-Ney model of target words."""
    text: Files = []
    """More target text to estimate it from."""
    arpa: File | None = None
    """A finished model to use instead."""

    @model_validator(mode="after")
    def _estimated_or_given(self) -> Self:
        if self.arpa and self.model_fields_set & {"order", "text"}:
            cause = "is a finished model, so `order` and `text` cannot apply"
            raise ConflictError(cause, "Take them out.", "arpa")
        return self


class TagLm(Section):
    order: Annotated[int, Field(ge=0, le=100)] | None = None
    """Of the model of target tags; 0 for none. By default 3 with joint factors, and 4 for
    `ngram`."""
    smoothing: Literal["kneser-ney", "good-turing"] | None = None
    """By default Good-Turing for `ngram`, and else Kneser-Ney."""


class ClassLm(Section):
    classes: Annotated[list[_Classes], ONE_OR_MORE, DISTINCT] = []
    """For each number, a model over so many induced classes of target words."""
    order: Length = 6
    """Of those models."""


class Grammar(Section):
    max_span: Length = 10
    """The most words, on either side, of a block that rules with gaps are cut from."""
    max_lexical_source: Length = 10
    """The most source words of a rule without gaps."""
    max_lexical_target: Length = 10
    """And target words."""
    max_source_symbols: Length = 5
    """The most source words and gaps of a rule with gaps."""
    max_target_symbols: Length = 10
    """And target words and gaps."""
    max_gaps: Annotated[int, Field(ge=0, le=2)] = 2
    """In a rule."""
    min_gap_words: Length = 1
    """The fewest source words that a gap replaces."""
    tight_phrases: bool = False
    """Whether rules come only from blocks with aligned words at their edges."""
    tight_gaps: bool = True
    """Whether only such blocks become gaps."""
    smoothing: _Smoothing = "none"
    """Of the counts behind p(f|e) and p(e|f)."""
    counts: _Counts = "occurrences"
    """What counts as evidence for a rule in pruning, smoothing, orientation and the count
    features: each occurrence, as in Moses, or each sentence pair."""


class Phrases(Section):
    max_length: PhraseLength = 7
    """The most words on either side."""
    smoothing: _Smoothing = "none"
    """Of the counts behind p(f|e) and p(e|f)."""
    counts: _Counts = "occurrences"
    """What counts as evidence for a phrase in pruning, smoothing and lexicalised reordering."""


class Pruning(Section):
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

    @property
    def filters(self) -> bool:
        return self.filter or bool(self.filter_text)


def _not_one(folds: int) -> int:
    if folds == 1:
        raise InputError("one fold leaves nothing to learn from", "Choose 0, or 2 or more.")
    return folds


class BilingualLm(Section):
    order: Annotated[int, Field(ge=0, le=100)] = 0
    """Of a model of target words with the source words that they are linked to; 0 for none."""


class Sbr(Section):
    links: Literal["realign", "carry"] | None = None
    """What becomes of the links after reordering. By default your own are carried over, and others
    are learnt again."""
    selection: Literal["crossings", "frequency"] = "crossings"
    """Apply what a classifier expects to remove crossing links, or the paper's likeliest rules."""
    folds: Annotated[int, Field(ge=0, le=10), AfterValidator(_not_one)] = 3
    """Reorder each of so many parts of the training text by rules from the others; 0 for by all."""
    open_phrases: bool = True
    """`crossings`: whether a rule may move a part of a phrase out of it."""
    min_gain: Annotated[float, Field(ge=0)] = 0.2
    """`crossings`: how many crossings a rule must be expected to remove."""
    target_filter: bool = False
    """`frequency`: whether a rule must also be a reordering of the target's tree."""
    secondary_rules: bool = False
    """`frequency`: add rules over deeper nodes. They need `target_filter`."""
    min_general_count: PositiveInt = 3
    """`frequency`: general rules that are seen less often are pruned (`k`)."""
    counts: _Counts = "occurrences"
    """`frequency`: what `min_general_count` counts."""
    max_expanded_elements: Annotated[int, Field(ge=0, le=8)] = 4
    """`frequency`: longer rules have no partly lexicalised forms, and none for unary chains."""


class Search(Section):
    pop_limit: Limit | None = None
    """Hypotheses for each chart cell (default 200) or stack (default 300); 0 for all."""
    table_limit: Limit = 20
    """Translations of each source side; 0 for all."""
    max_span: Annotated[int, Field(ge=1, le=200)] = 10
    """`hiero`: the most source words under a rule."""
    distortion_limit: Annotated[int, Field(ge=0, le=62)] | None = None
    """The longest jump (`m`); 0 is monotone. By default 6 for `phrase`, and 5 for `ngram`."""
    max_jumps: Limit | None = None
    """The most jumps in a sentence (`j`); 0 for any number. By default 0, and 5 for `ngram`."""
    template_pop_limit: Limit = 200
    """Steps of the intra-phrase decoder for each span; 0 for all."""


class Tuning(Section):
    optimizer: Literal["mira", "mert", "simplex"] = "mira"
    """Batch k-best MIRA, minimum error rate training, or Nelder and Mead's method."""
    objective: Literal["bleu", "nist-bleu"] = "bleu"
    """`nist-bleu` is 4 NIST + 100 BLEU."""
    iterations: NonNegativeInt = 5
    """The most rounds of decoding and optimising."""
    nbest: Annotated[int, Field(ge=1, le=10_000)] = 100
    """Translations of each sentence in each round. Up to half are found under other weights."""
    pop_limit: Limit = 100
    """While tuning; 0 for all."""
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


class Stages(Section):
    tagger: Tagger = Tagger()
    """Where tags come from. One value serves both sides."""
    parser: Parser = Parser()
    """Where trees come from. One value serves both sides."""
    alignment: Alignment = Alignment()
    """Word alignment."""
    lm: Lm = Lm()
    """The language model."""
    tag_lm: TagLm = TagLm()
    """The tag model of `phrase` and `ngram` systems."""
    class_lm: ClassLm = ClassLm()
    """Models of target word classes."""
    bilingual_lm: BilingualLm = BilingualLm()
    """The bilingual n-gram model of `hiero` and `phrase` systems."""
    grammar: Grammar = Grammar()
    """Rule extraction for `hiero`."""
    phrases: Phrases = Phrases()
    """Phrase extraction for `phrase`."""
    pruning: Pruning = Pruning()
    """Smaller tables for `hiero` and `phrase`."""
    sbr: Sbr = Sbr()
    """Syntax-based reordering, for systems with `preorder: sbr`."""
    search: Search = Search()
    """Limits of the search."""
    tuning: Tuning = Tuning()
    """Fitting the weights."""
