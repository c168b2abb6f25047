"""Hashes of users' files as the reader sees them, so that saving one again changes nothing."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._core.checksums import has_settled, identity_of
from reordermt._core.formats import write_json
from reordermt._corpus import pairs, reading
from reordermt._corpus.files.pairing import RANGE
from reordermt._planning.code_digest import source_digest


class Fingerprint(NamedTuple):
    digest: str
    lines: int
    odd_lines: str  # a digest of those that have other tokens as saved than as read
    filled: int = 0  # the lines up to the last that is not blank
    has_ranges: bool = False  # of verses


def fingerprint(
    path: Path, encoding: str | None, memo_folder: Path, limit: int | None = None
) -> Fingerprint:
    """Of all lines, or the first few."""

    def lines() -> Iterable[str]:
        return islice(reading.raw_lines(path, encoding), limit)

    return _remembered(path, (encoding, limit), reading.__name__, memo_folder, lines)


def fingerprint_of_pairs(
    paths: Sequence[Path], options: dict[str, Any], memo_folder: Path
) -> Fingerprint:
    """Of one file of pairs, or of two files."""

    def lines() -> Iterable[str]:
        if paths[1:]:
            return map(ascii, pairs.read_two_files(paths[0], paths[1], options["encoding"]).pairs)
        return map(ascii, pairs.read_pairs(paths[0], **options).pairs)

    others = [(str(path), identity_of(path.stat())) for path in paths[1:]]
    newest = max(paths, key=lambda path: path.stat().st_ctime_ns)
    own = options, others, str(paths[0]), identity_of(paths[0].stat())
    return _remembered(newest, own, pairs.__name__, memo_folder, lines)


def _remembered(
    path: Path, options: object, reader: str, folder: Path, lines: Callable[[], Iterable[str]]
) -> Fingerprint:
    """A file is read again only if its identity has changed, or the module that reads it."""
    stat = path.stat()
    key = ascii((str(path), options, identity_of(stat))) + source_digest(reader)
    memo = folder / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json"
    with suppress(OSError, ValueError, TypeError):
        return Fingerprint(*json.loads(memo.read_text(encoding="utf-8")))
    found = _of_lines(lines())
    if has_settled(stat):
        write_json(memo, found)
    return found


def _of_lines(lines: Iterable[str]) -> Fingerprint:
    digest, odd, count = hashlib.sha256(), hashlib.sha256(), 0
    filled, has_ranges = 0, False
    for count, line in enumerate(lines, 1):
        saved, read = line.split(), reading.normalize(line)
        digest.update(((reading.as_written(line) if "\u200b" in line else read) + "\n").encode())
        filled, has_ranges = count if read else filled, has_ranges or read == RANGE
        if len(saved) != len(read.split()):
            odd.update(f"{count} {saved!a}\n".encode())
    return Fingerprint(digest.hexdigest(), count, odd.hexdigest(), filled, has_ranges)
