"""From the cuts that were drawn for some patterns to their rules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._core.interner import first_places
from reordermt._tables.evidence import Counts
from reordermt._tables.on_demand.cutting import EDGES
from reordermt._tables.on_demand.index import orientations_of
from reordermt._tables.on_demand.sampling import Sample
from reordermt._tables.on_demand.segments import Segment
from reordermt._tables.on_demand.target_counts import counts_of
from reordermt._tables.training.cuts import CUT, Spelling, hash_targets, spell_rules
from reordermt._tables.training.occurrences import Occurrences
from reordermt._tables.training.tallying import tally


class Extraction(NamedTuple):
    """Rules by source side. The columns are those of a Grammar."""

    sides: Array  # the number of each: EDGES times its pattern's, plus its edges
    sources: Ragged  # of each side
    first_rule: Array
    rules: Array
    scores: Array
    targets: Ragged
    links: Ragged
    orientation_counts: Array
    scale: Array  # for each rule, the corpus over its sample
    occurrences: Occurrences
    block_numbers: Array  # of its blocks, counted through all segments

    @property
    def side_of_rule(self) -> Array:
        return np.repeat(np.arange(len(self.sides)), np.diff(self.first_rule))


class _Drawn(NamedTuple):
    """Each has a row for each cut."""

    side: Array
    target: Array  # its hash
    share: Array
    scale: Array
    lexical: Array
    orientations: Array
    pair: Array


def count_rules(
    segments: Sequence[Segment], samples: Sequence[Sample], patterns: Array, counts: Counts
) -> Extraction:
    """There is a sample from each segment, of the same patterns."""
    drawn, sharing = _drawn(segments, samples, patterns, counts)
    pair = drawn.pair if counts == "pairs" else None
    found = tally(_spelt(segments, samples), drawn.share, drawn.orientations, pair)
    source, order = found.source_of, np.argsort(found.source_of, kind="stable")
    count = np.bincount(found.rule, drawn.share)
    in_corpus = np.bincount(found.rule, drawn.share * drawn.scale)
    of_targets = np.zeros(len(order))
    for corpus, weight in segments:
        of_targets += weight * counts_of(corpus.target_counts, drawn.target[found.example])
    scores = np.empty((len(order), 4), np.float32)
    scores[:, 0] = np.log(in_corpus / np.maximum(of_targets, in_corpus))
    scores[:, 2] = np.log(count / np.bincount(source, count)[source])
    for side, cut in enumerate(found.best):
        scores[:, 1 + 2 * side] = drawn.lexical[cut, side]
    row = np.empty(len(order), np.int32)
    row[order] = np.arange(len(order))
    blocks, cuts, numbers = _joined(segments, samples)
    return Extraction(
        drawn.side[found.example[first_places(source)]],
        found.sources,
        offsets_of(np.bincount(source)),
        found.rules.take(order),
        scores.take(order, axis=0),
        found.targets,
        found.links,
        found.orientation_counts,
        (in_corpus / count)[order],
        Occurrences(blocks, sharing, cuts, row[found.rule]),
        numbers,
    )


def _spelt(segments: Sequence[Segment], samples: Sequence[Sample]) -> Spelling:
    first, *later = (
        spell_rules(segment.corpus.arrays.bitext, sample.blocks, sample.cuts)
        for segment, sample in zip(segments, samples, strict=True)
    )
    return Spelling(*map(Ragged.concatenate, zip(first, *later, strict=True))) if later else first


def _drawn(
    segments: Sequence[Segment], samples: Sequence[Sample], patterns: Array, counts: Counts
) -> tuple[_Drawn, Array]:
    """And the sharing of each block."""
    parts, sharing, first_pair = [], [], 0
    for (corpus, weight), sample in zip(segments, samples, strict=True):
        placed, block = corpus.arrays.blocks.values.take(sample.numbers), sample.cuts["block"]
        pattern, starts = sample.origins["pattern"], sample.blocks["source_start"]
        pair = first_pair + corpus.arrays.pair_at(starts[block]) if counts == "pairs" else block
        parts.append(
            _Drawn(
                EDGES * patterns[pattern] + sample.origins["edges"],
                hash_targets(corpus.arrays.target, sample.blocks, sample.cuts),
                weight / placed["sharing"][block],
                sample.outcomes["scale"][pattern],
                sample.origins["lexical"],
                orientations_of(placed)[block],
                pair,
            )
        )
        sharing.append(placed["sharing"].astype(np.int32))
        first_pair += len(corpus.arrays.source_offsets) - 1
    return _Drawn(*map(np.concatenate, zip(*parts, strict=True))), np.concatenate(sharing)


def _joined(segments: Sequence[Segment], samples: Sequence[Sample]) -> tuple[Array, Array, Array]:
    """The blocks, cuts and block numbers of all samples."""
    if len(samples) == 1:
        return samples[0].blocks, samples[0].cuts, samples[0].numbers
    cuts, numbers, listed, indexed = [], [], 0, 0
    for segment, sample in zip(segments, samples, strict=True):
        places = sample.cuts.view(np.int32)
        cuts.append(np.where(places == NONE, places, places + listed).view(CUT))
        numbers.append(sample.numbers + indexed)
        listed += len(sample.blocks)
        indexed += len(segment.corpus.arrays.blocks.values)
    blocks = np.concatenate([sample.blocks for sample in samples])
    return blocks, np.concatenate(cuts), np.concatenate(numbers)
