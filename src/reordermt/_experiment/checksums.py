"""Manifests, which hold the size and the checksum of each file in a folder."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._core.errors import InputError
from reordermt._experiment.jobs import MANIFEST, MANIFEST_FILE


class Checksum(NamedTuple):
    size: int
    sha256: str

    @staticmethod
    def of(path: Path) -> "Checksum":
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
            return Checksum(file.tell(), digest)


class Fault(NamedTuple):
    path: Path
    problem: str

    def __str__(self) -> str:
        return f"{self.path} {self.problem}"


def seal(folder: Path, facts: Mapping[str, Any], made_from: Iterable[Path] = ()) -> None:
    """Write a folder's manifest. Hard links to files of `made_from` need not be read."""
    known = {
        _identity(other / name): checksum
        for other in made_from
        for name, checksum in checksums_of(other).items()
    }
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    files = {
        path.relative_to(folder).as_posix(): known.get(_identity(path)) or Checksum.of(path)
        for path in paths
    }
    MANIFEST.write(folder / MANIFEST_FILE, {**facts, "files": files})


def _identity(path: Path) -> tuple[int, int]:
    stat = path.stat()
    return stat.st_dev, stat.st_ino


def checksums_of(folder: Path) -> dict[str, Checksum]:
    files = MANIFEST.read(folder / MANIFEST_FILE)["files"]
    return {name: Checksum(*entry) for name, entry in files.items()}


def find_faults(folder: Path, thorough: bool = False) -> list[Fault]:
    """Unless it is thorough, only files that were written after the manifest are read."""
    manifest = folder / MANIFEST_FILE
    try:
        return list(check_files(folder, checksums_of(folder), manifest, thorough))
    except (InputError, KeyError, TypeError, AttributeError):
        return [Fault(manifest, "is damaged" if manifest.exists() else "is missing")]


def check_files(
    folder: Path, files: Mapping[str, Checksum], record: Path, thorough: bool
) -> Iterator[Fault]:
    """`record` is the file that listed the checksums."""
    checked_at, is_sound, has_newer = record.stat().st_mtime_ns, True, False
    for name, expected in files.items():
        path = folder / name
        is_newer = path.is_file() and path.stat().st_mtime_ns > checked_at
        has_newer |= is_newer
        if problem := _problem(path, expected, thorough or is_newer):
            is_sound = False
            yield Fault(path, problem)
    if has_newer and is_sound:
        with suppress(OSError):
            os.utime(record)  # so that a copied folder is read only once


def _problem(path: Path, expected: Checksum, read: bool) -> str | None:
    if not path.is_file():
        return "is missing"
    if (size := path.stat().st_size) < expected.size:
        return f"is truncated ({size:,} of {expected.size:,} bytes)"
    if size > expected.size or (read and Checksum.of(path) != expected):
        return "does not match its checksum"
    return None
