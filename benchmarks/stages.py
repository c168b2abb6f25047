"""Time and peak memory of each step of an experiment, beside the estimate of its need.

    python benchmarks/stages.py CONFIG [--results DIR] [OPTION ...]

Without --results, the experiment runs from nothing in a scratch folder, kernel compilation
included. With it, steps that the cache holds are shown as they were measured when they ran.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from reordermt._config.loading import load_config
from reordermt._planning.experiment import make_plan


def measure(config: Path, results: Path, options: list[str]) -> None:
    command = [sys.executable, "-m", "reordermt", "run", str(config), "--results", str(results)]

    def run() -> float:
        start = time.perf_counter()
        subprocess.run([*command, *options], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start

    first, second = run(), run()
    print(f"{'seconds':>8} {'peak MB':>8} {'need MB':>8}  step")
    plan = make_plan(load_config(config), results)
    for job in plan.jobs:
        if status := job.read_status(plan.cache):
            memory = f"{status['peak_mb']:8.0f} {status['need_mb']:8}"
            print(f"{status['seconds']:8.1f} {memory}  {job.title}")
    print(f"{first:8.1f} {'':17}  the whole run, on {os.cpu_count()} cores")
    print(f"{second:8.1f} {'':17}  the same command again")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("config", type=Path)
    parser.add_argument("--results", type=Path)
    args, options = parser.parse_known_args()
    if args.results:
        measure(args.config, args.results.absolute(), options)
        return
    with TemporaryDirectory() as scratch:
        os.environ["REORDERMT_KERNEL_CACHE"] = str(Path(scratch, "kernels"))
        measure(args.config, Path(scratch, "results"), options)


if __name__ == "__main__":
    main()
