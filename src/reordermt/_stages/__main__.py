"""Runs one job of a plan: `python -m reordermt._stages PLAN ARTIFACT THREADS`."""

import logging
import os
import resource
import shutil
import sys
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._core.formats import write_json
from reordermt._core.startup import skip_unused_imports
from reordermt._experiment.jobs import MANIFEST, MANIFEST_FILE, Job, stamp
from reordermt._experiment.plan import Plan


class _Notes(logging.Handler):
    """Keeps a stage's warnings for the manifest, and passes its latest news to the terminal."""

    def __init__(self, job: Job) -> None:
        super().__init__(logging.INFO)
        self.job, self.started = job, time.time()
        self.warnings: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.warnings.append(record.getMessage())
        else:
            self.report("running", record.getMessage())

    def report(self, state: str, message: str = "") -> None:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        status = {
            "state": state,
            "message": message,
            "started": self.started,
            "seconds": time.time() - self.started,
            "peak_mb": peak / (1 << 20 if sys.platform == "darwin" else 1 << 10),
        }
        write_json(self.job.status, status)


def _make(job: Job, threads: int, warnings: list[str]) -> str:
    """Build the artifact beside its place and then move it in, so that it appears whole."""
    partial = job.folder.with_name(f".{job.name}.{os.uname().nodename}.{os.getpid()}")
    try:
        partial.mkdir(parents=True)
        stage = import_module(f"reordermt._stages.{job.stage}")
        summary: str = stage.run(replace(job, output=partial, threads=threads)) or ""
        for path, was in job.watched.items():
            if stamp(Path(path)) != was:
                raise InputError("changed during the run", "Run again.", path)
        manifest = {"stage": job.stage, "settings": job.settings, "inputs": job.keys}
        MANIFEST.write(partial / MANIFEST_FILE, manifest | {"warnings": warnings})
        if not job.manifest.exists():  # else another run has made the same
            shutil.rmtree(job.folder, ignore_errors=True)
            partial.rename(job.folder)
        return summary
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def main(plan_file: str, folder: str, threads: str) -> int:
    skip_unused_imports()
    job = next(j for j in Plan.load(Path(), Path(plan_file)).jobs if j.folder == Path(folder))
    notes, logger = _Notes(job), logging.getLogger("reordermt")
    logging.basicConfig(format="%(asctime)s %(message)s")
    logger.setLevel(logging.INFO)
    logger.addHandler(notes)
    notes.report("running")
    print(job.title, flush=True)
    try:
        summary = _make(job, int(threads), notes.warnings)
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        notes.report("failed", str(error))
        return 1
    except Exception as error:
        notes.report("failed", f"{type(error).__name__}: {error}")
        raise
    print(summary)
    notes.report("done", summary)
    return 0


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
