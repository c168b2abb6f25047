"""Waiting for files that another machine has written. A network disk may show them late."""

import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._experiment.checksums import find_faults

LATENCY_SECONDS = 120  # twice as long as NFS remembers by default that a file is missing
_POLL_SECONDS = 0.2


def appears(path: Path, is_there: Callable[[Path], bool] = Path.exists) -> bool:
    deadline = time.monotonic() + LATENCY_SECONDS
    while not is_there(path):
        if time.monotonic() > deadline:
            return False
        time.sleep(_POLL_SECONDS)
        with suppress(OSError):
            os.listdir(path.parent)  # noqa: PTH208  # this makes NFS ask its server again
    return True


def appears_whole(artifact: Path) -> bool:
    return appears(artifact, lambda folder: not find_faults(folder))


def await_artifacts(artifacts: Iterable[Path]) -> None:
    """Of jobs that have ended. To go on without would be to take them for empty."""
    for artifact in artifacts:
        if not appears_whole(artifact):
            raise InputError(
                f"was made, but is not whole on this machine after {LATENCY_SECONDS} seconds",
                "Run again. On a cluster, all nodes must see the cache at the same path.",
                artifact,
            )
