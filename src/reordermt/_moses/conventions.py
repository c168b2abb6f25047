"""The features of Moses that we support, and how Moses counts them."""

from collections.abc import Callable

import numpy as np

from reordermt._core.arrays import Array
from reordermt._moses.ini import IniFeature, MosesIni
from reordermt._tables.features import Feature, RuleFeature
from reordermt._tables.rules import Kind, Rules

SEARCHES = STACK_SEARCH, CUBE_PRUNING, CHART_SEARCH = 0, 1, 3
TABLE, LM, UNKNOWN = "PhraseDictionaryMemory", "KENLM", "UnknownWordPenalty"
ORIENTATION, REORDERING, DISTORTION = "PhraseOrientationFeature", "LexicalReordering", "Distortion"
LMS = (LM, "SRILM", "IRSTLM")  # we go by the file's content, whichever of them is named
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


def is_hierarchical(ini: MosesIni) -> bool:
    return [item.text for item in ini.items("search-algorithm")] == [str(CHART_SEARCH)]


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
