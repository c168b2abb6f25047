"""What the stages that read the training text share."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reordermt._corpus.pairs import read_pairs
from reordermt._corpus.reading import read_lines
from reordermt._experiment.jobs import Job


def lines_of(job: Job, path: Path, pairs: Mapping[str, Any] | None) -> tuple[list[str], list[int]]:
    """The job's side of a corpus. For a file of `pairs`, also the line of the file that each is."""
    if not pairs:
        return read_lines(path, job.encoding), []
    found = read_pairs(path, **pairs).pairs
    return [getattr(pair, job.settings["side"]) for pair in found], [pair.line for pair in found]
