"""Train the discriminative reordering model."""

from reordermt._core.arrays import Array, offsets_of
from reordermt._core.errors import InputError
from reordermt._corpus.reading import read_tokens
from reordermt._corpus.training_set import Side
from reordermt._experiment.jobs import Job
from reordermt._models.discriminative import boundaries_of, train_classifier
from reordermt._stages._aligned import aligned_text


def run(job: Job) -> str:
    text = aligned_text(job)
    alignment = text.bitext.alignment
    source_classes = _read_classes(job, "source", alignment.source_offsets)
    target_classes = _read_classes(job, "target", alignment.target_offsets)
    train_classifier(text, source_classes, target_classes).save(job.output / "model")
    swapped = boundaries_of(alignment).swapped
    job.write_statistics({"boundaries": len(swapped), "swapped": int(swapped.sum())})
    return f"{len(swapped):,} boundaries, {swapped.sum():,} swapped"


def _read_classes(job: Job, side: Side, offsets: Array) -> list[list[str]]:
    path = job.path(f"{side}_classes")
    classes = read_tokens(path)
    if offsets_of([len(line) for line in classes]).tolist() != offsets.tolist():
        cause = f"does not have a class for each {side} word of the training pairs"
        raise InputError(cause, "Give a line for each pair, and a class for each token.", path)
    return classes
