"""The features of Moses that we support, and how Moses counts them."""

from collections.abc import Callable

import numpy as np

from reordermt._core.arrays import Array
from reordermt._moses.ini import IniFeature, MosesIni
from reordermt._tables.features import Feature, RuleFeature
from reordermt._tables.rules import Kind, Rules

CUBE_PRUNING, CHART_SEARCH = 1, 3
TABLE, LM, UNKNOWN = "PhraseDictionaryMemory", "KENLM", "UnknownWordPenalty"
ORIENTATION, REORDERING, DISTORTION = "PhraseOrientationFeature", "LexicalReordering", "Distortion"
UNKNOWN_COST = -100

# Moses starts with a rule for <s> and glues the first block to it. Our initial rule is both.
PENALTIES: dict[str, Callable[[Rules], Array]] = {
    "WordPenalty": lambda rules: -1.0 * rules.records["target_length"] + rules.records["gaps"],
    "PhrasePenalty": lambda rules: 1 + (rules.kind == Kind.INITIAL),
    UNKNOWN: lambda rules: UNKNOWN_COST * (rules.kind == Kind.PASS_THROUGH),
}
GLUE_RULES = {
    ("<s> [X]", "<s> [S]"): (Kind.INITIAL,),
    ("[X][S] [X][X] [X]", "[X][S] [X][X] [S]"): (Kind.INITIAL, Kind.GLUE),
    ("[X][S] </s> [X]", "[X][S] </s> [S]"): (Kind.FINAL,),
}

# The arguments of each feature that we honour, with the values that we support, if not all.
_Arguments = dict[str, dict[str, tuple[str, ...]]]
_FACTOR_0: dict[str, tuple[str, ...]] = {"input-factor": ("0",), "output-factor": ("0",)}
_COMMON: _Arguments = {
    **{kind: {} for kind in PENALTIES},
    TABLE: dict.fromkeys(["path", "num-features", "table-limit"], ()) | _FACTOR_0,
    LM: dict.fromkeys(["path", "order", "lazyken", "load"], ()) | {"factor": ("0",)},
}
_CHART: _Arguments = {ORIENTATION: {"glue-label": ("S",), "distinguish-states": ()}}
_TYPES = tuple(
    f"{model}msd-bidirectional-fe{scores}"
    for model in ("", "wbe-", "phrase-", "hier-")
    for scores in ("", "-allff")
)
_STACK: _Arguments = {
    DISTORTION: {},
    REORDERING: {"path": (), "num-features": ("6",), "type": _TYPES} | _FACTOR_0,
}
_SECTIONS = {
    *("feature", "weight", "input-factors", "mapping", "non-terminals", "inputtype", "threads"),
    *("search-algorithm", "max-chart-span", "cube-pruning-pop-limit", "stack", "verbose", "v"),
    *("distortion-limit", "beam-threshold"),
}


def is_hierarchical(ini: MosesIni) -> bool:
    return ini.numbers("search-algorithm") == [CHART_SEARCH]


def refuse_unsupported(ini: MosesIni) -> None:
    for section, line in ini.section_lines.items():
        if section not in _SECTIONS:
            ini.refuse(f"[{section}] is not supported", "Take it out.", line)
    for section, allowed in (
        ("input-factors", [0]),
        ("search-algorithm", [0, CUBE_PRUNING, CHART_SEARCH]),
    ):
        if not set(ini.numbers(section)) <= set(allowed):
            remedy = f"Choose from: {', '.join(map(str, allowed))}."
            ini.refuse(f"this [{section}] is not supported", remedy, ini.section_lines[section])
    supported = _COMMON | (_CHART if is_hierarchical(ini) else _STACK)
    for feature in ini.features:
        if feature.kind not in supported:
            remedy = f"Supported in this search are: {', '.join(supported)}."
            ini.refuse(f"the feature {feature.kind} is not supported", remedy, feature.line)
        arguments = supported[feature.kind] | {"tuneable": ()}
        for key, value in feature.arguments.items():
            if key not in arguments or value not in (arguments[key] or [value]):
                cause = f"{key}={value} is not supported for {feature.kind}"
                choices = ", ".join(arguments.get(key, ()))
                ini.refuse(
                    cause, f"Choose from: {choices}." if choices else "Take it out.", feature.line
                )


def feature_of(ini: MosesIni, entry: IniFeature, values: int) -> Feature:
    """A feature whose initial weights are the file's."""
    return Feature(entry.name, ini.weights(entry, values), listed=entry.kind != UNKNOWN)


def table_features(ini: MosesIni, table: IniFeature) -> list[RuleFeature]:
    """The penalties, and the scores of a table."""
    penalties = [
        RuleFeature(feature_of(ini, entry, 1), PENALTIES[entry.kind])
        for entry in ini.features
        if entry.kind in PENALTIES
    ]
    scores = feature_of(ini, table, ini.count(table, "num-features"))
    return [*penalties, RuleFeature(scores, lambda rules: np.asarray(rules.scores))]
