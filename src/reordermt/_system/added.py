"""The pairs that a system was taught after training, as its folder keeps them.

Each `add` brings one file, which appears whole or not at all, and changes no other. Tokens and
links hold for one training: after another, or after an edit, they are made again from the text.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._core.checksums import checksum_of_value
from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD, Format, read_json

_FORMAT, _FOLDER, _FILES = Format("added-pairs", 1), "added", "[0-9]*.json"
_MEND = "Mend it, or move it away and add its pairs again. The system itself is whole."


class AddedPair(NamedTuple):
    source: str
    target: str
    source_tokens: list[str]  # after any pre-ordering
    target_tokens: list[str]
    links: list[tuple[int, int]]


Linker = Callable[[Sequence[tuple[str, str]]], list[AddedPair]]


def added_files(system: Path) -> list[Path]:
    """The earliest first."""
    return sorted((system / _FOLDER).glob(_FILES))


def read_added(system: Path, training: int, link: Linker) -> list[AddedPair]:
    """Of pairs with one source, only the latest. `training` is the system's checksum."""
    stored = [_read(file, training) for file in added_files(system)]
    stale = [(pair["source"], pair["target"]) for own, holds in stored if not holds for pair in own]
    renewed = iter(link(stale) if stale else ())
    pairs = (_restored(pair) if holds else next(renewed) for own, holds in stored for pair in own)
    return list({pair.source: pair for pair in pairs}.values())


def write_added(system: Path, training: int, pairs: Sequence[AddedPair]) -> Path:
    numbers = (file.stem.partition("-")[0] for file in added_files(system))
    number = 1 + max(map(int, filter(str.isdecimal, numbers)), default=0)
    file = system / _FOLDER / f"{number:06}-{os.urandom(4).hex()}.json"  # two adds may run at once
    listed = [pair._asdict() for pair in pairs]
    content = {"pairs": listed, "checksum": checksum_of_value([training, listed])}
    _FORMAT.write(file, content, indent=None, durable=True)
    return file


def notes_on_added(systems: Path) -> Iterator[str]:
    """What a run says of the pairs that it has found in its systems' folders, and left there."""
    for system in sorted(filter(added_files, systems.glob("*"))):
        indexes = (read_json(file) for file in system.glob("*/index.json"))
        if any(index.get("format") == "corpus-index" for index in indexes):
            effect = "still apply. The scores are without them"
        elif (system / "system.json").exists():
            effect = (
                "now give no rules, as the system has a fixed table. Their own sources get them"
            )
        else:
            effect = "are kept, though the experiment no longer has that system"
        yield f"the pairs in {system / _FOLDER} {effect}."


def _read(file: Path, training: int) -> tuple[list[dict[str, Any]], bool]:
    """Its pairs, and whether their tokens and links still hold."""
    try:
        content = _FORMAT.read(file)
    except InputError as error:
        remedy = _MEND if error.remedy == REBUILD else error.remedy
        raise InputError(error.cause, remedy, file) from None
    pairs = content.get("pairs")
    if not (isinstance(pairs, list) and all(map(_has_texts, pairs))):
        raise InputError("needs `pairs`, each with a `source` and a `target`", _MEND, file)
    return pairs, content.get("checksum") == checksum_of_value([training, pairs])


def _has_texts(pair: Any) -> bool:
    return isinstance(pair, dict) and all(
        isinstance(pair.get(k), str) for k in ("source", "target")
    )


def _restored(pair: dict[str, Any]) -> AddedPair:
    return AddedPair(**pair)._replace(links=list(map(tuple, pair["links"])))
