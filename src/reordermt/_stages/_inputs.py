"""What the stages that tune, pack and decode share: reading a system's parts, and a set."""

from pathlib import Path

from reordermt._corpus.reading import read_tokens
from reordermt._experiment.jobs import Job
from reordermt._system.front_end import FrontEnd, Source


def parts_of(job: Job) -> dict[str, Path]:
    return dict(zip(job.settings["parts"], job.paths("parts"), strict=True))


def sources_of(job: Job, front_end: FrontEnd) -> list[Source]:
    """A set's sentences, with the tags and trees that earlier stages made."""
    tags, trees = job.optional_path("tags"), None
    if folder := job.optional_path("trees"):
        from reordermt._syntax.trees import read_own_trees

        trees = read_own_trees(folder / "trees.json")
    return front_end.prepare(
        read_tokens(job.path("text")), read_tokens(tags) if tags else None, trees
    )
