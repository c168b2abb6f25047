"""From the labels of blocks to the labels of rules, by counting where each rule was extracted."""

import math
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, record
from reordermt._core.interner import Interner
from reordermt._core.jit import kernel
from reordermt._core.spilling import Buckets, Budget, Spool, in_pieces
from reordermt._models.grammar import Grammar, without_gap_order
from reordermt._models.labels import SIGNATURE, BlockLabels, Labels
from reordermt._models.occurrences import TIE, Occurrences

# Sparse features grow with the fifth power of the number of labels.
MAX_SOFT_LABELS = 12
MAX_PREFERENCE_LABELS = 32  # search keeps a probability for each
_BYTES_PER_CUT = 120
_SIGNED = record(rule="i4", signature="i4", sharing="i4")


class Variants(NamedTuple):
    """Each distinct labelled rule, by rule and then by signature."""

    blocks: BlockLabels
    signatures: Array  # sorted by their labels
    rule: Array
    signature: Array
    counts: Array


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


def soft_labels(variants: Variants) -> Labels:
    """Each rule's most frequent variant. Of equals, that with the earliest labels."""
    first = np.flatnonzero(np.diff(variants.rule, prepend=NONE))
    highest = np.maximum.reduceat(variants.counts, first)
    tied = np.flatnonzero(variants.counts >= highest[variants.rule] * TIE)
    best = tied[np.diff(variants.rule[tied], prepend=NONE) > 0]
    used = np.bincount(variants.signature[best], minlength=len(variants.signatures)) > 0
    canonical = variants._replace(
        signatures=variants.signatures[used],
        rule=variants.rule[best],
        signature=offsets_of(used)[variants.signature[best]],
    )
    return _labels("soft", canonical, np.empty((len(best), 0), np.float32))


def preference_labels(variants: Variants) -> Labels:
    """Every variant, with its probability given the unlabelled rule."""
    probability = variants.counts / _total(variants, variants.rule)
    return _labels("preference", variants, probability.astype(np.float32)[:, None])


def strict_labels(variants: Variants, grammar: Grammar) -> Labels:
    """Every variant, with the log probabilities of Wenniger and Sima'an (2016, section 5.1).

    They are p(tgt|src), p(src|tgt), p(tgt|un(src)), p(un(src)|tgt), p(un(tgt)|src), p(src|un(tgt))
    and p(rule|head). Both sides have the labels of the gaps; the target side has the head's too.
    """
    signatures = variants.signatures
    head, gaps = signatures["head"], signatures["gaps"]
    target_order = np.where(signatures["inverted"][:, None], gaps[:, ::-1], gaps)
    source_labels = _number_rows(gaps)[variants.signature]
    target_labels = _number_rows(np.column_stack([head, target_order]))[variants.signature]
    bare_source = np.repeat(np.arange(len(grammar.first_rule) - 1), np.diff(grammar.first_rule))
    bare_source = bare_source[variants.rule]
    bare_target = without_gap_order(grammar.targets)[grammar.rules["target"]][variants.rule]

    source = _total(variants, _number_pairs(bare_source, source_labels))
    target = _total(variants, _number_pairs(bare_target, target_labels))
    any_head = _total(variants, _number_pairs(variants.rule, source_labels))
    fractions = [
        (variants.counts, source),
        (variants.counts, target),
        (variants.counts, _total(variants, bare_source)),
        (variants.counts, target),  # the labelled target side fixes the source side's labels
        (any_head, source),
        (any_head, _total(variants, bare_target)),
        (variants.counts, _total(variants, head[variants.signature])),
    ]
    scores = np.empty((len(variants.rule), len(fractions)), np.float32)
    for column, (count, total) in enumerate(fractions):
        scores[:, column] = np.log(count / total)
    return _labels("strict", variants, scores)


def _total(variants: Variants, group: Array) -> Array:
    """For each variant, the count of all in its group."""
    return np.bincount(group, variants.counts)[group]


def _number_rows(table: Array) -> Array:
    return Interner().add(Ragged.of_matrix(np.ascontiguousarray(table, np.int32)))


def _number_pairs(first: Array, second: Array) -> Array:
    return np.unique(first.astype(np.int64) * (second.max() + 1) + second, return_inverse=True)[1]


def _labels(purpose: str, variants: Variants, scores: Array) -> Labels:
    names, label = variants.blocks
    return Labels(
        purpose,
        names,
        np.bincount(label, minlength=len(names)) / len(label),
        variants.signatures,
        offsets_of(np.bincount(variants.rule)),
        variants.signature.astype(np.int32),
        scores,
    )
