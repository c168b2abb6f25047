"""Fit the user's trees to our tokens, and keep those of the sentences that survived cleaning."""

from reordermt._corpus.reading import raw_lines, read_tokens
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._syntax.trees import count_failures, fit_trees, read_trees, write_trees


def run(job: Job) -> str:
    given, described = job.path("given"), job.path("described")
    line_count = sum(1 for _ in raw_lines(described, job.encoding))
    theirs = read_trees(given, job.encoding, (described, line_count))
    corpus = job.optional_path("corpus")
    lines = TrainingSet(corpus).lines()[0] if corpus else None
    trees = fit_trees(theirs, read_tokens(job.path("text")), lines, given)
    write_trees(job.output / "trees.json", trees)
    return f"{len(trees):,} trees, {count_failures(trees):,} failed"
