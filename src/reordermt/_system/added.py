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
from reordermt._corpus.reading import as_written
from reordermt._corpus.text.processor import TextProcessor

_FORMAT, _FOLDER, _FILES = Format("added-pairs", 1), "added", "[!.]*.json"
_MEND = "Mend it, or move it away and add its pairs again. The system itself is whole."


class Linked(NamedTuple):
    """A sentence and its translation, as tokens. Without links, it gives no rules."""

    words: list[str]
    order: list[int]  # in which search sees them
    target: list[str]
    links: list[tuple[int, int]]  # from places in that order

    @property
    def source(self) -> list[str]:
        return [self.words[place] for place in self.order]


class AddedPair(NamedTuple):
    source: str
    target: str
    sentences: list[Linked]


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
    latest: dict[str, AddedPair] = {}
    for pair in pairs:
        latest.pop(pair.source, None)
        latest[pair.source] = pair
    return list(latest.values())


def write_added(system: Path, training: int, pairs: Sequence[AddedPair]) -> Path:
    numbers = (file.stem.partition("-")[0] for file in added_files(system))
    number = 1 + max(map(int, filter(str.isdecimal, numbers)), default=0)
    file = system / _FOLDER / f"{number:06}-{os.urandom(4).hex()}.json"  # two adds may run at once
    listed = [p._asdict() | {"sentences": [own._asdict() for own in p.sentences]} for p in pairs]
    content = {"pairs": listed, "checksum": checksum_of_value([training, listed])}
    try:
        _FORMAT.write(file, content, indent=None, durable=True)
    except OSError as error:
        remedy = "Copy the system to a folder that you can write to. Nothing was added."
        raise InputError(f"cannot be written ({error.strerror})", remedy, file.parent) from None
    return file


def lessons(
    pairs: Sequence[AddedPair], source: TextProcessor, target: TextProcessor
) -> Iterator[Linked]:
    """The sentences that give rules. A new word's first capital may be only its sentence's."""
    for own in (own for pair in pairs for own in pair.sentences if own.links):
        yield own
        if (words := _in_small(own.words, source)) != own.words:
            yield own._replace(words=words, target=_in_small(own.target, target))


def _in_small(tokens: list[str], side: TextProcessor) -> list[str]:
    first, casing = tokens[0], side.casing
    is_open = casing.case == "truecase" and first.istitle() and not casing.is_known(first)
    return [casing.letters.lower(first), *tokens[1:]] if is_open else tokens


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
        raise InputError("needs `pairs`, each with text in `source` and `target`", _MEND, file)
    return pairs, content.get("checksum") == checksum_of_value([training, pairs])


def _has_texts(pair: Any) -> bool:
    return isinstance(pair, dict) and is_text(pair.get("source")) and is_text(pair.get("target"))


def is_text(side: object) -> bool:
    return isinstance(side, str) and bool(as_written(side))


def _restored(pair: dict[str, Any]) -> AddedPair:
    stored = (Linked(**own) for own in pair["sentences"])
    sentences = [own._replace(links=[(i, j) for i, j in own.links]) for own in stored]
    return AddedPair(pair["source"], pair["target"], sentences)
