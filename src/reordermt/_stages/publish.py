"""Puts a finished run's outputs in place: `python -m reordermt._stages.publish CACHE RUN`."""

import sys
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._core.locks import locked
from reordermt._experiment.jobs import LOGS, Job
from reordermt._experiment.latency import await_artifacts
from reordermt._experiment.runs import Run
from reordermt._report.study import Step


def _step(job: Job, run: Run) -> Step:
    status = job.read_status(run.plan.cache)
    return Step(job.title, status.get("seconds"), status.get("peak_mb"), job not in run.pending)


def publish(run: Run) -> None:
    plan = run.plan
    await_artifacts(plan.cache / job.folder for job in run.pending)
    with locked(plan.cache / LOGS / "publish.lock"):
        if not run.is_superseded():
            steps = [_step(job, run) for job in plan.jobs]
            plan.publication.publish(plan.results, plan.cache, steps)


if __name__ == "__main__":
    try:
        publish(Run.load(Path(sys.argv[1]), Path(sys.argv[2])))
    except (InputError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
