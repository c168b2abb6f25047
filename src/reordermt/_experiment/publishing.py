"""Copying an experiment's outputs from the cache to `results/NAME/`, where people look."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._core.formats import Format, clone
from reordermt._experiment.checksums import Checksum, Fault, check_files, checksums_of
from reordermt._report.study import Step
from reordermt._report.times import fill_times

_FORMAT = Format("results", 1)
RECORD = "contents.json"
REPORT = "report.html"  # its checksum leaves out the section on times
_EDITABLE = "system.json"  # a user's weights must not be lost


def file_name(name: str) -> str:
    """A name as one part of a path: only slashes and the percent sign are escaped."""
    return re.sub(r"[/\\%]", lambda match: f"%{ord(match[0]):02X}", name)


class Contents(NamedTuple):
    """The manifest of an experiment's folder."""

    sources: dict[str, str]
    files: dict[str, Checksum]

    @staticmethod
    def read(folder: Path) -> "Contents":
        record = _FORMAT.read(folder / RECORD)
        try:
            files = {name: Checksum(*entry) for name, entry in record["files"].items()}
            if any(Path(name).is_absolute() or ".." in Path(name).parts for name in files):
                raise TypeError
            return Contents(dict(record["sources"]), files)
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError("is damaged", "Run the experiment again.", folder / RECORD) from None

    def write(self, folder: Path) -> None:
        _FORMAT.write(folder / RECORD, self._asdict())

    def faults(self, folder: Path, thorough: bool) -> Iterator[Fault]:
        files = dict(self.files)
        report = files.pop(REPORT, None) if (folder / REPORT).is_file() else None
        if report and report != lasting_checksum(folder, REPORT):
            yield Fault(folder / REPORT, "does not match its checksum")
        yield from check_files(folder, files, folder / RECORD, thorough)


def lasting_checksum(folder: Path, name: str) -> Checksum:
    """Of the part of a file that is the same in every run."""
    if name == REPORT:
        with suppress(ValueError):  # it is damaged
            page = fill_times((folder / name).read_bytes().decode(), []).encode()
            return Checksum(len(page), hashlib.sha256(page).hexdigest())
    return Checksum.of(folder / name)


class Publication(NamedTuple):
    folder: str
    sources: dict[str, str]  # the file or folder of the cache behind each path

    def is_current(self, results: Path) -> bool:
        folder = results / self.folder
        contents = _contents_if_any(folder)
        return contents.sources == self.sources and not list(contents.faults(folder, False))

    def unpublished(self, results: Path) -> list[str]:
        """The sources that the folder does not have yet."""
        earlier = _contents_if_any(results / self.folder).sources
        return [source for name, source in self.sources.items() if earlier.get(name) != source]

    def publish(self, results: Path, cache: Path, steps: Sequence[Step]) -> None:
        folder, files = results / self.folder, dict(self._files(cache))
        checksums = {name: checksum for name, (_, checksum) in files.items()}
        earlier = _contents_if_any(folder)
        faulty = {fault.path for fault in earlier.faults(folder, False)} if earlier.files else set()
        intact = {name: own for name, own in earlier.files.items() if folder / name not in faulty}
        # What no longer belongs goes, unless the user has changed it. Their own files stay too.
        for name in intact.keys() - files.keys():
            _remove(folder, name)
        for path in faulty:
            if path.name == _EDITABLE and path.is_file():
                path.replace(path.with_name(f"{_EDITABLE}.edited"))
        # If this process dies, the next must trust none of the files, and yet know them as ours.
        Contents({}, checksums).write(folder)
        for name, (source, checksum) in files.items():
            if not (earlier.sources and intact.get(name) == checksum):
                clone(source, folder / name)
        page = fill_times(files[REPORT][0].read_bytes().decode(), steps)
        (folder / REPORT).write_bytes(page.encode())
        for leftover in folder.glob(f".{RECORD}.*"):
            leftover.unlink()
        Contents(self.sources, checksums).write(folder)

    def _files(self, cache: Path) -> Iterator[tuple[str, tuple[Path, Checksum]]]:
        for name, source in self.sources.items():
            artifact = Path(*Path(source).parts[:2])
            for file, checksum in checksums_of(cache / artifact).items():
                if (artifact / file).is_relative_to(source):
                    place = Path(name, (artifact / file).relative_to(source))
                    yield place.as_posix(), (cache / artifact / file, checksum)


def _contents_if_any(folder: Path) -> Contents:
    try:
        return Contents.read(folder)
    except InputError:
        return Contents({}, {})


def _remove(folder: Path, name: str) -> None:
    """A file, and the folders that it leaves empty."""
    (folder / name).unlink(missing_ok=True)
    with suppress(OSError):
        for parent in Path(name).parents[:-1]:
            (folder / parent).rmdir()
