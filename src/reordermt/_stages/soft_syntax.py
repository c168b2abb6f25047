"""Give each rule of a grammar a distribution over labels from the target side's parses."""

from reordermt._experiment.jobs import Job
from reordermt._models.labelling import MAX_PREFERENCE_LABELS, count_variants, preference_labels
from reordermt._models.occurrences import Occurrences
from reordermt._models.syntax_labels import closest_labels
from reordermt._stages._large import budget_of
from reordermt._stages.labels import target_parses


def run(job: Job) -> str:
    occurrences = Occurrences.load(job.path("grammar") / "occurrences")
    blocks = closest_labels(target_parses(job), occurrences.blocks).at_most(MAX_PREFERENCE_LABELS)
    labels = preference_labels(count_variants(blocks, occurrences, budget_of(job)))
    labels.save(job.output / "model")
    job.write_statistics({"labels": len(labels.names), "labelled rules": len(labels.signature)})
    return f"{len(labels.names):,} labels, {len(labels.signature):,} labellings of rules"
