"""The disk and the memory that a run will take, before any of its steps has begun.

Sizes flow through the plan: those of users' files and of cached artifacts are measured, those of
downloads are in the catalogue, and each other artifact's follows from its inputs'.
"""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.reading import raw_lines
from reordermt._experiment.disk import Room, download_mb, room_for, share_of
from reordermt._experiment.jobs import Job
from reordermt._experiment.memory import need_for, size_mb
from reordermt._experiment.plan import Plan

OVERRIDE = "--no-disk-check"
_TAKING_LINES = ("first_lines", "tokens")  # their setting `lines` limits their `text`
_SAMPLED_LINES, _USUAL_LINE_BYTES = 1000, 150


class Demand(NamedTuple):
    """On one disk."""

    folder: Path
    megabytes: float
    free_mb: float

    @staticmethod
    def on(folder: Path, megabytes: float) -> "Demand":
        return Demand(folder, megabytes, shutil.disk_usage(_existing(folder)).free / 1e6)


class Forecast(NamedTuple):
    rooms: dict[Path, Room]  # by artifact
    memory_mb: dict[Path, int]  # likewise
    demands: list[Demand]  # the cache's first
    is_complete: bool  # whether the size of every download is known

    def __str__(self) -> str:
        disk = " and ".join(
            f"{_rounded(each.megabytes)} of disk ({_rounded(each.free_mb)} free)"
            for each in self.demands
        )
        memory = _rounded(max(self.memory_mb.values(), default=0))
        line = f"needs about {disk}, and {memory} of memory for its largest step"
        return line if self.is_complete else f"{line}, not counting a download of unknown size"

    def shortage(self) -> InputError | None:
        for folder, megabytes, free_mb in self.demands:
            if megabytes > free_mb:
                return InputError(
                    f"this run needs about {_rounded(megabytes)} here, "
                    f"but {_rounded(free_mb)} are free",
                    "Make room, as with `reordermt cache --prune`, or choose another disk with "
                    "--cache or --results. `pruning` and `corpus.max_pairs` make the models "
                    f"smaller. It is an estimate: {OVERRIDE} runs all the same.",
                    folder,
                )
        return None


def _rounded(megabytes: float) -> str:
    return f"{megabytes / 1000:,.1f} GB" if megabytes >= 100 else f"{megabytes:.1f} MB"


class _Sizes:
    """In megabytes, of what exists and of what has been foreseen."""

    def __init__(self, cache: Path) -> None:
        self._cache = cache
        self._foreseen: dict[Path, Room] = {}

    def foresee(self, job: Job, room: Room) -> None:
        self._foreseen[job.folder] = room

    def of(self, path: Path) -> float:
        if (folder := Path(*path.parts[:2])) not in self._foreseen:
            return size_mb(self._cache / path)
        room = self._foreseen[folder]
        return room.artifact * share_of(room, path.relative_to(folder))

    def of_inputs(self, job: Job) -> dict[str, float]:
        sizes = {name: sum(map(self.of, set(job.paths(name)))) for name in job.inputs}
        if job.stage in _TAKING_LINES and (lines := job.settings.get("lines")):
            sizes["text"] = min(sizes["text"], lines * self._line_bytes(job) / 1e6)
        return sizes

    def _line_bytes(self, job: Job) -> float:
        with suppress(InputError, OSError):  # it is yet to be made
            lines = raw_lines(self._cache / job.path("text"), job.encoding)
            if sample := list(islice(lines, _SAMPLED_LINES)):
                return fmean(len(f"{line}\n".encode(errors="replace")) for line in sample)
        return _USUAL_LINE_BYTES


def forecast(plan: Plan, pending: Sequence[Job]) -> Forecast:
    sizes, rooms, memory_mb = _Sizes(plan.cache), {}, {}
    for job in pending:
        inputs_mb = sizes.of_inputs(job)
        rooms[job.folder] = room_for(job, inputs_mb)
        memory_mb[job.folder] = need_for(job, inputs_mb, plan.memory_mb)
        sizes.foresee(job, rooms[job.folder])
    demands = [Demand.on(plan.cache, max(_peaks(pending, rooms)))]
    if _existing(plan.cache).stat().st_dev != _existing(plan.folder).stat().st_dev:
        # On the cache's own disk, the published models are hard links.
        copied = map(Path, plan.publication.unpublished(plan.results))
        demands.append(Demand.on(plan.folder, sum(map(sizes.of, copied))))
    return Forecast(rooms, memory_mb, demands, None not in map(download_mb, pending))


def _peaks(jobs: Sequence[Job], rooms: dict[Path, Room]) -> Iterator[float]:
    """At the end, and while each job spills. By then all may exist that does not wait for it."""
    total = sum(room.added for room in rooms.values())
    yield total
    for number, job in enumerate(jobs):
        if scratch := rooms[job.folder].scratch:
            waiting, unmade = {str(job.folder)}, 0.0
            for later in jobs[number + 1 :]:
                if not waiting.isdisjoint(later.needs):
                    waiting.add(str(later.folder))
                    unmade += rooms[later.folder].added
            yield total - unmade + scratch


def _existing(folder: Path) -> Path:
    return next(place for place in (folder, *folder.parents) if place.exists())
