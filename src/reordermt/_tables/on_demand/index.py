"""What rules on demand are drawn from: the aligned text, its suffix array, and its blocks.

A rule's count is a share of its block's, so indexing goes through every cut once, and keeps none.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import REACH, Alignment, Bitext, Box
from reordermt._alignment.blocks import BLOCK
from reordermt._core.arrays import Array, Ragged, Record, offsets_of
from reordermt._core.formats import Format
from reordermt._core.jit import as_int, inline
from reordermt._core.limits import check_fits
from reordermt._core.spilling import Budget, RaggedSpool
from reordermt._core.store import Stored, save
from reordermt._core.threads import each_in_threads
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._tables.on_demand.suffixes import sort_suffixes
from reordermt._tables.on_demand.target_counts import SLOT, add_counts, empty_counts
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS, prior_of
from reordermt._tables.training.cuts import hash_targets
from reordermt._tables.training.extracting import Cutter
from reordermt._tables.training.gaps import Limits
from reordermt._tables.training.lexicon import word_weights
from reordermt._tables.training.text import Text

_FORMAT = Format("corpus-index", 1)
_PIECE_WORDS = 1 << 13  # of the source, whose cuts are held at a time

# A block, in the row of its first source word. Unpadded, as blocks are most of an index.
PLACED = np.dtype(
    [
        ("target_start", "i4"),
        ("sharing", "u2"),  # how many cuts it has
        ("source_length", "u1"),
        ("target_length", "u1"),
        ("tight", "?"),
        ("orientations", "u1"),  # both directions', as the digits of one number
    ]
)
_BY_DIRECTION = (ORIENTATIONS,) * DIRECTIONS


class Index(NamedTuple):
    """The part that kernels read. Places count words from the start of the corpus."""

    source: Array
    target: Array
    source_offsets: Array
    target_offsets: Array
    links: Ragged  # for each target word, the source words that it is linked to
    suffixes: Ragged
    blocks: Ragged  # each row by source length
    source_weights: Array  # see lexicon.WordWeights
    target_weights: Array

    @property
    def bitext(self) -> Bitext:
        """Enough to spell rules, and for `part`."""
        no_reach = np.empty(0, REACH)
        offsets = self.source_offsets, self.target_offsets
        return Bitext(self.source, self.target, Alignment(*offsets, no_reach, no_reach, self.links))

    def pair_at(self, source_places: Array) -> Array:
        return np.searchsorted(self.source_offsets, source_places, side="right") - 1

    def blocks_in_pieces(self) -> Iterator[tuple[Alignment, Array]]:
        """A few pairs at a time, as a corpus of their own, with their blocks."""
        for run in Ragged(self.source, self.source_offsets).ranges(_PIECE_WORDS):
            yield self.bitext.alignment.part(*run), self.blocks_of(*run)

    def blocks_of(self, first: int, last: int) -> Array:
        """Of the pairs from `first` up to `last`, as `find_blocks` gives them for those alone."""
        ends = self.blocks.offsets[self.source_offsets[first] : self.source_offsets[last] + 1]
        placed = self.blocks.values[ends[0] : ends[-1]]
        blocks = np.empty(len(placed), BLOCK)
        blocks["source_start"] = np.repeat(np.arange(len(ends) - 1), np.diff(ends))
        blocks["target_start"] = placed["target_start"] - self.target_offsets[first]
        for side in "source", "target":
            blocks[f"{side}_end"] = blocks[f"{side}_start"] + placed[f"{side}_length"]
        blocks["pair"] = self.pair_at(blocks["source_start"] + self.source_offsets[first]) - first
        blocks["tight"] = placed["tight"]
        return blocks

    def all_blocks(self) -> Array:
        return self.blocks_of(0, len(self.source_offsets) - 1)


@inline
def box_at(block: Record, source_start: int) -> Box:
    target_start = as_int(block.target_start)
    source_end = source_start + as_int(block.source_length)
    return Box(source_start, source_end, target_start, target_start + as_int(block.target_length))


def orientations_of(blocks: Array) -> Array:
    """A column for each direction."""
    digits = np.array(list(np.ndindex(_BY_DIRECTION)), np.int8)
    return digits.take(blocks["orientations"], axis=0)


class IndexedCorpus(NamedTuple):
    source_vocabulary: Vocabulary
    target_vocabulary: Vocabulary
    arrays: Index
    target_counts: Array
    orientation_totals: Array  # of all cuts, by direction and orientation

    @property
    def cuts(self) -> int:
        return int(self.orientation_totals[0].sum())

    @property
    def orientation_prior(self) -> Array:
        return prior_of(self.orientation_totals[None])

    def save(self, folder: Path) -> None:
        arrays = self._asdict()
        words = {name: arrays.pop(name).words for name in self._fields if "vocabulary" in name}
        arrays.update(arrays.pop("arrays")._asdict())
        save(folder, _FORMAT, arrays, **words)

    @staticmethod
    def load(folder: Path) -> "IndexedCorpus":
        stored = Stored(folder, _FORMAT)
        index = Index(
            stored.array("source", np.int32),
            stored.array("target", np.int32),
            stored.array("source_offsets", np.int64),
            stored.array("target_offsets", np.int64),
            stored.ragged("links"),
            stored.ragged("suffixes"),
            stored.ragged("blocks", PLACED),
            stored.array("source_weights", np.float32),
            stored.array("target_weights", np.float32),
        )
        return IndexedCorpus(
            Vocabulary(stored.facts["source_vocabulary"]),
            Vocabulary(stored.facts["target_vocabulary"]),
            index,
            stored.array("target_counts", SLOT),
            stored.array("orientation_totals", np.int64),
        )


class _Piece(NamedTuple):
    """What some pairs bring."""

    blocks: Ragged
    targets: Array  # the hash of each cut's target side
    shares: Array
    orientation_totals: Array


def index_corpus(
    text: Text,
    cut: Cutter,
    limits: Limits,
    budget: Budget,
    threads: int = 1,
) -> IndexedCorpus:
    """`cut` keeps to the `limits`."""
    source, target, alignment = bitext = text.bitext
    blocks, counts = RaggedSpool(PLACED, budget), empty_counts(len(source))
    totals = np.zeros((DIRECTIONS, ORIENTATIONS), np.int64)
    runs = Ragged(source, alignment.source_offsets).ranges(_PIECE_WORDS)
    for piece in each_in_threads(lambda run: _piece(bitext, cut, *run), runs, threads):
        blocks.add(piece.blocks)
        add_counts(counts, piece.targets, piece.shares)
        totals += piece.orientation_totals
    index = Index(
        source,
        target,
        alignment.source_offsets,
        alignment.target_offsets,
        alignment.sources,
        sort_suffixes(source, max(limits.max_lexical_source, limits.max_source_symbols)),
        blocks.whole(),
        *word_weights(bitext, np.float32),
    )
    return IndexedCorpus(text.source_vocabulary, text.target_vocabulary, index, counts, totals)


def _piece(bitext: Bitext, cut: Cutter, first: int, last: int) -> _Piece:
    part = bitext.part(first, last)
    blocks, cuts, orientations = cut(part.alignment)
    sharing = np.bincount(cuts["block"], minlength=len(blocks))
    remedy = "Lower `grammar.max_span`, or choose `extraction: offline`."
    check_fits(sharing.max(initial=0), "rules in one block", remedy, PLACED["sharing"])
    placed = np.empty(len(blocks), PLACED)
    placed["target_start"] = blocks["target_start"] + bitext.alignment.target_offsets[first]
    placed["sharing"], placed["tight"] = sharing, blocks["tight"]
    placed["orientations"] = np.ravel_multi_index(tuple(orientations.T), _BY_DIRECTION)
    for side in "source", "target":
        placed[f"{side}_length"] = blocks[f"{side}_end"] - blocks[f"{side}_start"]
    return _Piece(
        Ragged(placed, offsets_of(np.bincount(blocks["source_start"], minlength=len(part.source)))),
        hash_targets(part.target, blocks, cuts),
        np.repeat(1 / np.maximum(sharing, 1), sharing),  # cuts are in the order of their blocks
        np.array([np.bincount(own, sharing, ORIENTATIONS) for own in orientations.T], np.int64),
    )
