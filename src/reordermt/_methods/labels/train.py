"""Label the rules of a grammar, for soft or strict matching."""

from functools import partial

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._core.interner import Interner, numbered_pairs
from reordermt._methods.labels.samt import samt_labels
from reordermt._methods.labels.schemes import reordering_labels
from reordermt._stages._aligned import aligned_text
from reordermt._stages._parses import target_parses
from reordermt._tables.grammar import Grammar, without_gap_order
from reordermt._tables.labels import BlockLabels, Labels
from reordermt._tables.on_demand.counting import Extraction
from reordermt._tables.on_demand.index import IndexedCorpus
from reordermt._tables.on_demand.labelling import label_index
from reordermt._tables.training.labelling import Variants, count_variants
from reordermt._tables.training.occurrences import TIE, Occurrences
from reordermt.plugin import Job

MAX_SOFT_LABELS = 12  # sparse features grow with the fifth power of their number


def labels(job: Job) -> str:
    if not Grammar.is_in(job.path("grammar") / "model"):
        return _label_index(job)
    grammar = Grammar.load(job.path("grammar") / "model")
    occurrences = Occurrences.load(job.path("grammar") / "occurrences")
    blocks = _label_blocks(job, occurrences.blocks)
    if job.settings["matching"] == "soft":
        variants = count_variants(blocks.at_most(MAX_SOFT_LABELS), occurrences, job.budget)
        kept = soft_labels(variants)
    else:
        variants = count_variants(blocks, occurrences, job.budget)
        kept = strict_labels(variants, grammar)
    kept.save(job.output / "model")
    statistics: dict[str, float] = {
        "labels": len(kept.names),
        "Hiero rules": len(grammar.rules),
        "labelled rules seen": len(variants.rule),
        "labelled rules kept": len(kept.signature),
    }
    job.write_statistics(statistics)
    return f"{len(kept.names):,} labels, {len(kept.signature):,} labelled rules"


def _label_index(job: Job) -> str:
    index, scheme = IndexedCorpus.load(job.path("grammar") / "model").arrays, job.settings["scheme"]
    if scheme == "samt":
        blocks = samt_labels(target_parses(job), index.all_blocks())
    else:
        blocks = label_index(index, partial(reordering_labels, scheme))
    blocks.save(job.output / "model")
    job.write_statistics({"labels": len(blocks.names), "blocks labelled": len(blocks.label)})
    return f"{len(blocks.names):,} labels, {len(blocks.label):,} labelled blocks"


def _label_blocks(job: Job, blocks: Array) -> BlockLabels:
    if job.settings["scheme"] == "samt":
        return samt_labels(target_parses(job), blocks)
    alignment = aligned_text(job).bitext.alignment
    return reordering_labels(job.settings["scheme"], alignment, blocks)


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
    return canonical.labels("soft", np.empty((len(best), 0), np.float32))


def strict_labels(variants: Variants, grammar: Grammar | Extraction) -> Labels:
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

    source = variants.total(numbered_pairs(bare_source, source_labels))
    target = variants.total(numbered_pairs(bare_target, target_labels))
    any_head = variants.total(numbered_pairs(variants.rule, source_labels))
    fractions = [
        (variants.counts, source),
        (variants.counts, target),
        (variants.counts, variants.total(bare_source)),
        (variants.counts, target),  # the labelled target side fixes the source side's labels
        (any_head, source),
        (any_head, variants.total(bare_target)),
        (variants.counts, variants.total(head[variants.signature])),
    ]
    scores = np.empty((len(variants.rule), len(fractions)), np.float32)
    for column, (count, total) in enumerate(fractions):
        scores[:, column] = np.log(count / total)
    return variants.labels("strict", scores)


def _number_rows(table: Array) -> Array:
    return Interner().add(Ragged.of_matrix(np.ascontiguousarray(table, np.int32)))
