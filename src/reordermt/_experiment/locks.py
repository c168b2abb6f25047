"""Locks that the system drops when their holder dies, so that none is ever left to remove."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def locked(path: Path, shared: bool = False) -> Iterator[bool]:
    """Waits for the lock. On a disk that has none, it goes on without and gives False."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        try:
            _lock(file, shared)
        except OSError:
            has_lock = False
        else:
            has_lock = True
        yield has_lock


def may_be_held(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            _lock(file, shared=True, wait=False)
    except FileNotFoundError:
        return False
    except OSError:
        return True
    return False


def _lock(file: BinaryIO, shared: bool, wait: bool = True) -> None:
    try:
        import fcntl
    except ImportError:  # on Windows
        raise OSError("this system has no flock") from None
    fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | (0 if wait else fcntl.LOCK_NB))
