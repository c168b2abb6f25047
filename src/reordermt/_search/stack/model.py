"""What stack search is given. The systems that use it differ only in this."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.table import LanguageModel
from reordermt._search.features import NgramFeature, SearchFeature, of_kind
from reordermt._search.stack.coverage import JumpLimits
from reordermt._tables.features import Feature, RuleFeature
from reordermt._tables.lookup import Table

if TYPE_CHECKING:
    from reordermt._search.stack.phrases import Candidates, OptionMaker
    from reordermt._search.stack.spans import Found


class ReorderingFeature(NamedTuple):
    feature: Feature  # monotone, swap and discontinuous: looking back, then looking ahead
    logprobs: Callable[[Array], Array]  # of rows of the table, by direction and orientation
    hierarchical: bool = False
    of_composer: bool = False  # whether those are rows of the composer's table


class Composer:
    """Makes options of several phrases each."""

    features: Sequence[Feature]  # stateless; they follow those of the phrases

    def options(
        self,
        model: "StackModel",
        found: "Found",
        sentences: Sequence[Sequence[str]],
        gather: Callable[["Found"], "Candidates"],
        tokens: Vocabulary,
    ) -> "OptionMaker":
        """From the phrases that fit some sentences. `tokens` numbers their target sides."""
        raise NotImplementedError


class StackModel(NamedTuple):
    table: Table
    rule_features: Sequence[RuleFeature]
    distortion: Feature
    limits: JumpLimits
    ngrams: Sequence[NgramFeature]
    reordering: Sequence[ReorderingFeature] = ()
    composer: Composer | None = None
    search_features: Sequence[SearchFeature] = ()

    def extended(self, pieces: Sequence[object]) -> "StackModel":
        """With what methods have loaded."""
        return self._replace(
            rule_features=[*self.rule_features, *of_kind(pieces, RuleFeature)],
            ngrams=[*self.ngrams, *of_kind(pieces, NgramFeature)],
            reordering=[*self.reordering, *of_kind(pieces, ReorderingFeature)],
            composer=next(iter(of_kind(pieces, Composer)), self.composer),
            search_features=[*self.search_features, *of_kind(pieces, SearchFeature)],
        )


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
