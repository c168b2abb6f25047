"""Per-sentence work, remembered in chunks, so that an edit to a text redoes only what it touches.

A chunk ends after a sentence whose hash says so. Adding or removing sentences therefore moves no
other chunk's borders. A shard of a job works out some of the chunks; the job then finds them done.
"""

import hashlib
import json
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from reordermt._core.errors import InputError
from reordermt._core.formats import Format
from reordermt._experiment.jobs import Job

CHUNKS = Path("chunks")
USED_CHUNKS = "chunks.txt"  # in an artifact, so that pruning can spare them
_FORMAT = Format("chunk", 1)
_MEAN_SIZE = 512
_Item = TypeVar("_Item")


def _chunks(items: Iterable[_Item], mean_size: int) -> Iterator[tuple[list[_Item], bytes]]:
    chunk: list[_Item] = []
    digest = hashlib.sha256()
    for item in items:
        text = f"{item!a}\n".encode()
        chunk.append(item)
        digest.update(text)
        if zlib.crc32(text) % mean_size == 0:
            yield chunk, digest.digest()
            chunk, digest = [], hashlib.sha256()
    if chunk:
        yield chunk, digest.digest()


def map_chunks(
    job: Job,
    tool: Any,
    work: Callable[[list[_Item]], list[Any]],
    items: Iterable[_Item],
    mean_size: int = _MEAN_SIZE,
) -> list[Any]:
    return list(each_result(job, tool, work, items, mean_size))


def each_result(
    job: Job,
    tool: Any,
    work: Callable[[list[_Item]], list[Any]],
    items: Iterable[_Item],
    mean_size: int = _MEAN_SIZE,
) -> Iterator[Any]:
    """A result for each item or, in a shard, for each of its own.

    An item is known by its repr, and a result must be a JSON value.
    `tool` stands for all, besides the stage's code, that the results depend on.
    """
    shard, shards = job.shard or (0, 1)
    folder = (
        CHUNKS / job.stage / hashlib.sha256(json.dumps([job.code, tool]).encode()).hexdigest()[:16]
    )
    with (job.output / USED_CHUNKS).open("a", encoding="utf-8") as used:
        for chunk, digest in islice(_chunks(items, mean_size), shard, None, shards):
            path = folder / f"{digest.hex()[:32]}.json"
            if (found := _recall(path)) is None:
                found = json.loads(json.dumps(work(chunk)))
                _FORMAT.write(path, {"results": found, "crc32": _checksum(found)}, indent=None)
            print(path, file=used)
            yield from found


def _recall(path: Path) -> list[Any] | None:
    try:
        stored = _FORMAT.read(path)
        return stored["results"] if stored["crc32"] == _checksum(stored["results"]) else None
    except (InputError, KeyError):
        return None


def _checksum(results: list[Any]) -> int:
    return zlib.crc32(json.dumps(results).encode())
