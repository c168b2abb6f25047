"""Runs one job, in the cache's folder: `python -m reordermt._stages RUN ARTIFACT THREADS`."""

import logging
import sys
import traceback
from dataclasses import replace
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._core.startup import tune_interpreter
from reordermt._experiment.runs import Run
from reordermt._stages._making import make


def main(run_file: str, folder: str, threads: str) -> int:
    tune_interpreter()
    plan = Run.joined(Path.cwd(), Path(run_file)).plan
    job = next(job for job in plan.jobs if job.folder == Path(folder))
    logging.basicConfig(format="%(asctime)s %(message)s")
    print(job.title, flush=True)
    try:
        print(make(replace(job, threads=int(threads), memory_mb=plan.memory_mb)))
    except (InputError, OSError) as error:
        if job.declared.plugin and error.__cause__:
            traceback.print_exception(error.__cause__)  # into the log, for its author
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
