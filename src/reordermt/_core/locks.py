"""Locks that end with their holder, so that none is ever left to remove.

They are the system's. Where a disk refuses those, a lease stands in: a file that its holder keeps
touching, and that another process takes over once that has stopped.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

LEASE_SECONDS = 90  # NFS may show a file's old times for 60
_RENEWAL_SECONDS = 5


@contextmanager
def locked(path: Path, shared: bool = False) -> Iterator[bool]:
    """Waits for the lock, and gives whether all its earlier holders are sure to have let go.

    A lease cannot promise that, as their machine may only have stalled. Nor is it ever shared.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file, ExitStack() as stack:
        try:
            _lock(file, shared)
        except OSError:
            is_sure = False
            stack.enter_context(_leased(_lease_of(path)))
        else:
            is_sure = True
        yield is_sure


def may_be_held(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            _lock(file, shared=True, wait=False)
    except FileNotFoundError:
        return False
    except OSError:
        return True
    return _lease_of(path).exists()  # its holder's machine may lack the locks that ours has


def _lock(file: BinaryIO, shared: bool, wait: bool = True) -> None:
    try:
        import fcntl
    except ImportError:  # on Windows
        raise OSError("this system has no flock") from None
    fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | (0 if wait else fcntl.LOCK_NB))


def _lease_of(path: Path) -> Path:
    return path.with_suffix(".lease")


@contextmanager
def _leased(path: Path) -> Iterator[None]:
    from filelock import SoftFileLease

    lease = SoftFileLease(
        path, lease_duration=LEASE_SECONDS, heartbeat_interval=_RENEWAL_SECONDS, is_singleton=True
    )
    with suppress(OSError):  # a full disk must not keep pruning from making room
        lease.acquire()
    try:
        yield
    finally:
        with suppress(OSError):
            lease.release()
