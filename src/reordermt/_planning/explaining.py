"""Why each job will run: what has changed since the latest run, in the user's terms."""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._experiment.jobs import Job
from reordermt._experiment.plan import Plan
from reordermt._planning.code_digest import code_behind
from reordermt._planning.origins import flattened

_MOST_NAMED = 3  # parts of the code


class _Change(NamedTuple):
    key: str
    old: Any
    new: Any

    def is_like(self, other: "_Change") -> bool:
        """A job's settings are named much as the config's are, or at least have their values."""
        same_name = self.key.rpartition(".")[2] == other.key.rpartition(".")[2]
        return self.new == other.new and (same_name or self.old == other.old)

    def __str__(self) -> str:
        old, new = (json.dumps(v, ensure_ascii=False).replace('"', "") for v in self[1:])
        if self.old is None:
            return f"{self.key} was set to {new}"
        return f"{self.key} changed from {old} to {new}"


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[_Change]:
    return [
        _Change(key, old.get(key), value) for key, value in new.items() if old.get(key) != value
    ]


def explain(plan: Plan, pending: Iterable[Job], former: Plan | None) -> dict[str, list[Job]]:
    """The jobs that each cause brings about. A job may have several."""
    comparison, faults = former and _Comparison(plan, former), plan.faults()
    found: dict[str, list[Job]] = {}
    for job in pending:
        if job.folder in faults:
            causes = [str(faults[job.folder][0])]
        elif comparison:
            causes = comparison.causes(job.folder) or ["not finished before, or deleted since"]
        else:
            causes = ["first run of this experiment"]
        for cause in causes:
            found.setdefault(cause, []).append(job)
    return found


class _Comparison:
    def __init__(self, plan: Plan, former: Plan) -> None:
        self._now, self._then = plan.origins, former.origins
        self._jobs = {job.folder: job for job in plan.jobs}
        self._former_jobs = {job.folder: job for job in former.jobs}
        self.causes = cache(self._causes)

    def _causes(self, folder: Path) -> list[str]:
        """Why an artifact is not one that the former plan had."""
        job = self._jobs[folder]
        if folder in self._former_jobs:
            return []
        if job.is_helper:
            return self.causes(self._helped_by(job).folder)
        users = self._now.users.get(str(folder), [])
        if users and not set(users) & self._then.systems.keys():
            return [f"the system {name} is new" for name in users]
        inputs = {Path(*Path(path).parts[:2]) for paths in job.inputs.values() for path in paths}
        inherited = [
            c for needed in sorted(inputs & self._jobs.keys()) for c in self.causes(needed)
        ]
        edits = self._edits(users or self._now.systems)
        own = [str(e) for e in edits if any(map(e.is_like, self._new_settings(job)))]
        found = [*inherited, *self._files(job), *self._code(job), *own]
        return list(dict.fromkeys(found or map(str, edits))) or ["the config changed"]

    def _helped_by(self, helper: Job) -> Job:
        return next(job for job in self._jobs.values() if str(helper.folder) in job.needs)

    def _files(self, job: Job) -> Iterator[str]:
        former = self._then.files
        for path in job.watched:
            name, digest = Path(path).name, self._now.files[path]
            if former.get(path, digest) != digest:
                yield f"{name} changed"
            elif digest not in former.values():
                was_moved = any(Path(other).name == name for other in former)
                yield f"{name} changed" if was_moved else f"{name} is new"

    def _code(self, job: Job) -> Iterator[str]:
        if any(other.code == job.code for other in self._former_jobs.values()):
            return
        parts = code_behind(*job.modules)
        changed = [
            part for part, digest in parts.items() if self._then.code.get(part, digest) != digest
        ]
        if len(changed) > _MOST_NAMED:
            yield "reordermt or its libraries changed"
        else:
            yield from (f"the code of {part} changed" for part in changed)

    def _edits(self, systems: Iterable[str]) -> list[_Change]:
        """Of the keys that apply to some systems."""
        edits = _changes(self._then.settings, self._now.settings)
        for name in self._then.systems.keys() & set(systems):
            edits += _changes(self._then.systems[name], self._now.systems[name])
        return sorted(edits, key=str)

    def _new_settings(self, job: Job) -> list[_Change]:
        """How a job differs from the former one that is most like it."""
        own = dict(flattened(json.loads(json.dumps(job.settings))))
        alike = [other for other in self._former_jobs.values() if other.stage == job.stage]
        alike = [other for other in alike if other.title == job.title] or alike
        differences = (_changes(dict(flattened(other.settings)), own) for other in alike)
        return min(differences, key=len, default=_changes({}, own))
