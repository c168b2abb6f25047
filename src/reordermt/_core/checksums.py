"""Checksums of stored models. Kernels trust their arrays, so damage must be found before them."""

import json
import os
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

_CHUNK = 1 << 20
_LARGE = 4 << 20  # a smaller file is read in no time
_SETTLED_SECONDS = 2  # a younger file could change again without its times showing it


def checksum_of_value(value: Any) -> int:
    """Of JSON content, however its file was laid out."""
    return zlib.crc32(json.dumps(value).encode())


def checksum_of_file(path: Path) -> int:
    checksum = 0
    with path.open("rb", buffering=0) as file:
        while chunk := file.read(_CHUNK):
            checksum = zlib.crc32(chunk, checksum)
    return checksum


def identity_of(stat: os.stat_result) -> tuple[int, ...]:
    """What shows without reading that a file is the same, as in git. It must have settled."""
    return stat.st_dev, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns


def has_settled(stat: os.stat_result) -> bool:
    return time.time() - stat.st_ctime > _SETTLED_SECONDS


def is_intact(path: Path, checksum: int) -> bool:
    """A large file is read again only if its identity has changed."""
    stat = path.stat()
    if stat.st_size < _LARGE:
        return checksum_of_file(path) == checksum
    identity = *identity_of(stat), checksum
    memo = user_cache_path("reordermt") / "checked" / "-".join(f"{n:x}" for n in identity)
    with suppress(OSError):
        if memo.exists():
            return True
    if checksum_of_file(path) != checksum:
        return False
    if has_settled(stat):
        with suppress(OSError):  # without a cache folder, it is only slower
            memo.parent.mkdir(parents=True, exist_ok=True)
            memo.touch()
    return True
