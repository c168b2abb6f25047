"""The CPU time that kernels took to compile.

    python benchmarks/compiling.py [CACHE]

CACHE is the folder that REORDERMT_KERNEL_CACHE named in some runs. Without it, the kernels of
training, of both searches and of the default optimiser are compiled afresh.
"""

import argparse
import logging
import os
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from reordermt._core.jit import COSTS


def compile_into(cache: str) -> None:
    os.environ["REORDERMT_KERNEL_CACHE"] = cache  # kernels read it as they are imported
    from reordermt._system.warm_up import warm_up

    logging.disable(logging.WARNING)  # about the toy corpus
    for search in ("chart", "stack"):
        warm_up(search, "mira")


def show(cache: Path) -> None:
    seconds: Counter[str] = Counter()
    for costs in cache.glob(f"*/{COSTS}"):
        module = costs.parent.name.rpartition("-")[0]
        for name, cost in map(str.split, costs.read_text(encoding="utf-8").splitlines()):
            seconds[f"{module}.{name}"] += float(cost)
    for name, cost in seconds.most_common():
        print(f"{cost:6.1f} s  {name}")
    print(f"{seconds.total():6.1f} s  all {len(seconds)} kernels")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("cache", type=Path, nargs="?")
    cache = parser.parse_args().cache
    with TemporaryDirectory() as scratch:
        if cache is None:
            compile_into(scratch)
        show(cache or Path(scratch))


if __name__ == "__main__":
    main()
