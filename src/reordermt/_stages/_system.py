"""What the stages that use a system share: its methods and parts, and a set to translate."""

from pathlib import Path

from reordermt._corpus.reading import read_tokens
from reordermt._experiment.jobs import Job
from reordermt._system.front_end import FrontEnd, Source
from reordermt._system.loaded import Loaded


def parts_of(job: Job) -> dict[str, Path]:
    return dict(zip(job.settings["parts"], job.paths("parts"), strict=True))


def system_of(job: Job) -> Loaded:
    return Loaded(parts_of(job), job.settings["recipe"])


def sources_of(job: Job, front_end: FrontEnd) -> list[Source]:
    """A set's sentences, with the tags and trees that earlier stages made."""
    tags, trees = job.optional_path("tags"), None
    if path := job.optional_path("trees"):
        from reordermt._syntax.trees import read_own_trees

        trees = read_own_trees(path)
    return front_end.prepare(
        read_tokens(job.path("text")), read_tokens(tags) if tags else None, trees
    )
