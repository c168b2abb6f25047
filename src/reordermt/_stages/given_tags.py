"""Check the user's tags, and keep those of the sentences that survived cleaning."""

from reordermt._corpus.reading import read_tokens, write_tokens
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._syntax.tagging import read_tags


def run(job: Job) -> str:
    sentences, corpus = read_tokens(job.path("text")), job.optional_path("corpus")
    lines = TrainingSet(corpus).lines()[0] if corpus else range(1, len(sentences) + 1)
    tags = read_tags(job.path("given"), job.encoding, sentences, lines)
    write_tokens(job.output / "tags.txt", tags)
    return f"{sum(map(len, tags)):,} words"
