"""What stack search is given. Phrase, template and tuple systems differ only in this."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._decoding.stack.coverage import JumpLimits
from reordermt._lm.table import LanguageModel
from reordermt._models.features import Feature, RuleFeature
from reordermt._models.grammar import Grammar
from reordermt._models.rules import Rules

# The ids that an n-gram model reads for each rule, given the vocabulary of their target tokens.
Stream = Callable[[Rules, Vocabulary], Ragged]


class NgramFeature(NamedTuple):
    feature: Feature
    lm: LanguageModel
    stream: Stream


class ReorderingFeature(NamedTuple):
    feature: Feature  # monotone, swap and discontinuous: looking back, then looking ahead
    logprobs: Callable[[Array], Array]  # of rows of the table, by direction and orientation
    hierarchical: bool = False
    of_templates: bool = False  # whether those are rows of the table of templates


class Templates(NamedTuple):
    table: Grammar  # of tags
    rule_features: Sequence[RuleFeature]
    inner_distortion: Feature
    pop_limit: int  # of the intra-phrase decoder, for each span; 0 for none


class StackModel(NamedTuple):
    table: Grammar
    rule_features: Sequence[RuleFeature]
    distortion: Feature
    limits: JumpLimits
    ngrams: Sequence[NgramFeature]
    reordering: Sequence[ReorderingFeature] = ()
    templates: Templates | None = None


def respelt(rows: Ragged, tokens: Vocabulary, ids_of: Callable[[list[str]], Array]) -> Ragged:
    """Rows of tokens, each replaced by the id that a function gives its spelling."""
    used = np.flatnonzero(np.bincount(rows.values))
    ids = np.zeros(len(tokens), np.int32)
    ids[used] = ids_of([tokens.words[token] for token in used.tolist()])
    return Ragged(ids[rows.values], rows.offsets)


def over_tokens(feature: Feature, lm: LanguageModel, read: Callable[[str], str]) -> NgramFeature:
    """An n-gram feature over what a function reads from each target token."""

    def stream(rules: Rules, tokens: Vocabulary) -> Ragged:
        return respelt(rules.targets, tokens, lambda used: lm.ids([read(token) for token in used]))

    return NgramFeature(feature, lm, stream)
