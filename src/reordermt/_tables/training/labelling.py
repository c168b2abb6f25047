"""From the labels of blocks to the labels of rules, by counting where each rule was extracted."""

import math
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, record
from reordermt._core.interner import Interner
from reordermt._core.jit import kernel
from reordermt._core.spilling import Buckets, Budget, Spool, in_pieces
from reordermt._tables.labels import SIGNATURE, BlockLabels, Labels
from reordermt._tables.training.occurrences import Occurrences

_BYTES_PER_CUT = 120
_SIGNED = record(rule="i4", signature="i4", sharing="i4")


class Variants(NamedTuple):
    """Each distinct labelled rule, by rule and then by signature."""

    blocks: BlockLabels
    signatures: Array  # sorted by their labels
    rule: Array
    signature: Array
    counts: Array

    def total(self, group: Array) -> Array:
        """For each variant, the count of all in its group."""
        return np.bincount(group, self.counts)[group]

    def labels(self, purpose: str, scores: Array) -> Labels:
        names, prior = self.blocks.names, self.blocks.prior
        first, signature = offsets_of(np.bincount(self.rule)), self.signature.astype(np.int32)
        return Labels(purpose, names, prior, self.signatures, first, signature, scores)


def count_variants(
    blocks: BlockLabels, occurrences: Occurrences, budget: Budget | None = None
) -> Variants:
    """Cuts are dealt into buckets by ranges of rules, and each bucket is counted alone."""
    budget, cuts = budget or Budget(), len(occurrences.cuts)
    piece = budget.piece(cuts, _BYTES_PER_CUT)
    rules = 1 + max((int(own.max()) for own in in_pieces(occurrences.rule)), default=0)
    buckets, known = Buckets(_SIGNED, math.ceil(cuts / piece), budget), Interner()
    for own, rule in zip(
        *(in_pieces(a, piece) for a in (occurrences.cuts, occurrences.rule)), strict=True
    ):
        rows, signed = np.zeros(len(own), SIGNATURE), np.empty(len(own), _SIGNED)
        _sign(blocks.label, occurrences.blocks, own, rows)
        signed["signature"] = known.add(Ragged.of_matrix(rows.view(np.int32).reshape(len(own), -1)))
        signed["rule"], signed["sharing"] = rule, occurrences.sharing[own["block"]]
        buckets.add(signed, rule.astype(np.int64) * buckets.count // rules)
    distinct = known.sequences.values.reshape(known.size, -1)
    order = np.lexsort(distinct.T[::-1])
    rank = np.argsort(order)
    columns = [Spool(dtype, budget) for dtype in (np.int32, np.int32, np.float64)]
    for signed in buckets:
        keys = signed["rule"].astype(np.int64) * known.size + rank[signed["signature"]]
        keys, variant = np.unique(keys, return_inverse=True)
        counted = *np.divmod(keys, known.size), np.bincount(variant, 1 / signed["sharing"])
        for column, values in zip(columns, counted, strict=True):
            column.add(values)
    signatures = distinct[order].view(SIGNATURE).ravel()
    return Variants(blocks, signatures, *(np.asarray(column.whole()) for column in columns))


@kernel
def _sign(label: Array, blocks: Array, cuts: Array, signatures: Array) -> None:
    for i in range(len(cuts)):
        signature, first, second = signatures[i], cuts[i].gaps[0], cuts[i].gaps[1]
        signature.head = label[cuts[i].block]
        signature.gaps[0] = NONE if first == NONE else label[first]
        signature.gaps[1] = NONE if second == NONE else label[second]
        if second != NONE:
            signature.inverted = blocks[second].target_start < blocks[first].target_start
