"""The pairs that rules are drawn from: those of training, and any that were added since.

Added pairs have an index of their own, so that no sample misses them (Denkowski et al. 2014).
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reordermt._alignment.bitext import Bitext
from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._core.spilling import Budget
from reordermt._tables.on_demand.index import IndexedCorpus, index_corpus
from reordermt._tables.training.extracting import Cutter
from reordermt._tables.training.gaps import Limits
from reordermt._tables.training.text import Text

ADDED_WEIGHT = 10.0  # of 1, 10 and 100, it did best on the dev set of the laws

LinkedPair = tuple[list[str], list[str], list[tuple[int, int]]]


class Segment(NamedTuple):
    corpus: IndexedCorpus
    weight: float = 1.0  # of each of its occurrences


def segments_of(
    folder: Path, added: Sequence[LinkedPair], cut: Cutter, limits: Limits
) -> list[Segment]:
    """They share their vocabularies, which the added pairs extend."""
    trained = IndexedCorpus.load(folder)
    if not added:
        return [Segment(trained)]
    sources, targets, links = zip(*added, strict=True)
    words = trained.source_vocabulary, trained.target_vocabulary
    bitext = Bitext.of(words[0].encode(sources), words[1].encode(targets), Ragged.of(links, LINK))
    later = index_corpus(Text(*words, bitext), cut, limits, Budget())
    return [Segment(trained), Segment(later, ADDED_WEIGHT)]
