"""A plan: the jobs of an experiment, each after those that it needs."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from reordermt._core.formats import Format
from reordermt._experiment.jobs import CACHE, Job
from reordermt._experiment.publishing import Publication

_FORMAT = Format("plan", 1)


@dataclass(frozen=True)
class Plan:
    results: Path  # every other path is relative to this
    jobs: list[Job]
    publication: Publication
    report: Path

    def pending(self) -> list[Job]:
        """The jobs whose artifacts are not in the cache."""
        return [job for job in self.jobs if not (self.results / job.manifest).exists()]

    def is_done(self) -> bool:
        return not self.pending() and self.publication.is_current(self.results)

    def save(self) -> Path:
        """Fix the plan in a file, so that editing the config does not disturb a running one."""
        content = {
            "jobs": [job.to_json() for job in self.jobs],
            "publication": self.publication._asdict(),
            "report": str(self.report),
        }
        digest = hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]
        path = Path(CACHE, "plans", f"plan-{digest}.json")
        _FORMAT.write(self.results / path, content)
        return path

    @staticmethod
    def load(results: Path, path: Path) -> "Plan":
        content = _FORMAT.read(results / path)
        jobs = [Job.from_json(job) for job in content["jobs"]]
        return Plan(results, jobs, Publication(**content["publication"]), Path(content["report"]))
