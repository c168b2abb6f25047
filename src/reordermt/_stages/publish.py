"""Puts a finished plan's outputs in place: `python -m reordermt._stages.publish PLAN`."""

import sys
from pathlib import Path

from reordermt._experiment.jobs import Job
from reordermt._experiment.plan import Plan
from reordermt._report.study import Step
from reordermt._report.times import fill_times


def _step(job: Job, planned_at: float) -> Step:
    status = job.read_status(Path())
    is_cached = status.get("started", 0) < planned_at
    return Step(job.title, status.get("seconds"), status.get("peak_mb"), is_cached)


def main(plan_file: Path) -> None:
    plan = Plan.load(Path(), plan_file)
    steps = [_step(job, plan_file.stat().st_mtime) for job in plan.jobs]
    plan.publication.publish(Path(), {"report.html": lambda page: fill_times(page, steps)})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
