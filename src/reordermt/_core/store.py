"""Models on disk: a folder of memory-mapped arrays and one JSON file. Nothing is pickled."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.checksums import checksum_of_file, checksum_of_value, is_intact
from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD, Format, read_json
from reordermt._core.spilling import in_pieces

_INDEX = "index.json"


def save(folder: Path, kind: Format, arrays: Mapping[str, Array | Ragged], **facts: Any) -> None:
    flat: dict[str, Array] = {}
    for name, array in arrays.items():
        if isinstance(array, Ragged):
            flat[f"{name}.values"], flat[f"{name}.offsets"] = array
        else:
            flat[name] = array
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in flat.items():
        np.save(folder / f"{name}.npy", array, allow_pickle=False)
        _clear_padding(folder / f"{name}.npy", array.dtype)
    shapes = {name: list(array.shape) for name, array in flat.items()}
    checksums = {name: checksum_of_file(folder / f"{name}.npy") for name in flat}
    index = {"shapes": shapes, "checksums": checksums, **facts}
    kind.write(folder / _INDEX, index | {"checksum": checksum_of_value(index)})


def _clear_padding(path: Path, dtype: np.dtype[Any]) -> None:
    """The bytes between the fields of records are whatever was in memory."""
    if unused := sorted(set(range(dtype.itemsize)) - set(_used_bytes(dtype))):
        stored = np.load(path, mmap_mode="r+").reshape(-1)
        for piece in in_pieces(stored):
            piece.view(np.uint8).reshape(-1, dtype.itemsize)[:, unused] = 0


def _used_bytes(dtype: np.dtype[Any]) -> list[int]:
    if dtype.subdtype:
        starts, inner = range(0, dtype.itemsize, dtype.base.itemsize), _used_bytes(dtype.base)
        return [start + place for start in starts for place in inner]
    if dtype.fields:
        fields = dtype.fields.values()
        return [field[1] + place for field in fields for place in _used_bytes(field[0])]
    return list(range(dtype.itemsize))


def holds(folder: Path, kind: Format) -> bool:
    """Whether a folder that `save` wrote is of this kind, where it may be of several."""
    index = read_json(folder / _INDEX)
    return isinstance(index, dict) and index.get("format") == kind.name


class Stored:
    """A folder that `save` wrote. Nothing is handed out that differs from what was saved."""

    def __init__(self, folder: Path, kind: Format) -> None:
        self._folder = folder
        self.facts = kind.read(folder / _INDEX)
        if self.facts.pop("checksum", None) != checksum_of_value(self.facts):
            raise InputError("is damaged: its checksum is wrong", REBUILD, folder / _INDEX)

    def array(self, name: str, dtype: Any) -> Array:
        path = self._folder / f"{name}.npy"
        try:
            if not is_intact(path, self.facts["checksums"][name]):
                raise ValueError
            # Copy-on-write, because numba would compile again for read-only arrays.
            array = np.asarray(np.load(path, mmap_mode="c", allow_pickle=False))
        except (OSError, ValueError, EOFError, KeyError):
            raise InputError("is missing, truncated or damaged", REBUILD, path) from None
        if array.dtype != dtype or list(array.shape) != self.facts["shapes"].get(name):
            raise InputError(f"does not match {_INDEX} beside it", REBUILD, path)
        return array.view(dtype)  # the file does not say that records are aligned

    def ragged(self, name: str, dtype: Any = np.int32) -> Ragged:
        return Ragged(self.array(f"{name}.values", dtype), self.array(f"{name}.offsets", np.int64))
