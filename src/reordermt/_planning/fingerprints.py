"""Hashes of users' files as the reader sees them, so that saving one again changes nothing."""

import hashlib
import json
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from reordermt._core.checksums import has_settled, identity_of
from reordermt._core.formats import write_json
from reordermt._core.sources import modules_behind, source_of
from reordermt._corpus import reading


class Fingerprint(NamedTuple):
    digest: str
    lines: int
    odd_lines: str  # a digest of those that have other tokens as saved than as read


def fingerprint(
    path: Path, encoding: str | None, memo_folder: Path, limit: int | None = None
) -> Fingerprint:
    """Of all lines, or the first few. A file is read again only if its identity has changed."""
    stat = path.stat()
    reader = "".join(map(source_of, modules_behind(reading.__name__)))
    identity = str(path), encoding, limit, *identity_of(stat)
    memo = memo_folder / f"{hashlib.sha256(f'{identity!a}{reader}'.encode()).hexdigest()[:32]}.json"
    try:
        return Fingerprint(*json.loads(memo.read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        pass
    digest, odd, lines = hashlib.sha256(), hashlib.sha256(), 0
    for line in islice(reading.raw_lines(path, encoding), limit):
        saved, read = line.split(), reading.normalize(line)
        digest.update(f"{read}\n".encode())
        if len(saved) != len(read.split()):
            odd.update(f"{lines} {saved!a}\n".encode())
        lines += 1
    found = Fingerprint(digest.hexdigest(), lines, odd.hexdigest())
    if has_settled(stat):
        write_json(memo, found)
    return found
