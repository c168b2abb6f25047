"""What a cache holds, who needs it, and what can go."""

import os
import re
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._experiment.chunks import CHUNKS, USED_CHUNKS
from reordermt._experiment.jobs import CHECKPOINTS, FINGERPRINTS, LOGS, Job
from reordermt._experiment.runs import EXPERIMENTS, RUNS, Run, remembered_runs, runs_under_way

_ARTIFACT = re.compile(r"\w[\w-]*-[0-9a-f]{16}")
_UNFINISHED = re.compile(rf"\.{_ARTIFACT.pattern}\..+")
_LOG = re.compile(rf"{_ARTIFACT.pattern}\.(log|json|lock|lease)")
_DIGEST = re.compile(r"[0-9a-f]{12}|[0-9a-f]{32}\.json")
_NOT_STAGES = {str(CHUNKS), CHECKPOINTS, EXPERIMENTS, FINGERPRINTS, LOGS, RUNS}


class Use(NamedTuple):
    experiment: Path  # its folder
    systems: list[str]


def require_cache(cache: Path) -> None:
    if not (cache / EXPERIMENTS).is_dir():
        remedy = "Name the folder with --results or --cache, or run an experiment first."
        raise InputError("is not a cache that a run has used", remedy, cache)


def _stage_folders(cache: Path) -> list[Path]:
    return [path for path in cache.glob("[!.]*") if path.is_dir() and path.name not in _NOT_STAGES]


def artifacts_in(cache: Path) -> list[Path]:
    """Relative to the cache, the oldest first."""
    found = (path for stage in _stage_folders(cache) for path in stage.iterdir())
    folders = [path for path in found if path.is_dir() and _ARTIFACT.fullmatch(path.name)]
    return [path.relative_to(cache) for path in sorted(folders, key=lambda p: p.stat().st_mtime)]


class Inventory:
    """An experiment needs the artifacts of its latest run, for as long as its folder exists."""

    def __init__(self, cache: Path) -> None:
        require_cache(cache)
        self._cache, self.artifacts = cache, artifacts_in(cache)
        remembered, self._under_way = remembered_runs(cache), runs_under_way(cache)
        self._forgotten = [record for record, run in remembered.items() if _is_gone(record, run)]
        self.uses: dict[Path, dict[Path, Use]] = {}  # by artifact and experiment
        for record, run in remembered.items():
            if record not in self._forgotten:
                self._note(run, self._still_needed(run))
        for run in self._under_way:
            self._note(run, run.plan.jobs)

    def _note(self, run: Run, jobs: Iterable[Job]) -> None:
        for job in jobs:
            use = Use(run.plan.folder, run.plan.origins.users.get(str(job.folder), []))
            self.uses.setdefault(job.folder, {})[use.experiment] = use

    def _still_needed(self, run: Run) -> Iterator[Job]:
        """Shards are not, once they have been gathered."""
        wanted: set[str] = set()
        for job in reversed(run.plan.jobs):
            if not job.is_helper or str(job.folder) in wanted:
                yield job
                if not (self._cache / job.folder).exists():
                    wanted.update(job.needs)

    def unneeded(self) -> list[Path]:
        """Artifacts and their logs, and the leftovers of runs that were stopped."""
        cache = self._cache
        unused = [folder for folder in self.artifacts if folder not in self.uses]
        found = [*(cache / folder for folder in unused), *self._forgotten]
        checkpoints = _named(cache.glob(f"{CHECKPOINTS}/*/*"), _ARTIFACT)
        found += (p for p in checkpoints if p.relative_to(cache / CHECKPOINTS) not in self.uses)
        if not self._under_way:  # else any of these may be in use
            for stage in _stage_folders(cache):
                found += _named(stage.iterdir(), _UNFINISHED)
            for paths in (
                cache.glob(f"{RUNS}/*"),
                cache.glob(f"{FINGERPRINTS}/*"),
                self._idle_chunks(),
            ):
                found += _named(paths, _DIGEST)
            logs = _named(cache.glob(f"{LOGS}/*/*"), _LOG)
            found += (path for path in logs if Path(path.parent.name, path.stem) not in self.uses)
        return found

    def _idle_chunks(self) -> Iterator[Path]:
        used: set[str] = set()
        unfinished = set()  # stages, whose next jobs may want any chunk
        for folder in self.uses:
            if not (self._cache / folder).exists():
                unfinished.add(folder.parent.name)
            elif (listing := self._cache / folder / USED_CHUNKS).exists():
                used.update(listing.read_text(encoding="utf-8", errors="replace").split())
        for path in self._cache.glob(f"{CHUNKS}/*/*/*"):
            if str(path.relative_to(self._cache)) not in used and path.parts[-3] not in unfinished:
                yield path


def _named(paths: Iterable[Path], pattern: re.Pattern[str]) -> list[Path]:
    """Only what we have named may go, as a cache can share its folder with a user's files."""
    return [path for path in paths if pattern.fullmatch(path.name)]


def _is_gone(record: Path, run: Run) -> bool:
    """Another user's folder may lie where we cannot see it, so only they can say."""
    is_ours = not hasattr(os, "getuid") or record.stat().st_uid == os.getuid()
    return is_ours and not run.plan.folder.exists()


def _files_under(path: Path) -> list[os.stat_result]:
    files = [Path(folder, name) for folder, _, names in os.walk(path) for name in names]
    return [file.lstat() for file in files or [path] if file.is_file()]


def sizes(paths: Iterable[Path]) -> Iterator[int]:
    """In bytes. A file with several links counts where it is first seen."""
    seen: set[int] = set()
    for path in paths:
        own = {stat.st_ino: stat.st_size for stat in _files_under(path) if stat.st_ino not in seen}
        seen.update(own)
        yield sum(own.values())


def room_freed_by(paths: Iterable[Path]) -> int:
    """A file that has a link elsewhere frees nothing."""
    files = Counter((s.st_ino, s.st_nlink, s.st_size) for p in paths for s in _files_under(p))
    return sum(size for (_, links, size), count in files.items() if count >= links)


def remove(path: Path) -> None:
    """If this is stopped, what is left of an artifact counts as damaged."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
