"""Artifacts, each named by a digest of everything that goes into it."""

import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._corpus.reading import require_parallel
from reordermt._experiment.code_digest import code_digest
from reordermt._experiment.fingerprints import fingerprint
from reordermt._experiment.jobs import CACHE, Job, stamp

_DIGEST_LENGTH = 16


class Input(NamedTuple):
    """A user's file, an artifact, or a part of an artifact."""

    path: Path
    key: str
    job: Job | None = None  # that makes it
    lines: int = 0  # of a user's file

    def __truediv__(self, part: str) -> "Input":
        return Input(self.path / part, f"{self.key}/{part}", self.job)


class Graph:
    """Collects jobs. Asking twice for the same artifact gives one job."""

    def __init__(self, results: Path, encoding: str | None) -> None:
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
        content = [stage, code_digest(f"reordermt._stages.{stage}"), settings, keys]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
        everything = [*(given for group in listed.values() for given in group), *after]
        job = Job(
            stage,
            f"{re.sub(r'[^A-Za-z0-9_]+', '-', label)}-{digest[:_DIGEST_LENGTH]}",
            title,
            settings,
            {name: [str(given.path) for given in group] for name, group in listed.items()},
            keys,
            sorted({str(given.job.manifest) for given in everything if given.job}),
            {str(given.path): self._stamps[given.path] for given in everything if not given.job},
            self._encoding,
        )
        job = self.jobs.setdefault(job.folder, job)
        return Input(job.folder, f"{stage}/{digest}", job)
