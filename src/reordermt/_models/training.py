"""Learning a grammar: extract rules, count them, and estimate their scores.

Each step works a piece at a time, within a memory budget. No result depends on the budget.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment, Bitext
from reordermt._alignment.blocks import find_blocks
from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged
from reordermt._core.spilling import Budget
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._models.assembly import Assembly
from reordermt._models.estimation import Estimator
from reordermt._models.extracted import Cuts, Extracted, extract
from reordermt._models.extraction import Limits, cut_rules
from reordermt._models.grammar import Grammar
from reordermt._models.occurrences import Occurrences
from reordermt._models.orientation import DIRECTIONS, ORIENTATIONS, orient_blocks, prior_of
from reordermt._models.pruning import Pruner, Pruning
from reordermt._models.tallying import Tally, tally

_Sentences = Iterable[Sequence[str]]


class Text(NamedTuple):
    """Aligned pairs, and the words behind their numbers."""

    source_vocabulary: Vocabulary
    target_vocabulary: Vocabulary
    bitext: Bitext

    @staticmethod
    def of(source: _Sentences, target: _Sentences, links: Ragged) -> "Text":
        source_vocabulary, target_vocabulary = Vocabulary(), Vocabulary()
        sides = source_vocabulary.encode(source), target_vocabulary.encode(target)
        return Text(source_vocabulary, target_vocabulary, Bitext.of(*sides, links))


def train_grammar(
    text: Text, limits: Limits, smoothing: str = "none", threads: int = 1
) -> tuple[Grammar, Occurrences]:
    return train_table(text, extract_rules(text, limits, Budget()), smoothing, threads)


def score_rules(
    text: Text, blocks: Array, cuts: Array, orientations: Array, smoothing: str, threads: int
) -> tuple[Grammar, Occurrences]:
    """The rules that cuts spell. A rule has the `orientations` of the blocks it was cut from."""
    found = Extracted.of(text.bitext, Cuts(blocks, cuts, orientations))
    return train_table(text, found, smoothing, threads)


def train_table(
    text: Text, found: Extracted, smoothing: str, threads: int
) -> tuple[Grammar, Occurrences]:
    """All steps after extraction, with no shards or pruning, and the default budget."""
    budget = Budget()
    return make_table(text, found, [tally(found, budget, threads)], smoothing, Pruning(), budget)


def extract_rules(text: Text, limits: Limits, budget: Budget) -> Extracted:
    longest = max(limits.max_span, limits.max_lexical_source, limits.max_lexical_target)

    def cut(alignment: Alignment) -> Cuts:
        blocks = find_blocks(alignment, longest)
        return Cuts(blocks, cut_rules(alignment, blocks, limits), orient_blocks(alignment, blocks))

    return extract(text.bitext, cut, budget)


def make_table(
    text: Text,
    found: Extracted,
    tallies: Sequence[Tally],
    smoothing: str,
    pruning: Pruning,
    budget: Budget,
) -> tuple[Grammar, Occurrences]:
    """Score what all shards have counted."""
    pairs = len(text.bitext.alignment.source_offsets) - 1
    estimator, assembly = Estimator(found, tallies, smoothing), Assembly(found, budget)
    table = assembly.table(estimator.scored(Pruner(pruning, text.source_vocabulary, pairs), budget))
    links = estimator.links.sequences.take(table.links)
    counts = estimator.orientations.sequences.take(table.orientations).values
    totals = [np.bincount(each, found.sharing, ORIENTATIONS) for each in found.orientations.T]
    grammar = Grammar(
        text.source_vocabulary,
        text.target_vocabulary,
        table.tree,
        table.first_rule,
        table.rules,
        table.scores,
        assembly.targets(),
        Ragged(links.values.view(LINK), links.offsets),
        counts.reshape(-1, DIRECTIONS, ORIENTATIONS).astype(np.float32),
        prior_of(np.array([totals], np.int64)),
    )
    return grammar, assembly.occurrences(tallies)
