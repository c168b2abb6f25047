"""Label the rules of a grammar, for soft or strict matching."""

from reordermt._alignment.bitext import Alignment
from reordermt._alignment.links import read_links
from reordermt._core.arrays import Array, offsets_of
from reordermt._core.errors import InputError
from reordermt._corpus.training_set import SIDES, Side
from reordermt._experiment.jobs import Job
from reordermt._models.grammar import Grammar
from reordermt._models.labelling import MAX_SOFT_LABELS, count_variants, soft_labels, strict_labels
from reordermt._models.labels import BlockLabels
from reordermt._models.occurrences import Occurrences
from reordermt._models.reordering_labels import reordering_labels
from reordermt._models.syntax_labels import Parses, samt_labels
from reordermt._stages._large import budget_of, each_sentence


def run(job: Job) -> str:
    grammar = Grammar.load(job.path("grammar") / "model")
    occurrences = Occurrences.load(job.path("grammar") / "occurrences")
    blocks = _label_blocks(job, occurrences.blocks)
    if job.settings["matching"] == "soft":
        variants = count_variants(blocks.at_most(MAX_SOFT_LABELS), occurrences, budget_of(job))
        labels = soft_labels(variants)
    else:
        variants = count_variants(blocks, occurrences, budget_of(job))
        labels = strict_labels(variants, grammar)
    labels.save(job.output / "model")
    statistics: dict[str, float] = {
        "labels": len(labels.names),
        "Hiero rules": len(grammar.rules),
        "labelled rules seen": len(variants.rule),
        "labelled rules kept": len(labels.signature),
    }
    job.write_statistics(statistics)
    return f"{len(labels.names):,} labels, {len(labels.signature):,} labelled rules"


def _label_blocks(job: Job, blocks: Array) -> BlockLabels:
    if job.settings["scheme"] == "samt":
        return samt_labels(target_parses(job), blocks)
    links = read_links(job.path("links") / "links.txt")
    alignment = Alignment.of(links, *(_offsets(job, side) for side in SIDES))
    return reordering_labels(job.settings["scheme"], alignment, blocks)


def _offsets(job: Job, side: Side) -> Array:
    return offsets_of([len(words) for words in each_sentence(job.path("corpus") / f"{side}.txt")])


def target_parses(job: Job) -> Parses:
    from reordermt._syntax.trees import TreeFile, constituents  # nltk is slow to import

    parses = Parses.of(map(constituents, TreeFile(job.path("trees"))))
    if parses.sentence_offsets.tolist() != _offsets(job, "target").tolist():
        cause = "does not have the words of the training pairs' target side"
        raise InputError(cause, "Give one tree for each pair, over its tokens.", job.path("trees"))
    return parses
