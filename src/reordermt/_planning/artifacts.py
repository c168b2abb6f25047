"""Artifacts, each named by a digest of everything that goes into it."""

import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._corpus.reading import require_parallel
from reordermt._experiment.jobs import CACHE, Job, stamp
from reordermt._planning.code_digest import code_digest
from reordermt._planning.fingerprints import fingerprint

_DIGEST_LENGTH = 16


class Input(NamedTuple):
    """A user's file, an artifact, or a part of an artifact."""

    path: Path
    key: str
    job: Job | None = None  # that makes it
    lines: int = 0  # of a user's file

    def __truediv__(self, part: str) -> "Input":
        return Input(self.path / part, f"{self.key}/{part}", self.job)

    @property
    def whole(self) -> "Input":
        """The artifact that this is a part of."""
        return self._replace(path=self.job.folder) if self.job else self


class Graph:
    """Collects jobs. Asking twice for the same artifact gives one job."""

    def __init__(self, results: Path, encoding: str | None, shards: int = 1) -> None:
        self._results, self._shards = results, shards
        self.jobs: dict[Path, Job] = {}
        self._memo_folder = results / CACHE / "fingerprints"
        self._encoding = encoding
        self._stamps: dict[Path, list[int]] = {}
        self._files: dict[Path, Input] = {}

    def file(self, path: Path) -> Input:
        if path not in self._files:
            self._stamps[path] = stamp(path)
            digest, lines = fingerprint(path, self._encoding, self._memo_folder)
            self._files[path] = Input(path, digest, lines=lines)
        return self._files[path]

    def binary_file(self, path: Path) -> Input:
        if path not in self._files:
            self._stamps[path] = stamp(path)
            with path.open("rb") as file:
                self._files[path] = Input(path, hashlib.file_digest(file, "sha256").hexdigest())
        return self._files[path]

    def data_hashes(self) -> dict[str, str]:
        """Of users' files, as read, and of downloads."""
        fetched = (job.settings for job in self.jobs.values() if job.stage == "fetch")
        hashes = {each["package"] or each["url"]: each["sha256"] for each in fetched}
        for path, file in self._files.items():
            is_taken = hashes.get(path.name, file.key) != file.key
            hashes[f"{path.parent.name}/{path.name}" if is_taken else path.name] = file.key
        return hashes

    def needed_for(self, *wanted: Input) -> list[Job]:
        """The jobs behind some artifacts, each after those that it needs."""
        needed = {str(each.job.manifest) for each in wanted if each.job}
        for job in reversed(self.jobs.values()):
            if str(job.manifest) in needed:
                needed.update(job.needs)
        return [job for job in self.jobs.values() if str(job.manifest) in needed]

    def parallel_files(self, paths: Sequence[Path]) -> list[Input]:
        files = [self.file(path) for path in paths]
        require_parallel([(file.path, file.lines) for file in files])
        return files

    def add(
        self,
        stage: str,
        label: str,
        title: str,
        settings: dict[str, Any],
        *,
        after: Sequence[Input] = (),
        **inputs: Input | Sequence[Input],
    ) -> Input:
        """An artifact. Its label must follow from its content, or equal work would be done twice.

        It waits for the artifacts in `after`, but does not depend on them.
        """
        listed = {k: [v] if isinstance(v, Input) else list(v) for k, v in inputs.items()}
        keys = {name: [given.key for given in group] for name, group in listed.items()}
        code = code_digest(f"reordermt._stages.{stage}")
        content = [stage, code, settings, keys]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
        everything = [*(given for group in listed.values() for given in group), *after]
        job = Job(
            stage,
            f"{re.sub(r'[^A-Za-z0-9_]+', '-', label)}-{digest[:_DIGEST_LENGTH]}",
            title,
            code,
            settings,
            {name: [str(given.path) for given in group] for name, group in listed.items()},
            keys,
            sorted({str(given.job.manifest) for given in everything if given.job}),
            {str(given.path): self._stamps[given.path] for given in everything if not given.job},
            self._encoding,
        )
        job = self.jobs.setdefault(job.folder, job)
        return Input(job.folder, f"{stage}/{digest}", job)

    def add_sharded(
        self, stage: str, label: str, title: str, settings: dict[str, Any], **inputs: Any
    ) -> Input:
        """An artifact whose stage uses `map_chunks`. Its key does not depend on the shards."""
        known = len(self.jobs)
        whole = self.add(stage, label, title, settings, **inputs)
        if self._shards == 1 or len(self.jobs) == known or (self._results / whole.path).exists():
            return whole
        del self.jobs[whole.path]
        shards = [
            self.add(
                stage,
                label,
                f"{title}, shard {k + 1}",
                settings | {"shard": [k, self._shards]},
                **inputs,
            )
            for k in range(self._shards)
        ]
        return self.add(stage, label, title, settings, after=shards, **inputs)
