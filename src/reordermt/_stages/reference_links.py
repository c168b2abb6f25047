"""Align a set's source with its first references, by a model of the training links."""

from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import read_links, write_links
from reordermt._corpus.reading import each_sentence, read_tokens, write_tokens
from reordermt._corpus.references import read_references, write_references
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    corpus, sources = TrainingSet(job.path("corpus")), read_tokens(job.path("source"))
    references, processor = (
        read_references(job.paths("references"), job.encoding),
        corpus.processor("target"),
    )
    targets = [processor.to_tokens(lines[0]) for lines in references]
    training = (
        each_sentence(corpus.folder / "source.txt"),
        each_sentence(corpus.folder / "target.txt"),
    )
    links = align_held_out(training, read_links(job.path("links") / "links.txt"), sources, targets)
    write_links(job.output / "links.txt", links)
    write_tokens(job.output / "target.txt", targets)
    write_references(job.output / "references", references)
    return f"{len(links.values):,} links"
