"""Write a corpus that is no two plain files as two such files."""

from reordermt._corpus.pairs import read_pairs, read_two_files
from reordermt._corpus.reading import write_lines
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    first, *second = job.paths("files")
    found = (
        read_two_files(first, second[0], job.encoding)
        if second
        else read_pairs(first, **job.settings)
    )
    for column, name in enumerate(("source", "target", "lines")):
        write_lines(job.output / f"{name}.txt", (str(pair[column]) for pair in found.pairs))
    return f"{len(found.pairs):,} pairs" + f" from {found.reading}" * bool(found.reading)
