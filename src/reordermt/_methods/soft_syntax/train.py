"""Give each rule of a grammar a distribution over labels from the target side's parses."""

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import kernel
from reordermt._stages._parses import Parses, target_parses
from reordermt._tables.grammar import Grammar
from reordermt._tables.labels import BlockLabels, Labels
from reordermt._tables.on_demand.index import IndexedCorpus
from reordermt._tables.training.labelling import Variants, count_variants
from reordermt._tables.training.occurrences import Occurrences
from reordermt.plugin import Job

MAX_PREFERENCE_LABELS = 32  # search keeps a probability for each


def soft_syntax(job: Job) -> str:
    def label(blocks: Array) -> BlockLabels:
        return closest_labels(target_parses(job), blocks).at_most(MAX_PREFERENCE_LABELS)

    if not Grammar.is_in(table := job.path("grammar") / "model"):
        blocks = label(IndexedCorpus.load(table).arrays.all_blocks())
        blocks.save(job.output / "model")
        job.write_statistics({"labels": len(blocks.names), "blocks labelled": len(blocks.label)})
        return f"{len(blocks.names):,} labels, {len(blocks.label):,} labelled blocks"
    occurrences = Occurrences.load(job.path("grammar") / "occurrences")
    blocks = label(occurrences.blocks)
    labels = preference_labels(count_variants(blocks, occurrences, job.budget))
    labels.save(job.output / "model")
    job.write_statistics({"labels": len(labels.names), "labelled rules": len(labels.signature)})
    return f"{len(labels.names):,} labels, {len(labels.signature):,} labellings of rules"


def preference_labels(variants: Variants) -> Labels:
    """Every variant, with its probability given the unlabelled rule."""
    probability = variants.counts / variants.total(variants.rule)
    return variants.labels("preference", probability.astype(np.float32)[:, None])


def closest_labels(parses: Parses, blocks: Array) -> BlockLabels:
    """The constituent that the fewest added or dropped words turn each block into.

    Of equals, the longest wins, and then the leftmost.
    """
    label = np.empty(len(blocks), np.int32)
    _closest(parses.constituents, parses.sentence_offsets, blocks, label)
    return BlockLabels(parses.names, label)


@kernel
def _closest(constituents: Ragged, sentence_offsets: Array, blocks: Array, labels: Array) -> None:
    for i in range(len(blocks)):
        start, end = blocks[i].target_start, blocks[i].target_end
        first = constituents.offsets[sentence_offsets[blocks[i].pair]]
        fewest, longest = np.inf, 0
        for found in constituents.values[first : constituents.offsets[end]]:
            shared, length = min(end, found.end) - max(start, found.start), found.end - found.start
            edits = length + (end - start) - 2 * shared
            if shared > 0 and (edits < fewest or (edits == fewest and length > longest)):
                fewest, longest, labels[i] = edits, length, found.label
