"""The baseline features of Huck et al. (2013), and of Wenniger and Sima'an (2016)."""

import numpy as np

from reordermt._core.arrays import Array
from reordermt._tables.baseline import glue, phrase_penalty, translation, unknown_word, word_penalty
from reordermt._tables.features import rule_feature
from reordermt._tables.lookup import Table
from reordermt.plugin import RuleFeature, Rules

_COUNT_THRESHOLDS = (2, 3, 4)


@rule_feature(0.0)
def hierarchical(rules: Rules) -> Array:
    return rules.extracted & (rules.gaps > 0)


@rule_feature(0.0)
def gap_at_edge(rules: Rules) -> Array:
    return rules.extracted & rules.records["gap_at_edge"]


@rule_feature(0.0, 0.0, 0.0)
def count_at_least(rules: Rules) -> Array:
    return rules.records["occurrences"][:, None] >= _COUNT_THRESHOLDS


@rule_feature(0.0, 0.0)
def length_ratios(rules: Rules) -> Array:
    """Source words over target words, and the inverse. Both are 0 if a side has no words."""
    lengths = np.column_stack([rules.source_words, rules.target_words]).astype(np.float32)
    return lengths / np.where(lengths > 0, lengths, np.inf)[:, ::-1]


# Huck et al., section 7.1.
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


@rule_feature(0.0)
def only_words(rules: Rules) -> Array:
    return rules.gaps == 0


@rule_feature(0.0)
def only_gaps(rules: Rules) -> Array:
    return ~rules.place_sentence & (rules.source_words == 0) & (rules.target_words == 0)


@rule_feature(0.0, 0.0)
def words_on_one_side(rules: Rules) -> Array:
    """Words in the source but not in the target, and the reverse."""
    source, target = rules.source_words > 0, rules.target_words > 0
    return np.column_stack([source & ~target, target & ~source])


@rule_feature(0.0)
def monotone(rules: Rules) -> Array:
    """Whether a rule keeps its gaps, if it has any, in order."""
    return ~rules.place_sentence & ~rules.inverted


@rule_feature(0.0)
def rarity(rules: Rules) -> Array:
    """exp(1 - count): 1 for a rule that was seen once, and soon near 0."""
    count = rules.records["occurrences"]
    return np.where(count > 0, np.exp(1.0 - count), 0)


def wenniger_baseline(grammar: Table) -> tuple[RuleFeature, ...]:
    """Wenniger and Sima'an, section 5.1."""
    total = max(grammar.total_occurrences, 1)

    @rule_feature(0.0)
    def generative(rules: Rules) -> Array:
        """log p(rule | X)."""
        count = rules.records["occurrences"]
        return np.log(np.where(count > 0, count / total, 1))

    return (
        translation,
        generative,
        word_penalty,
        phrase_penalty,
        glue,
        only_words,
        only_gaps,
        words_on_one_side,
        monotone,
        rarity,
        unknown_word,
    )
