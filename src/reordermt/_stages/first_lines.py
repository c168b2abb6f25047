"""Take the first lines of a user's file."""

from itertools import islice

from reordermt._corpus.reading import as_written, raw_lines, write_lines
from reordermt._experiment.jobs import Job


def run(job: Job) -> None:
    lines = islice(raw_lines(job.path("text"), job.encoding), job.settings["lines"])
    write_lines(job.output / "lines.txt", map(as_written, lines))
