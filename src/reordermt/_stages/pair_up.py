"""Write a corpus that is no two plain files as two such files, and one of its line numbers."""

from reordermt._corpus.pairs import Pair, stream_pairs
from reordermt._corpus.reading import write_columns
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    found = stream_pairs(job.paths("files"), **job.settings)
    count = write_columns([job.output / f"{name}.txt" for name in Pair._fields], found.pairs)
    return f"{count:,} pairs" + f" from {found.reading}" * bool(found.reading)
