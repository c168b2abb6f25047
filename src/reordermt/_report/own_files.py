"""Writing into a folder of the user's, without touching any file that we did not write."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._core.formats import Format

_FORMAT = Format("list of written files", 1)
_LIST = ".reordermt-files.json"
_ELSEWHERE = "Move it, or choose another folder with --output."


class OwnFiles:
    def __init__(self, folder: Path) -> None:
        if folder.exists() and not folder.is_dir():
            raise InputError("is not a folder", _ELSEWHERE, folder)
        self._folder = folder
        listed = _FORMAT.read(folder / _LIST)["files"] if (folder / _LIST).exists() else []
        self._own = set(listed) & set(_files_in(folder)) if listed else set()

    @contextmanager
    def replaced(self) -> Iterator[Path]:
        """An empty folder, whose files then take the place of ours."""
        with tempfile.TemporaryDirectory(prefix="reordermt-") as draft:
            yield Path(draft)
            self._adopt(Path(draft))

    def _adopt(self, draft: Path) -> None:
        names = _files_in(draft)
        for name in names:
            path = self._folder / name
            if name not in self._own and (path.exists() or path.is_symlink()):
                raise InputError("is in the way, and `compare` did not write it", _ELSEWHERE, path)
        for name in self._own:
            (self._folder / name).unlink()
        _FORMAT.write(self._folder / _LIST, {"files": names})
        for name in names:
            (self._folder / name).parent.mkdir(exist_ok=True)
            shutil.copyfile(draft / name, self._folder / name)


def _files_in(folder: Path) -> list[str]:
    """Results lie at most one folder deep."""
    paths = [*folder.glob("*"), *folder.glob("*/*")]
    return sorted(path.relative_to(folder).as_posix() for path in paths if path.is_file())
