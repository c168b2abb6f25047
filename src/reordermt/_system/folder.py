"""A system's folder: all that is needed to translate, wherever it is copied."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._core.checksums import checksum_of_file, checksum_of_value, is_intact
from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD, Format, clone, read_json
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._plugin.registry import PLUGIN_PART
from reordermt._search.algorithms import ALGORITHMS, CUBE_PRUNING
from reordermt._search.beam import Beam
from reordermt._system.added import AddedPair, lessons, read_added
from reordermt._system.corrections import Corrections
from reordermt._system.decoders import load_decoder
from reordermt._system.first_format import recipe_of
from reordermt._system.front_end import FrontEnd
from reordermt._system.loaded import Loaded
from reordermt._system.ranking import load_shortlists
from reordermt._system.translator import Translator
from reordermt._tables.features import Weights, as_vector

_FORMAT = Format("system", 3)
_INDEX = "system.json"
_LARGEST_WEIGHT = 1e12  # so that no sum of scores overflows


class Stored(NamedTuple):
    """A system's folder, before its models are loaded."""

    system: Loaded
    beam: Beam
    weights: Weights
    source: TextProcessor
    target: TextProcessor
    checksum: int  # of all that training has fixed


def write_system(
    folder: Path,
    corpus: TrainingSet,
    parts: Mapping[str, Path],
    recipe: dict[str, Any],
    beam: Beam,
    weights: Weights,
) -> None:
    for name, path in parts.items():
        clone(path, folder / name)
    for side in SIDES:
        clone(corpus.processor_file(side), folder / f"{side}.json")
    files = {p.relative_to(folder).as_posix(): p for p in sorted(folder.rglob("*")) if p.is_file()}
    checksums = {name: _checksum(path) for name, path in files.items() if _needs_checksum(name)}
    fixed = {"model": recipe, "parts": list(parts), "checksums": checksums}
    editable = {"beam": beam._asdict(), "weights": weights}
    _FORMAT.write(folder / _INDEX, editable | fixed | {"checksum": checksum_of_value(fixed)})


def _needs_checksum(name: str) -> bool:
    """Our arrays need none here: each part's index has theirs."""
    return name.endswith((".json", ".udpipe")) or name.startswith(PLUGIN_PART)


def _checksum(path: Path) -> int:
    return checksum_of_value(read_json(path)) if path.suffix == ".json" else checksum_of_file(path)


def _require_intact(folder: Path, index: dict[str, Any]) -> None:
    """Settings and parts must be those that were written together, as kernels rely on that."""
    fixed = {key: index[key] for key in ("model", "parts", "checksums")}
    if checksum_of_value(fixed) != index["checksum"]:
        raise ValueError("only `beam` and `weights` may be edited")
    for name, checksum in index["checksums"].items():
        path = folder / name
        is_json = path.suffix == ".json"
        if not (_checksum(path) == checksum if is_json else _is_there(path, checksum)):
            raise InputError("is missing, damaged or of another system", REBUILD, path)


def _is_there(path: Path, checksum: int) -> bool:
    return path.is_file() and is_intact(path, checksum)


def open_system(folder: Path) -> Stored:
    if not (folder / _INDEX).exists():
        remedy = "Give a folder such as results/NAME/systems/SYSTEM, or a moses.ini."
        raise InputError(f"is not a system's folder: it has no {_INDEX}", remedy, folder)
    with _checking(folder):
        index = _FORMAT.read(folder / _INDEX)
        _require_intact(folder, index)
        beam = _beam_of(index["beam"])
        source, target = (TextProcessor.load(folder / f"{side}.json") for side in SIDES)
        parts = {name: folder / name for name in index["parts"] if re.fullmatch(r"\w+", name)}
        recipe = index["model"] if "methods" in index["model"] else recipe_of(index["model"], parts)
        system = Loaded(parts, recipe)
    return Stored(system, beam, index["weights"], source, target, index["checksum"])


def _beam_of(stored: dict[str, Any]) -> Beam:
    """Before version 3 there was only cube pruning."""
    beam = Beam(**{"algorithm": CUBE_PRUNING, **stored})
    if not all(type(limit) is int and 0 <= limit < 2**31 for limit in beam[:2]):
        raise ValueError("the beam needs whole numbers of 0 or more")
    if beam.algorithm not in ALGORITHMS:
        raise ValueError(f"the beam's algorithm must be one of {', '.join(ALGORITHMS)}")
    return beam


def load_system(folder: Path, tokenized: bool = False) -> Translator:
    """With `tokenized`, input and output are tokens even if the system was trained on raw text."""
    system, beam, named, source, target, _ = stored = open_system(folder)
    added = _added_pairs(folder, stored)
    system._added = list(lessons(added, source, target))
    corrections = Corrections(added, has_lines=source.tokenized or not tokenized)
    if tokenized:
        source, target = source.for_tokens(), target.for_tokens()
    with _checking(folder):
        decoder = load_decoder(system)
        weights = as_vector(decoder.features, named)
        if abs(weights).max() > _LARGEST_WEIGHT:
            raise ValueError(f"a weight is over {_LARGEST_WEIGHT:g}")
    load_shortlists(decoder, folder)
    front_end, taught = FrontEnd(system), [word for own in system._added for word in own.words]
    return Translator(
        decoder, weights, beam, source, target, front_end, corrections, folder, taught
    )


def _added_pairs(folder: Path, stored: Stored) -> list[AddedPair]:
    def link(pairs: Sequence[tuple[str, str]]) -> list[AddedPair]:
        from reordermt._system.linking import link_pairs  # seldom needed

        return link_pairs(stored.system, stored.source, stored.target, pairs)

    return read_added(folder, stored.checksum, link)


@contextmanager
def _checking(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        cause = f"has a missing or wrong entry ({error})"
        raise InputError(cause, "Undo the edit, or copy the folder again.", folder) from None
