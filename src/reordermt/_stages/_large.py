"""What the stages that must fit large corpora into memory share."""

from collections.abc import Iterator
from pathlib import Path

from reordermt._core.spilling import Budget
from reordermt._corpus.reading import raw_lines
from reordermt._experiment.jobs import Job


def budget_of(job: Job) -> Budget:
    """Spilled arrays go beside the artifact: the system's folder for them is often in memory."""
    return Budget(job.memory_mb, job.output)


def each_sentence(path: Path) -> Iterator[list[str]]:
    """As `read_tokens`, but one at a time."""
    return (line.split() for line in raw_lines(path))
