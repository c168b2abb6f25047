"""Train the discriminative reordering model."""

from reordermt._alignment.links import read_links
from reordermt._core.errors import InputError
from reordermt._corpus.reading import read_tokens
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._models.discriminative import boundaries_of, train_classifier
from reordermt._models.training import Text


def run(job: Job) -> str:
    corpus, links = TrainingSet(job.path("corpus")), read_links(job.path("links") / "links.txt")
    source, target = map(corpus.sentences, SIDES)
    classes = []
    for side, sentences in zip(SIDES, (source, target), strict=True):
        path = job.path(f"{side}_classes")
        classes.append(read_tokens(path))
        if list(map(len, classes[-1])) != list(map(len, sentences)):
            cause = f"does not have a class for each {side} word of the training pairs"
            raise InputError(cause, "Give a line for each pair, and a class for each token.", path)
    text = Text.of(source, target, links)
    train_classifier(text, *classes).save(job.output / "model")
    swapped = boundaries_of(text.bitext.alignment).swapped
    return f"{len(swapped):,} boundaries, {swapped.sum():,} swapped"
