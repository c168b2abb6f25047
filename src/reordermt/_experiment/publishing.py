"""Copying an experiment's outputs from the cache to `results/NAME/`, where people look."""

import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from reordermt._core.formats import Format, clone
from reordermt._experiment.jobs import stamp

_FORMAT = Format("results", 1)
_RECORD = "contents.json"


def file_name(name: str) -> str:
    """A name as one part of a path: only slashes and the percent sign are escaped."""
    return re.sub(r"[/\\%]", lambda match: f"%{ord(match[0]):02X}", name)


class Publication(NamedTuple):
    folder: str
    sources: dict[str, str]  # the file or folder of the cache behind each path

    def is_current(self, results: Path) -> bool:
        folder = results / self.folder
        sources, files = _read_record(folder)
        unchanged = all(stamp(folder / name) == was for name, was in files.items())
        return sources == self.sources and unchanged

    def publish(self, results: Path, edits: Mapping[str, Callable[[str], str]]) -> None:
        """`edits` change some text files on their way."""
        folder = results / self.folder
        files: dict[str, Path] = {}
        for name, source in self.sources.items():
            root = results / source
            for path in sorted(root.rglob("*")) if root.is_dir() else [root]:
                if not path.is_dir():
                    files[Path(name, path.relative_to(root)).as_posix()] = path
        # What an earlier run left in a system's folder no longer fits it. Users' own files stay,
        # and so do systems that have left the config.
        systems = tuple(f"{name}/" for name in self.sources)
        for name in _read_record(folder)[1].keys() - files.keys():
            if name.startswith(systems) and ".." not in Path(name).parts:
                (folder / name).unlink(missing_ok=True)
        for name, path in files.items():
            clone(path, folder / name)
        for name, edit in edits.items():
            text = edit(files[name].read_text(encoding="utf-8"))
            (folder / name).write_text(text, encoding="utf-8", newline="\n")
        stamps = {name: stamp(folder / name) for name in files}
        _FORMAT.write(folder / _RECORD, {"sources": self.sources, "files": stamps})


def _read_record(folder: Path) -> tuple[dict[str, str], dict[str, list[int]]]:
    try:
        record = json.loads((folder / _RECORD).read_text(encoding="utf-8"))
        return record["sources"], record["files"]
    except (OSError, ValueError, KeyError, TypeError):
        return {}, {}
