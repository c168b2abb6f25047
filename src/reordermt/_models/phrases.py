"""Phrase tables: grammars without gaps, over words, tags or both."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment
from reordermt._alignment.blocks import find_blocks
from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.formats import Format
from reordermt._core.interner import Interner
from reordermt._core.spilling import Budget, in_pieces
from reordermt._core.store import Stored, save
from reordermt._corpus.factors import tag_of, word_of
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._models.evidence import Counts
from reordermt._models.extracted import Cuts, Extracted, extract
from reordermt._models.extraction import CUT, spell_rules
from reordermt._models.grammar import Grammar
from reordermt._models.occurrences import Occurrences
from reordermt._models.orientation import count_orientations
from reordermt._models.phrase_orientation import orient_phrases
from reordermt._models.training import Text, train_table

_FORMAT = Format("phrase-orientations", 1)
_FACTORS = {"word": word_of, "tag": tag_of}


class PooledCounts(NamedTuple):
    """Orientation counts that phrases share if they are equal in one factor."""

    pool: Array  # of each phrase
    counts: Array  # of each pool

    def save(self, folder: Path) -> None:
        save(folder, _FORMAT, self._asdict())

    @staticmethod
    def load(folder: Path) -> "PooledCounts":
        stored = Stored(folder, _FORMAT)
        return PooledCounts(stored.array("pool", np.int32), stored.array("counts", np.int32))


def whole_blocks(blocks: Array) -> Array:
    """A cut of each block, with no gaps."""
    cuts = np.empty(len(blocks), CUT)
    cuts["block"], cuts["gaps"] = np.arange(len(blocks)), NONE
    return cuts


def train_phrases(
    text: Text, max_length: int, smoothing: str = "none", model: str = "word", threads: int = 1
) -> tuple[Grammar, Occurrences]:
    """`model` is the way in which orientations are counted."""
    return train_table(text, extract_phrases(text, max_length, model, Budget()), smoothing, threads)


def extract_phrases(text: Text, max_length: int, model: str, budget: Budget) -> Extracted:
    def cut(alignment: Alignment) -> Cuts:
        blocks = find_blocks(alignment, max_length)
        return Cuts(blocks, whole_blocks(blocks), orient_phrases(alignment, blocks, model))

    return extract(text.bitext, cut, budget)


def pool_orientations(
    text: Text, found: Occurrences, orientations: Array, factor: str, counts: Counts
) -> PooledCounts:
    """From the orientations of all blocks, those of pruned phrases too."""
    pool_of_block = number_pairs(text, found.blocks, _FACTORS[factor]).astype(np.int64)
    pool = np.zeros(found.rule.max(initial=-1) + 1, np.int32)
    pool[found.rule] = pool_of_block[found.cuts["block"]]
    pools = int(pool_of_block.max(initial=-1)) + 1
    pair = found.blocks["pair"] if counts == "pairs" else None
    return PooledCounts(pool, count_orientations(pool_of_block, orientations, pools, pair))


def number_pairs(text: Text, blocks: Array, factor: Callable[[str], str]) -> Array:
    """An id for each block, shared by those whose sides are equal in a factor."""

    def projected(tokens: Vocabulary, ids: Array) -> Array:
        return Vocabulary().encode([[factor(token) for token in tokens.words]]).values[ids]

    bitext = text.bitext._replace(
        source=projected(text.source_vocabulary, text.bitext.source),
        target=projected(text.target_vocabulary, text.bitext.target),
    )
    sources, targets, pairs = Interner(), Interner(), Interner()
    ids = [np.empty(0, np.int32)]
    for cuts in in_pieces(whole_blocks(blocks)):
        spelt = spell_rules(bitext, blocks, cuts)
        sides = np.column_stack([sources.add(spelt.sources), targets.add(spelt.targets)])
        ids.append(pairs.add(Ragged.of_matrix(sides)))
    return np.concatenate(ids)
