"""The bytes of a file or a pipe, unpacked if they are compressed."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Iterator
from io import BufferedIOBase, BufferedReader
from pathlib import Path
from typing import Any

from reordermt._core.errors import InputError

# Text packs to a quarter of its size, and a sorted table to a twentieth.
MAX_RATIO = 200
FREE_BYTES = 64 << 20  # so much may unpack at any ratio

_CHUNK = 1 << 16
_COMPRESSION = (
    (re.compile(rb"\x1f\x8b"), gzip.open),
    (re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"), bz2.open),
    (re.compile(rb"\xfd7zXZ\x00"), lzma.open),
)
_ZIP = b"PK\x03\x04"


def too_large(name: Path | str) -> InputError:
    cause = f"unpacks to over {FREE_BYTES >> 20} MB, at over {MAX_RATIO} times its size"
    return InputError(cause, "If it is really text, unpack it first.", name)


def file_chunks(path: Path) -> Iterator[bytes]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise _unreadable(error, path) from None
    with file:
        yield from stream_chunks(file, path)


def stream_chunks(stream: BufferedIOBase, name: Path | str) -> Iterator[bytes]:
    """Each as soon as it has arrived. None is empty."""
    try:
        head = stream.peek(16) if isinstance(stream, BufferedReader) else b""
        if head.startswith(_ZIP):
            remedy = "Unpack it, or save it as tab-separated text."
            raise InputError("is a zip archive, a spreadsheet or a document", remedy, name)
        if unpack := next((opener for magic, opener in _COMPRESSION if magic.match(head)), None):
            packed: Any = _Counted(stream)
            with unpack(packed) as unpacked:
                yield from _in_proportion(unpacked, packed, name)
        else:
            yield from iter(lambda: stream.read1(_CHUNK), b"")
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise _unreadable(error, name) from None


def _unreadable(error: Exception, name: Path | str) -> InputError:
    reason = getattr(error, "strerror", None) or error
    remedy = "Check the path, and that the file is whole."
    return InputError(f"cannot be read ({reason})", remedy, name)


class _Counted:
    """A stream that knows how much was read, which a pipe does not."""

    def __init__(self, stream: BufferedIOBase) -> None:
        self._stream, self.size = stream, 0

    def read(self, size: int = -1) -> bytes:
        data = self._stream.read(size)
        self.size += len(data)
        return data


def _in_proportion(unpacked: Any, packed: _Counted, name: Path | str) -> Iterator[bytes]:
    """What is out of proportion is held back, so a refusal need not wait for its reader."""
    held: list[bytes] = []
    total = released = 0
    while chunk := unpacked.read(_CHUNK):
        held.append(chunk)
        total += len(chunk)
        if total <= MAX_RATIO * packed.size:
            yield from held
            held, released = [], total
        elif total - released > FREE_BYTES:
            raise too_large(name)
    yield from held
