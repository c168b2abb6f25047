"""A job: all that a stage needs to make an artifact. Paths are relative to the cache."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._core.formats import Format
from reordermt._core.sources import PACKAGE, package_of
from reordermt._core.spilling import DEFAULT_MEMORY_MB, Budget

MANIFEST = Format("artifact", 1)
MANIFEST_FILE = "manifest.json"
STATISTICS = Format("statistics", 1)
STATISTICS_FILE = "statistics.json"
LOADS = "_loads"  # the setting that has the modules of the methods that a job loads
LOGS, CHECKPOINTS, FINGERPRINTS = "logs", "checkpoints", "fingerprints"


class Stage(NamedTuple):
    """A function of a job, and what it costs for each megabyte of its inputs."""

    function: str  # as MODULE:NAME, so that planning need not import it
    mb_per_mb: float = 50  # of memory, whatever the budget
    minutes_per_mb: float = 1
    threaded: bool = False  # whether it uses `Job.threads`
    spills: bool = False  # whether it also has work that keeps to the budget
    but: Mapping[str, float] = {}  # in place of `mb_per_mb`, for some inputs
    fixed_mb: float = 0
    plugin: str = ""  # whose it is; set when it is planned
    disk_per_mb: float = 2  # that its artifact takes
    disk_but: Mapping[str, float] = {}  # in place of that, for some inputs
    scratch: float = 0  # the further disk that it takes while it runs, as a multiple of that
    shares: Mapping[str, float] = {}  # of the artifact, by a part's stem or "" for others; else 1

    @property
    def name(self) -> str:
        """Of its rule, and of its folder in the cache."""
        module, _, function = self.function.partition(":")
        package = package_of(module)
        return function if package == PACKAGE else f"{package}_{function}".lstrip("_")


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
    own_stage: dict[str, Any] | None = None  # a method's Stage

    @property
    def declared(self) -> Stage:
        return Stage(**self.own_stage or {"function": f"{PACKAGE}._stages.{self.stage}:run"})

    @property
    def modules(self) -> list[str]:
        """With all that they import, these are its code."""
        return [self.declared.function.partition(":")[0], *self.settings.get(LOADS, ())]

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
    def budget(self) -> Budget:
        """Spilled arrays go beside the artifact: the system's own place is often in memory."""
        return Budget(self.memory_mb, self.output)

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
        if len(paths := self.paths(name)) != 1:
            raise ValueError(f"'{name}' is not a single input; there are: {', '.join(self.inputs)}")
        return paths[0]

    def optional_path(self, name: str) -> Path | None:
        return next(iter(self.paths(name)), None)

    def write_statistics(self, statistics: Mapping[str, float]) -> None:
        """A row for one of the report's tables."""
        STATISTICS.write(self.output / STATISTICS_FILE, {"row": statistics})

    def to_json(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.compare}


class Artifact(NamedTuple):
    """What a job makes, a part of that, or a user's file. It may not exist yet."""

    path: Path
    key: str
    job: Job | None = None  # that makes it
    lines: int = 0  # of a user's file
    odd_lines: str = ""  # see Fingerprint

    def __truediv__(self, part: str) -> "Artifact":
        return Artifact(self.path / part, f"{self.key}/{part}", self.job)

    @property
    def whole(self) -> "Artifact":
        """The artifact that this is a part of."""
        return self._replace(path=self.job.folder) if self.job else self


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
