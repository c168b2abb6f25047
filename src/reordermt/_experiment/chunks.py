"""Per-sentence work, remembered in chunks, so that an edit to a text redoes only what it touches.

A chunk ends after a sentence whose hash says so. Adding or removing sentences therefore moves no
other chunk's borders. A shard of a job works out some of the chunks; the job then finds them done.
"""

import hashlib
import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from reordermt._core.errors import InputError
from reordermt._core.formats import Format
from reordermt._experiment.jobs import CACHE, Job

CHUNKS = Path(CACHE, "chunks")
_FORMAT = Format("chunk", 1)
_MEAN_SIZE = 512
_Item = TypeVar("_Item")


def _chunks(items: Sequence[_Item]) -> Iterator[tuple[list[_Item], bytes]]:
    chunk: list[_Item] = []
    digest = hashlib.sha256()
    for number, item in enumerate(items, 1):
        text = f"{item!a}\n".encode()
        chunk.append(item)
        digest.update(text)
        if zlib.crc32(text) % _MEAN_SIZE == 0 or number == len(items):
            yield chunk, digest.digest()
            chunk, digest = [], hashlib.sha256()


def map_chunks(
    job: Job, tool: Any, work: Callable[[list[_Item]], list[Any]], items: Sequence[_Item]
) -> list[Any]:
    """A result for each item or, in a shard, for each of its own.

    An item is known by its repr, and a result must be a JSON value.
    `tool` stands for all, besides the stage's code, that the results depend on.
    """
    shard, shards = job.settings.get("shard", (0, 1))
    folder = (
        CHUNKS / job.stage / hashlib.sha256(json.dumps([job.code, tool]).encode()).hexdigest()[:16]
    )
    results = []
    for number, (chunk, digest) in enumerate(_chunks(items)):
        if number % shards != shard:
            continue
        path = folder / f"{digest.hex()[:32]}.json"
        try:
            found = _FORMAT.read(path)["results"]
        except (InputError, KeyError):
            found = json.loads(json.dumps(work(chunk)))
            _FORMAT.write(path, {"results": found}, indent=None)
        results += found
    return results
