"""Translate a set, just as `reordermt translate` would."""

from reordermt._corpus.reading import read_lines, write_lines
from reordermt._experiment.jobs import Job
from reordermt._system.folder import load_system


def run(job: Job) -> str:
    lines = read_lines(job.path("text"), job.encoding)
    results = load_system(job.path("system")).translate(lines, threads=job.threads)
    write_lines(job.output / "output.txt", (best.text for best, *_ in results))
    return f"{len(lines):,} sentences"
