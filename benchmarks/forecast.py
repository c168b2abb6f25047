"""The forecast of disk and memory, beside what a finished run took.

    python benchmarks/forecast.py CONFIG CACHE

CACHE is that of a run of CONFIG, and is only read. The forecast is made as for an empty one.
"""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from reordermt._config.loading import load_config
from reordermt._experiment.chunks import CHUNKS
from reordermt._experiment.forecast import forecast
from reordermt._experiment.inventory import sizes
from reordermt._experiment.runs import remembered_runs
from reordermt._planning.experiment import make_plan


def main(config_file: Path, cache: Path) -> None:
    config = load_config(config_file)
    with TemporaryDirectory() as empty:
        plan = make_plan(config, Path(empty))
        foreseen = forecast(plan, plan.jobs)
    runs = remembered_runs(cache).values()
    done = next(run.plan.jobs for run in runs if run.plan.folder.name == plan.folder.name)
    expected, taken = Counter(), Counter()
    for job in plan.jobs:
        expected[job.stage] += foreseen.rooms[job.folder].added
    folders = [*(job.folder for job in done), *(Path(CHUNKS, stage) for stage in expected)]
    for folder, size in zip(folders, sizes(cache / each for each in folders), strict=True):
        taken[folder.name if folder.parent == CHUNKS else folder.parent.name] += size / 1e6
    print(foreseen)
    print(f"{'MB':16} {'forecast':>9} {'measured':>9}")
    for stage, size in taken.most_common(12):
        print(f"{stage:16} {expected[stage]:9.0f} {size:9.0f}")
    print(f"{'all artifacts':16} {expected.total():9.0f} {taken.total():9.0f}")
    peak = max(job.read_status(cache).get("peak_mb", 0) for job in done)
    print(f"{'memory':16} {max(foreseen.memory_mb.values()):9.0f} {peak:9.0f}")


if __name__ == "__main__":
    main(*(Path(each).absolute() for each in sys.argv[1:]))
