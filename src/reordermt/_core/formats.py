"""JSON files that name their format and its version."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from reordermt._core.errors import InputError

REBUILD = (
    "Copy the folder again from where it came. If it lies in a results folder, run "
    "`reordermt verify --repair` and then the experiment."
)


class Format(NamedTuple):
    name: str
    version: int

    def write(
        self, path: Path, content: dict[str, Any], indent: int | None = 1, durable: bool = False
    ) -> None:
        write_json(path, {"format": self.name, "version": self.version, **content}, indent, durable)

    def read(self, path: Path) -> dict[str, Any]:
        return self._checked(read_json(path), path)

    def write_texts(self, path: Path, key: str, texts: Iterable[str]) -> None:
        """As `write` would a list of texts, but without holding it. Each has its own line."""
        with _replacing(path) as file:
            file.write(f'{{\n "format": "{self.name}",\n "version": {self.version},\n "{key}": [')
            for number, text in enumerate(texts):
                file.write(f"{',' * bool(number)}\n  {json.dumps(text, ensure_ascii=False)}")
            file.write("\n ]\n}\n")

    def read_texts(self, path: Path) -> Iterator[str]:
        """What `write_texts` wrote, one at a time."""
        frame = []
        with _reading(path), path.open(encoding="utf-8", newline="\n") as file:
            for line in file:
                if line.startswith("  "):
                    yield json.loads(line.removesuffix(",\n"))
                else:
                    frame.append(line)
            self._checked(json.loads("".join(frame)), path)

    def _checked(self, content: Any, path: Path) -> dict[str, Any]:
        try:
            name, version = content.pop("format"), int(content.pop("version"))
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError("does not name its format", REBUILD, path) from None
        if name != self.name:
            raise InputError(f"holds a {name}, not a {self.name}", REBUILD, path)
        if version > self.version:
            cause = f"has {name} format {version}, but this reordermt reads up to {self.version}"
            raise InputError(cause, "Upgrade reordermt.", path)
        return content


def read_json(path: Path) -> Any:
    with _reading(path):
        return json.loads(path.read_text(encoding="utf-8"))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", REBUILD, path) from None
    except ValueError:
        raise InputError("is truncated or damaged", REBUILD, path) from None


def write_json(path: Path, content: Any, indent: int | None = 1, durable: bool = False) -> None:
    """What is `durable` is on the disk before it has its name, as it could not be made again."""
    with _replacing(path) as file:
        file.write(f"{json.dumps(content, ensure_ascii=False, indent=indent)}\n")
        if durable:
            file.flush()
            os.fsync(file.fileno())


@contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    """Write so that a reader sees the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _aside(path)
    try:
        # A file's name need not be UTF-8. JSON has the same escapes for it as Python.
        with partial.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
            yield file
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _aside(path: Path) -> Path:
    """A name that no other process has, on any machine that shares the disk."""
    return path.absolute().with_name(f".{path.absolute().name}.{os.urandom(6).hex()}")


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """A folder to fill, which then appears at `path` whole. Nothing is overwritten."""
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError("exists already", "Choose another folder, or delete this one.", path)
    partial = _aside(path)
    partial.mkdir(parents=True)
    try:
        yield partial
        if os.name == "nt" and path.exists():
            path.rmdir()  # Windows renames onto no folder, not even an empty one
        partial.rename(path)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def clone(source: Path, destination: Path) -> None:
    """Copy a file or a folder. Models are large and nobody edits them, so they are hard-linked."""
    if source.is_dir():
        for child in source.iterdir():
            clone(child, destination / child.name)
        return
    destination.parent.mkdir(parents=True, exist_ok=True)
    destination.unlink(missing_ok=True)
    if source.suffix in (".npy", ".udpipe", ".gz"):
        try:
            destination.hardlink_to(source)
            return
        except OSError:
            pass  # another disk, or one without hard links
    shutil.copyfile(source, destination)
