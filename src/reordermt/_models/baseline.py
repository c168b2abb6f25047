"""The stateless features of Huck et al.'s (2013) baseline, section 7.1."""

import numpy as np

from reordermt._core.arrays import Array
from reordermt._models.features import rule_feature
from reordermt._models.rules import Kind, Rules

_COUNT_THRESHOLDS = (2, 3, 4)


@rule_feature(0.2, 0.2, 0.2, 0.2)
def translation(rules: Rules) -> Array:
    """p(f|e), its lexical weight, p(e|f) and its lexical weight."""
    return rules.scores


@rule_feature(1.0)
def word_penalty(rules: Rules) -> Array:
    return rules.target_words


@rule_feature(0.0)
def phrase_penalty(rules: Rules) -> Array:
    return ~rules.place_sentence


@rule_feature(0.0)
def hierarchical(rules: Rules) -> Array:
    return (rules.kind == Kind.EXTRACTED) & (rules.records["gaps"] > 0)


@rule_feature(0.0)
def glue(rules: Rules) -> Array:
    return rules.kind == Kind.GLUE


@rule_feature(0.0)
def gap_at_edge(rules: Rules) -> Array:
    return (rules.kind == Kind.EXTRACTED) & rules.records["gap_at_edge"]


@rule_feature(0.0, 0.0, 0.0)
def count_at_least(rules: Rules) -> Array:
    return rules.records["occurrences"][:, None] >= _COUNT_THRESHOLDS


@rule_feature(0.0, 0.0)
def length_ratios(rules: Rules) -> Array:
    """Source words over target words, and the inverse. Both are 0 if a side has no words."""
    lengths = np.column_stack([rules.source_words, rules.target_words]).astype(np.float32)
    return lengths / np.where(lengths > 0, lengths, np.inf)[:, ::-1]


@rule_feature(-10.0)
def unknown_word(rules: Rules) -> Array:
    return rules.kind == Kind.PASS_THROUGH


BASELINE = (
    translation,
    word_penalty,
    phrase_penalty,
    hierarchical,
    glue,
    gap_at_edge,
    count_at_least,
    length_ratios,
    unknown_word,
)
