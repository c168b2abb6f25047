"""A job: all that a stage needs to make an artifact. Paths are relative to the cache."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from reordermt._core.formats import Format
from reordermt._core.spilling import DEFAULT_MEMORY_MB

MANIFEST = Format("artifact", 1)
MANIFEST_FILE = "manifest.json"
STATISTICS = Format("statistics", 1)
STATISTICS_FILE = "statistics.json"
LOGS, CHECKPOINTS, FINGERPRINTS = "logs", "checkpoints", "fingerprints"


@dataclass(frozen=True)
class Job:
    stage: str
    name: str  # LABEL-DIGEST
    title: str  # for people
    code: str  # the digest of what it runs
    settings: dict[str, Any]
    inputs: dict[str, list[str]]  # paths
    keys: dict[str, list[str]]  # what the digest took for each input
    needs: list[str]  # artifacts that must exist first
    watched: dict[str, list[int]]  # the size and time that users' files had when they were hashed
    encoding: str | None  # of users' files
    # Set when it runs.
    output: Path = field(default=Path(), compare=False)
    threads: int = field(default=1, compare=False)
    memory_mb: int = field(default=DEFAULT_MEMORY_MB, compare=False)  # beyond which it spills
    # Artifacts that have done parts of its work. Its result is the same without them.
    helpers: list[str] = field(default_factory=list)
    source: str = ""  # shows quickly that `code` still holds

    @property
    def folder(self) -> Path:
        return Path(self.stage, self.name)

    @property
    def shard(self) -> tuple[int, int] | None:
        """Which of how many, if it is a shard of another job."""
        return tuple(self.settings["shard"]) if "shard" in self.settings else None

    @property
    def is_helper(self) -> bool:
        return "shard" in self.settings or "round" in self.settings

    @property
    def helper_folders(self) -> list[Path]:
        return list(map(Path, self.helpers))

    @property
    def checkpoints(self) -> Path:
        """A folder that outlives a failed attempt."""
        return CHECKPOINTS / self.folder

    @property
    def lock(self) -> Path:
        return self.log.with_suffix(".lock")

    @property
    def log(self) -> Path:
        return log_path(self.stage, self.name)

    @property
    def status(self) -> Path:
        """How the latest attempt stands. Unlike the artifact, this differs from run to run."""
        return self.log.with_suffix(".json")

    def read_status(self, cache: Path) -> dict[str, Any]:
        try:
            return json.loads((cache / self.status).read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return {}

    def paths(self, name: str) -> list[Path]:
        return [Path(path) for path in self.inputs.get(name, [])]

    def path(self, name: str) -> Path:
        (path,) = self.paths(name)
        return path

    def optional_path(self, name: str) -> Path | None:
        return next(iter(self.paths(name)), None)

    def write_statistics(self, statistics: Mapping[str, float]) -> None:
        """A row for one of the report's tables."""
        STATISTICS.write(self.output / STATISTICS_FILE, {"row": statistics})

    def to_json(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.compare}


def log_path(stage: str, name: str) -> Path:
    return Path(LOGS, stage, f"{name}.log")


def warnings_of(artifact: Path) -> list[str]:
    return MANIFEST.read(artifact / MANIFEST_FILE)["warnings"]


def stamp(path: Path) -> list[int]:
    """What shows that a file has changed."""
    try:
        stat = path.stat()
    except OSError:
        return []
    return [stat.st_size, stat.st_mtime_ns]
