"""A plan as the Snakefile's rules see it. The wildcard `name` picks a job of the rule's stage."""

import shlex
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from reordermt._core.errors import InputError
from reordermt._experiment.jobs import CACHE, MANIFEST_FILE, Job, log_path
from reordermt._experiment.plan import Plan

_PYTHON = f"{shlex.quote(sys.executable)} -P -m"  # -P: nothing is imported from the results folder


class Experiment:
    def __init__(
        self, options: dict[str, Any], config_files: Sequence[Path], default: Path
    ) -> None:
        """`reordermt run` passes a finished plan. Plain Snakemake passes a config, or nothing.

        The config is read again from its file, since Snakemake takes `no` for false.
        """
        try:
            if "plan" in options:
                self._plan_file = Path(options["plan"])
                self._plan = Plan.load(Path.cwd(), self._plan_file)
            else:
                self._plan = _plan_from(
                    config_files, default, Path(options.get("results", "results"))
                )
                self._plan_file = self._plan.save()
        except InputError as error:
            raise SystemExit(f"error: {error}") from None
        self._jobs = {(job.stage, job.name): job for job in self._plan.jobs}
        self.results = str(self._plan.results)
        self.manifests = [str(job.manifest) for job in self._plan.jobs]
        # Publishing leaves no file that Snakemake could judge by, so it has a passing marker.
        self.published = str(self._plan_file.with_suffix(".published"))
        self.publish_log = str(log_path("publish", self._plan_file.stem))
        self.publish_command = f"{_PYTHON} reordermt._stages.publish {self._plan_file}"

    def targets(self) -> list[str]:
        return self.manifests if self._plan.is_done() else [*self.manifests, self.published]

    def _for_job(self, stage: str, value: Callable[[Job], Any]) -> Callable[[Any], Any]:
        return lambda wildcards: value(self._jobs[stage, wildcards.name])

    def inputs(self, stage: str) -> Callable[[Any], Any]:
        return self._for_job(stage, lambda job: job.needs)

    def command(self, stage: str) -> Callable[[Any], Any]:
        run = f"{_PYTHON} reordermt._stages"
        return self._for_job(stage, lambda job: f"{run} {self._plan_file} {job.folder}")

    def output(self, stage: str) -> str:
        return f"{CACHE}/{stage}/{{name}}/{MANIFEST_FILE}"

    def log(self, stage: str) -> str:
        return str(log_path(stage, "{name}"))

    def input_megabytes(self, stage: str, name: str) -> float:
        """Of a job's inputs, as far as they exist."""
        paths = [
            self._plan.results / p
            for group in self._jobs[stage, name].inputs.values()
            for p in group
        ]
        files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path])]
        return sum(file.stat().st_size for file in files if file.is_file()) / 1e6

    def share(self, stage: str, cores: int) -> int:
        """Threads for a job, such that all of its stage can run at once."""
        return max(1, cores // max(1, sum(job.stage == stage for job in self._plan.pending())))


def _plan_from(config_files: Sequence[Path], default: Path, results: Path) -> Plan:
    from reordermt._config.loading import load_config
    from reordermt._planning.experiment import make_plan

    if len(config_files) > 1:
        raise InputError("several config files were given", "Give one.")
    return make_plan(load_config(Path(next(iter(config_files), default))), results.absolute())
