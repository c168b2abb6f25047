"""The stateless features that the models share."""

from reordermt._core.arrays import Array
from reordermt._tables.features import rule_feature
from reordermt._tables.rules import Kind, Rules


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
def glue(rules: Rules) -> Array:
    return rules.kind == Kind.GLUE


@rule_feature(-10.0)
def unknown_word(rules: Rules) -> Array:
    return rules.kind == Kind.PASS_THROUGH
