"""What this machine has of the things that not every platform does."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

from reordermt._core.errors import InputError


def is_installed(library: str) -> bool:
    try:
        return find_spec(library) is not None
    except ImportError:
        return False


def usable_cores() -> int:
    own = getattr(os, "sched_getaffinity", None)  # only Linux says which are ours
    return len(own(0)) if own else os.cpu_count() or 1


def require_unix() -> None:
    """Jobs rely on its locks, its signals and its accounts of memory."""
    if not _is_unix():
        raise InputError(
            "training needs Linux or macOS",
            "On Windows, run `wsl --install`, install reordermt inside WSL, and train there. "
            "The systems that it makes also translate outside WSL.",
        )


def _is_unix() -> bool:
    try:
        import_module("fcntl")
        import_module("resource")
    except ImportError:
        return False
    return sys.platform != "win32" and hasattr(os, "uname")
