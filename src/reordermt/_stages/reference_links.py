"""Align a set's source with its first references, by a model of the training links."""

from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import LINK, links_between_words, read_links, write_links
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import read_tokens, write_tokens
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
    training = corpus.sentences("source"), corpus.sentences("target")
    links = align_held_out(training, read_links(job.path("links") / "links.txt"), sources, targets)
    is_word = processor.tokenizer.is_word
    between_words = (
        links_between_words(own, map(is_word, tokens))
        for own, tokens in zip(links.lists(), targets, strict=True)
    )
    write_links(job.output / "links.txt", Ragged.of(between_words, LINK))
    write_tokens(job.output / "target.txt", map(processor.tokenizer.bare, targets))
    write_references(job.output / "references", references)
    return f"{len(links.values):,} links"
