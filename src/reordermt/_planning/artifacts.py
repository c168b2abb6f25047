"""Artifacts, each named by a digest of everything that goes into it."""

import hashlib
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

from reordermt._corpus.pairs import Pair, are_lines
from reordermt._corpus.reading import common_length
from reordermt._experiment.checksums import find_faults
from reordermt._experiment.jobs import (
    FINGERPRINTS,
    STATISTICS,
    STATISTICS_FILE,
    Artifact,
    Job,
    Stage,
    stamp,
)
from reordermt._experiment.plan import Setup
from reordermt._planning.code_digest import code_digest, source_digest
from reordermt._planning.fingerprints import Fingerprint, fingerprint, fingerprints_of_pairs
from reordermt._plugin.registry import packages_of

_DIGEST_LENGTH = 16


def _listed(inputs: Artifact | Sequence[Artifact]) -> list[Artifact]:
    return [inputs] if isinstance(inputs, Artifact) else list(inputs)


class Graph:
    """Collects jobs. Asking twice for the same artifact gives one job."""

    def __init__(self, cache: Path, encoding: str | None, setup: Setup) -> None:
        self._cache, self._setup = cache, setup
        self.jobs: dict[Path, Job] = {}
        self.artifacts: dict[Path, Artifact] = {}  # what each of them makes
        self._memo_folder = cache / FINGERPRINTS
        self._encoding = encoding
        self._stamps: dict[Path, list[int]] = {}
        self._files: dict[Path, Artifact] = {}
        self._fingerprints: dict[Path, Fingerprint] = {}
        self._starts: dict[Path, Callable[[int], Fingerprint]] = {}  # of so many first lines

    def file(self, path: Path) -> Artifact:
        found = self._fingerprint(path)
        self._starts[path] = partial(fingerprint, path, self._encoding, self._memo_folder)
        self._files[path] = Artifact(path, found.digest, None, found.lines, found.odd_lines)
        return self._files[path]

    def pairs_in(self, paths: Sequence[Path], reading: dict[str, Any]) -> dict[str, Artifact]:
        """A file for each field of `Pair`, from a file of pairs or from two that pair by keys.

        Like users' files, they count by their text.
        """
        for path in paths:
            self._stamps.setdefault(path, stamp(path))
        find = cache(partial(fingerprints_of_pairs, paths, reading, self._memo_folder))
        files = [Artifact(path, find()[0].digest) for path in paths]
        self._files = dict(zip(paths, files, strict=True)) | self._files
        title = f"read the pairs of {' and '.join(path.name for path in paths)}"
        folder = self.add("pair_up", "text", title, reading, files=files)

        def field(column: int, name: str) -> Artifact:
            file, found = folder / f"{name}.txt", find()[column]
            self._starts[file.path] = lambda lines: find(lines)[column]
            return file._replace(key=found.digest, lines=found.lines)

        return {name: field(column, name) for column, name in enumerate(Pair._fields, 1)}

    def are_plain(self, paths: Sequence[Path]) -> bool:
        """Whether some files pair line by line, as they are."""
        has_ranges = (self._fingerprint(path).has_ranges for path in paths)
        return are_lines(paths, self._encoding) and not any(has_ranges)

    def _fingerprint(self, path: Path) -> Fingerprint:
        if path not in self._fingerprints:
            self._stamps.setdefault(path, stamp(path))
            self._fingerprints[path] = fingerprint(path, self._encoding, self._memo_folder)
        return self._fingerprints[path]

    def binary_file(self, path: Path) -> Artifact:
        if path not in self._files:
            self._stamps[path] = stamp(path)
            with path.open("rb") as file:
                self._files[path] = Artifact(path, hashlib.file_digest(file, "sha256").hexdigest())
        return self._files[path]

    def first_lines(self, file: Artifact, lines: int) -> Artifact:
        """Of a user's file. They count by their text, so what was made of them before is a hit."""
        if lines >= file.lines:
            return file
        title = f"take {lines:,} lines of {file.path.name}"
        taken = self.add("first_lines", "text", title, {"lines": lines}, text=file) / "lines.txt"
        start = self._starts[taken.path] = self._starts[file.path]
        return taken._replace(key=start(lines).digest, lines=lines)

    def file_digests(self) -> dict[str, str]:
        return {str(path): file.key for path, file in self._files.items()}

    def data_hashes(self) -> dict[str, str]:
        """Of users' files, as read, and of downloads."""
        fetched = (job.settings for job in self.jobs.values() if job.stage == "fetch")
        hashes = {each["package"] or each["url"]: each["sha256"] for each in fetched}
        cloned = (job.settings for job in self.jobs.values() if "commit" in job.settings)
        hashes |= {each["url"]: each["commit"] for each in cloned}
        for path, file in self._files.items():
            is_taken = hashes.get(path.name, file.key) != file.key
            hashes[f"{path.parent.name}/{path.name}" if is_taken else path.name] = file.key
        return hashes

    def statistics(self, artifact: Artifact) -> dict[str, float]:
        """What its job has found; nothing if it is yet to be made."""
        if find_faults(folder := self._cache / artifact.path):
            return {}
        return STATISTICS.read(folder / STATISTICS_FILE)["row"]

    def needed_for(self, *wanted: Artifact) -> list[Job]:
        """The jobs behind some artifacts, each after those that it needs."""
        needed = {each.job.folder for each in wanted if each.job}
        for folder, job in reversed(self.jobs.items()):
            if folder in needed:
                needed.update(map(Path, job.needs))
        return [job for folder, job in self.jobs.items() if folder in needed]

    def parallel_files(self, paths: Sequence[Path]) -> list[Artifact]:
        """Without the blank lines that only some of them end in."""
        found = [(path, self._fingerprint(path)) for path in paths]
        size = common_length([(path, own.lines, own.filled) for path, own in found])
        return [self.first_lines(self.file(path), size) for path in paths]

    def add(
        self,
        stage: str | Stage,
        label: str,
        title: str,
        settings: dict[str, Any],
        /,
        *,
        after: Artifact | Sequence[Artifact] = (),
        helpers: Artifact | Sequence[Artifact] = (),
        **inputs: Artifact | Sequence[Artifact],
    ) -> Artifact:
        """An artifact. Its label must follow from its content, or equal work would be done twice.

        It waits for the artifacts in `after` and `helpers`, but does not depend on them.
        """
        listed = {name: _listed(given) for name, given in inputs.items()}
        keys = {name: [given.key for given in group] for name, group in listed.items()}
        own = stage._asdict() if isinstance(stage, Stage) else None
        name = stage.name if isinstance(stage, Stage) else stage
        bare = Job(name, "", title, "", settings, {}, keys, [], {}, self._encoding, own_stage=own)
        code, declared = code_digest(*bare.modules), bare.declared
        content = [declared.function, code, packages_of([declared.plugin]), settings, keys]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
        helpers = _listed(helpers)
        everything = list(chain(*listed.values(), _listed(after), helpers))
        job = replace(
            bare,
            name=f"{re.sub(r'[^A-Za-z0-9_]+', '-', label)}-{digest[:_DIGEST_LENGTH]}",
            code=code,
            inputs={name: [str(given.path) for given in group] for name, group in listed.items()},
            needs=sorted({str(given.job.folder) for given in everything if given.job}),
            watched={str(g.path): self._stamps[g.path] for g in everything if not g.job},
            helpers=[str(helper.path) for helper in helpers],
            source=source_digest(*bare.modules),
        )
        job = self.jobs.setdefault(job.folder, job)
        self.artifacts[job.folder] = Artifact(job.folder, f"{name}/{digest}", job)
        return self.artifacts[job.folder]

    def add_sharded(
        self, stage: str | Stage, label: str, title: str, settings: dict[str, Any], **inputs: Any
    ) -> Artifact:
        """An artifact whose stage can leave parts of its work to shards."""
        return self.add_in_shards(self._setup.shards, stage, label, title, settings, **inputs)

    def add_in_shards(
        self,
        count: int,
        stage: str | Stage,
        label: str,
        title: str,
        settings: dict[str, Any],
        /,
        **inputs: Any,
    ) -> Artifact:
        """Likewise, with a number of shards that is not the user's."""
        shards = partial(self._shards, count, stage, label, title, settings, inputs)
        add = partial(self.add, stage, label, title, settings, **inputs)
        return self._helped(add, shards) if count > 1 else add()

    def add_in_rounds(
        self,
        stage: str,
        label: str,
        title: str,
        settings: dict[str, Any],
        rounds: int,
        **inputs: Any,
    ) -> Artifact:
        """An artifact whose stage can leave each round to shards and a job that gathers them."""

        def all_rounds() -> list[Artifact]:
            done: list[Artifact] = []
            for number in range(rounds):
                own = stage, label, f"{title}, round {number + 1}", settings | {"round": number}
                shards = self._shards(
                    self._setup.tuning_shards, *own, inputs | {"rounds": done[-1:]}
                )
                done.append(self.add(*own, rounds=done, shards=shards, **inputs))
            return done

        add = partial(self.add, stage, label, title, settings, **inputs)
        return self._helped(add, all_rounds) if self._setup.tuning_shards > 1 else add()

    def _shards(
        self,
        count: int,
        stage: str | Stage,
        label: str,
        title: str,
        settings: dict[str, Any],
        inputs: dict[str, Any],
    ) -> list[Artifact]:
        return [
            self.add(
                stage, label, f"{title}, shard {k + 1}", settings | {"shard": [k, count]}, **inputs
            )
            for k in range(count)
        ]

    def _helped(
        self, add: Callable[..., Artifact], helpers: Callable[[], list[Artifact]]
    ) -> Artifact:
        """Helpers do not count for a key, so an artifact that exists needs none."""
        known = len(self.jobs)
        whole = add()
        if len(self.jobs) == known or (self._cache / whole.path).exists():
            return whole
        del self.jobs[whole.path]
        return add(helpers=helpers())
