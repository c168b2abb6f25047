"""A hierarchical Moses model as one of our decoders, with Moses's conventions for its features."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from reordermt._core.arrays import Array
from reordermt._corpus.processing import Processor, TextProcessor
from reordermt._decoding.chart.decoder import ChartDecoder, ChartModel
from reordermt._decoding.decoder import MAX_WORDS, Beam, Decoder
from reordermt._lm.arpa import read_arpa
from reordermt._lm.table import LanguageModel
from reordermt._models.features import Feature, RuleFeature, initial_weights
from reordermt._models.moses_rules import read_rule_table, table_lines
from reordermt._models.orientation import DIRECTIONS, ORIENTATIONS
from reordermt._models.rules import Kind, Rules
from reordermt._system.moses_ini import IniFeature, MosesIni
from reordermt._system.moses_text import MosesText
from reordermt._system.translator import Translator

_CHART_SEARCH = 3
_TABLE, _LM, _ORIENTATION = "PhraseDictionaryMemory", "KENLM", "PhraseOrientationFeature"
_UNKNOWN = "UnknownWordPenalty"

# Moses starts with a rule for <s> and glues the first block to it. Our initial rule is both.
_PENALTIES: dict[str, Callable[[Rules], Array]] = {
    "WordPenalty": lambda rules: -1.0 * rules.records["target_length"] + rules.records["gaps"],
    "PhrasePenalty": lambda rules: 1 + (rules.kind == Kind.INITIAL),
    _UNKNOWN: lambda rules: -100 * (rules.kind == Kind.PASS_THROUGH),
}
_GLUE_RULES = {
    ("<s> [X]", "<s> [S]"): (Kind.INITIAL,),
    ("[X][S] [X][X] [X]", "[X][S] [X][X] [S]"): (Kind.INITIAL, Kind.GLUE),
    ("[X][S] </s> [X]", "[X][S] </s> [S]"): (Kind.FINAL,),
}
# The arguments of each feature that we honour, with the only value that we support, if just one.
_ARGUMENTS: dict[str, dict[str, str | None]] = {
    **{kind: {} for kind in _PENALTIES},
    _TABLE: dict.fromkeys(["path", "num-features", "table-limit"])
    | {"input-factor": "0", "output-factor": "0"},
    _LM: dict.fromkeys(["path", "order", "lazyken", "load"]) | {"factor": "0"},
    _ORIENTATION: {"glue-label": "S", "distinguish-states": None},
}
_SECTIONS = {
    *("feature", "weight", "input-factors", "mapping", "non-terminals", "inputtype", "threads"),
    *("search-algorithm", "max-chart-span", "cube-pruning-pop-limit", "stack", "verbose", "v"),
}


def load_moses(path: Path, languages: tuple[str, str] | None = None) -> Translator:
    """A moses.ini does not say how its text was prepared: without `languages`, input is tokens."""
    decoder, beam = _load_decoder(MosesIni(path))
    source: Processor = TextProcessor("", tokenized=True)
    target = source
    if languages:
        source, target = (MosesText(language, decoder.source_vocabulary) for language in languages)
    return Translator(decoder, initial_weights(decoder.features), beam, source, target)


def _load_decoder(ini: MosesIni) -> tuple[Decoder, Beam]:
    """The decoder's initial weights are the file's."""
    _refuse_unsupported(ini)
    table, glue = _exactly(ini, _TABLE, 2, "a rule table and then a glue grammar")
    (lm,) = _exactly(ini, _LM, 1, "one language model")
    max_span, glue_span = [*ini.numbers("max-chart-span"), 10, 1000][:2]
    if max_span == 0 or (len(ini.numbers("max-chart-span")) > 1 and glue_span < MAX_WORDS):
        remedy = "Give the rule table's span, and 1000 for the glue grammar."
        ini.refuse("these spans are not supported", remedy, ini.section_lines["max-chart-span"])

    def feature(entry: IniFeature, values: int) -> Feature:
        return Feature(entry.name, ini.weights(entry, values), listed=entry.kind != _UNKNOWN)

    scores, glue_scores = ini.count(table, "num-features"), _glue_scores(ini, glue)
    rule_features = [
        *(
            RuleFeature(feature(f, 1), _PENALTIES[f.kind])
            for f in ini.features
            if f.kind in _PENALTIES
        ),
        RuleFeature(feature(table, scores), lambda rules: rules.scores),
        RuleFeature(feature(glue, glue_scores.shape[1]), lambda rules: glue_scores[rules.kind]),
    ]
    orientation = None
    if any(entry.kind == _ORIENTATION for entry in ini.features):
        (entry,) = _exactly(ini, _ORIENTATION, 1, "at most one")
        orientation = feature(entry, DIRECTIONS * ORIENTATIONS)
    lm_feature, ngrams = feature(lm, 1), read_arpa(ini.file(lm))
    grammar = read_rule_table(ini.file(table), scores, orientation is not None)
    model = ChartModel(
        grammar, LanguageModel.of(ngrams), max_span, rule_features, lm_feature, orientation
    )
    pop_limit = [*ini.numbers("cube-pruning-pop-limit"), 1000][0]
    return ChartDecoder(model), Beam(pop_limit, ini.count(table, "table-limit", "20"))


def _refuse_unsupported(ini: MosesIni) -> None:
    if ini.numbers("search-algorithm") != [_CHART_SEARCH]:
        ini.refuse(
            "is not a hierarchical model",
            f"Give a moses.ini with [search-algorithm] {_CHART_SEARCH}, or a system's folder.",
            ini.section_lines.get("search-algorithm"),
        )
    for section, line in ini.section_lines.items():
        if section not in _SECTIONS:
            ini.refuse(f"[{section}] is not supported", "Take it out.", line)
    if ini.numbers("input-factors") not in ([], [0]):
        ini.refuse("factors are not supported", "Use factor 0.", ini.section_lines["input-factors"])
    for feature in ini.features:
        if feature.kind not in _ARGUMENTS:
            remedy = f"Supported are: {', '.join(_ARGUMENTS)}."
            ini.refuse(f"the feature {feature.kind} is not supported", remedy, feature.line)
        allowed = _ARGUMENTS[feature.kind] | {"tuneable": None}
        for key, value in feature.arguments.items():
            if key not in allowed or allowed[key] not in (None, value):
                cause = f"{key}={value} is not supported for {feature.kind}"
                ini.refuse(cause, "Take it out.", feature.line)


def _exactly(ini: MosesIni, kind: str, number: int, wanted: str) -> list[IniFeature]:
    found = [feature for feature in ini.features if feature.kind == kind]
    if len(found) != number:
        ini.refuse(f"has {len(found)} {kind} features", f"List {wanted} under [feature].")
    return found


def _glue_scores(ini: MosesIni, glue: IniFeature) -> Array:
    """The glue grammar's scores for each Kind of rule."""
    scores = np.zeros((len(Kind), ini.count(glue, "num-features")))
    lines = list(table_lines(ini.file(glue), scores.shape[1]))
    if sorted((line.source, line.target) for line in lines) != sorted(_GLUE_RULES):
        remedy = "Use the three rules that Moses's train-model.perl -glue-grammar writes."
        ini.refuse("the glue grammar is not the standard one", remedy, glue.line)
    for line in lines:
        scores[list(_GLUE_RULES[line.source, line.target])] += line.scores
    return scores
