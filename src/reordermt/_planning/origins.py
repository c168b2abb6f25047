"""Recording what a plan was made from, so that a later run can say what has changed."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from reordermt._config.experiment import Config
from reordermt._config.stages import sections
from reordermt._experiment.jobs import Job
from reordermt._experiment.plan import Origins
from reordermt._planning.artifacts import Graph
from reordermt._planning.code_digest import code_behind
from reordermt._planning.systems import Planned


def origins_of(
    config: Config, graph: Graph, systems: Mapping[str, Planned], jobs: Sequence[Job]
) -> Origins:
    users: dict[str, list[str]] = {}
    for name, planned in systems.items():
        for job in graph.needed_for(*(s for run in planned.runs for s in run.scores.values())):
            users.setdefault(str(job.folder), []).append(name)
    code: dict[str, str] = {}
    for job in jobs:
        code |= code_behind(*job.modules)
    return Origins(
        dict(flattened(config.model_dump(exclude={"systems", "runs", *sections()}))),
        {name: dict(flattened(planned.system.model_dump())) for name, planned in systems.items()},
        graph.file_digests(),
        code,
        users,
    )


def flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Dotted keys and their values. Files are left out: they count by their text."""
    for key, value in settings.items():
        if isinstance(value, list) and any(isinstance(item, dict) for item in value):
            value = {str(number): item for number, item in enumerate(value, 1)}
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        elif not any(isinstance(v, Path) for v in (value if isinstance(value, list) else [value])):
            yield f"{prefix}{key}", value
