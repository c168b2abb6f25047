"""`reordermt verify`: check files against their checksums, or compare two result folders."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from reordermt._cli.cache import add_cache
from reordermt._core.errors import InputError
from reordermt._experiment.checksums import Fault, find_faults
from reordermt._experiment.inventory import artifacts_in, remove
from reordermt._experiment.plan import cache_place
from reordermt._experiment.publishing import RECORD, Contents, lasting_checksum
from reordermt._experiment.runs import remembered_runs


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    about = "a results folder, or one experiment in it; default: results"
    add("folder", type=Path, nargs="?", default=Path("results"), metavar="FOLDER", help=about)
    add("other", type=Path, nargs="?", metavar="OTHER", help="one to compare it with")
    add_cache(parser)
    add(
        "--repair",
        action="store_true",
        help="delete what is damaged, so that the next run makes it",
    )


def main(args: Namespace) -> int:
    if args.other is None:
        return _check(args.folder, args.cache, args.repair)
    if args.repair:
        raise InputError("--repair cannot apply to a comparison", "Give one folder.")
    return _compare(args.folder, args.other)


def _experiments(folder: Path) -> list[Path]:
    records = (
        [folder / RECORD] if (folder / RECORD).exists() else sorted(folder.glob(f"*/{RECORD}"))
    )
    return [record.parent for record in records]


def _no_results(folder: Path) -> InputError:
    remedy = "Give a folder such as results or results/NAME, after a run has finished."
    return InputError("holds no results", remedy, folder)


def _check(folder: Path, chosen_cache: Path | None, repair: bool) -> int:
    experiments = _experiments(folder)
    is_one = experiments == [folder]
    cache = cache_place(folder.absolute().parent if is_one else folder, chosen_cache)
    artifacts = _artifacts_of(folder, cache) if is_one else artifacts_in(cache)
    if not (experiments or artifacts):
        raise _no_results(folder)
    damaged = dict.fromkeys(_report_faults(experiments, [cache / each for each in artifacts]))
    checked = f"Checked {', '.join(map(str, experiments)) or folder} and {len(artifacts)} artifacts"
    if not damaged:
        print(f"{checked}: all match their checksums.")
    elif repair:
        for path in damaged:
            remove(path)
        print(f"{checked}, and deleted what was damaged. The next run makes it again.")
    else:
        print(
            f"{checked}. Add --repair and then run the experiment, to make the damaged ones again."
        )
    return int(bool(damaged) and not repair)


def _artifacts_of(experiment: Path, cache: Path) -> list[Path]:
    runs = remembered_runs(cache).values()
    plans = [run.plan for run in runs if run.plan.folder.resolve() == experiment.resolve()]
    return [job.folder for plan in plans for job in plan.jobs if (cache / job.folder).exists()]


def _report_faults(experiments: list[Path], artifacts: list[Path]) -> Iterator[Path]:
    """Print each fault, and give what must be made again."""
    for artifact in artifacts:
        for fault in find_faults(artifact, thorough=True):
            print(fault)
            yield artifact
    for experiment in experiments:
        try:
            faults = list(Contents.read(experiment).faults(experiment, thorough=True))
        except InputError:
            faults = [Fault(experiment / RECORD, "is damaged")]
        for fault in faults:
            print(fault)
            yield fault.path


def _lasting_files(folder: Path) -> dict[str, Path]:
    """The experiment's folder of each file but the logs, by the file's path from `folder`."""
    if not (experiments := _experiments(folder)):
        raise _no_results(folder)
    return {
        Path(parent, name).relative_to(folder).as_posix(): experiment
        for experiment in experiments
        for parent, _, names in os.walk(experiment)
        for name in names
        if not name.endswith(".log")
    }


def _compare(first: Path, second: Path) -> int:
    files = {folder: _lasting_files(folder) for folder in (first, second)}
    names, differences = sorted(files[first].keys() | files[second].keys()), 0
    for name in names:
        checksums = {
            folder: lasting_checksum(own[name], (folder / name).relative_to(own[name]).as_posix())
            for folder, own in files.items()
            if name in own
        }
        if len(checksums) < len(files):
            print(f"{name} is only in {next(iter(checksums))}")
        elif len(set(checksums.values())) > 1:
            print(f"{name} differs")
        else:
            continue
        differences += 1
    if differences:
        print(f"{differences} of {len(names)} files differ.")
    else:
        print(f"All {len(names)} files are the same, but for logs and the report's times.")
    return int(differences > 0)
