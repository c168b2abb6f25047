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
from reordermt._corpus.streams import batches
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

    def find() -> list[Fingerprint]:
        return _of_columns(zip(islice(reading.raw_lines(path, encoding), limit)), 1)

    return _remembered([path], (encoding, limit), reading.__name__, memo_folder, find)[0]


def fingerprints_of_pairs(
    paths: Sequence[Path], options: dict[str, Any], memo_folder: Path, limit: int | None = None
) -> list[Fingerprint]:
    """Of all pairs or the first few: one of them as a whole, and one of each field of `Pair`."""

    def find() -> list[Fingerprint]:
        found = islice(pairs.stream_pairs(paths, **options).pairs, limit)
        rows = ((ascii(pair), *map(str, pair)) for pair in found)
        return _of_columns(rows, 1 + len(pairs.Pair._fields))

    return _remembered(paths, (options, limit), pairs.__name__, memo_folder, find)


def _remembered(
    paths: Sequence[Path],
    options: object,
    reader: str,
    folder: Path,
    find: Callable[[], list[Fingerprint]],
) -> list[Fingerprint]:
    """Files are read again only if an identity has changed, or the module that reads them."""
    stats = [path.stat() for path in paths]
    key = ascii((*map(str, paths), options, *map(identity_of, stats))) + source_digest(reader)
    memo = folder / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json"
    with suppress(OSError, ValueError, TypeError):
        if stored := [Fingerprint(*own) for own in json.loads(memo.read_text(encoding="utf-8"))]:
            return stored
    found = find()
    if all(map(has_settled, stats)):
        write_json(memo, found)
    return found


def _of_columns(rows: Iterable[Sequence[str]], width: int) -> list[Fingerprint]:
    hashers = [_Hasher() for _ in range(width)]
    for batch in batches(rows):
        for hasher, lines in zip(hashers, zip(*batch, strict=True), strict=True):
            hasher.add(lines)
    return [hasher.fingerprint() for hasher in hashers]


class _Hasher:
    def __init__(self) -> None:
        self._text, self._odd = hashlib.sha256(), hashlib.sha256()
        self._lines, self._filled, self._has_ranges = 0, 0, False

    def add(self, lines: Sequence[str]) -> None:
        read = list(map(reading.as_written, lines))
        self._text.update("\n".join([*read, ""]).encode())
        for number, (saved, text) in enumerate(zip(lines, read, strict=True), self._lines + 1):
            self._filled = number if text else self._filled
            if (saved != text or "\u200b" in text) and reading.has_odd_tokens(saved):
                self._odd.update(f"{number} {saved.split()!a}\n".encode())
        self._lines += len(lines)
        self._has_ranges |= RANGE in read

    def fingerprint(self) -> Fingerprint:
        digest, odd = self._text.hexdigest(), self._odd.hexdigest()
        return Fingerprint(digest, self._lines, odd, self._filled, self._has_ranges)
