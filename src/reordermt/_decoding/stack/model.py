"""What stack search is given. Phrase, template and tuple systems differ only in this."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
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


class Respelling:
    """Replaces each token by the id that a function gives its spelling, asking once for each."""

    def __init__(self, ids_of: Callable[[list[str]], Array]) -> None:
        self._ids_of = ids_of
        self._known: dict[Vocabulary, Array] = {}

    def __call__(self, rows: Ragged, tokens: Vocabulary) -> Ragged:
        ids = self._known.get(tokens, np.empty(0, np.int32))
        ids = np.append(ids, np.full(len(tokens) - len(ids), NONE, np.int32))
        new = np.flatnonzero(np.bincount(rows.values[ids[rows.values] == NONE]))
        ids[new] = self._ids_of([tokens.words[token] for token in new.tolist()])
        self._known = {tokens: ids}
        return Ragged(ids[rows.values], rows.offsets)


def over_tokens(feature: Feature, lm: LanguageModel, read: Callable[[str], str]) -> NgramFeature:
    """An n-gram feature over what a function reads from each target token."""
    respelt = Respelling(lambda used: lm.ids([read(token) for token in used]))
    return NgramFeature(feature, lm, lambda rules, tokens: respelt(rules.targets, tokens))
