"""Finding the files that a moses.ini names, most often by their paths on another machine."""

import re
from collections.abc import Iterator
from pathlib import Path

from reordermt._moses.ini import IniFeature, MosesIni
from reordermt._moses.unreadable import BY_CONTENT, BY_SUFFIX, Unreadable

_FOLDERS_UP = 3  # from working/train/model/moses.ini to the folder that holds lm/
_LONGEST_TAIL = 12  # parts of a path


def find_file(ini: MosesIni, feature: IniFeature) -> Path:
    written = ini.argument(feature, "path")
    stated = [ini.path.parent / written, Path(written)]
    for place in [*stated, *_moved(ini.path.parent, written)]:
        file = _text_file(place)
        if file is None and (kind := _binary_kind(place)):
            ini.refuse(f"{written} is {kind.name}, which cannot be read", kind.remedy, feature.line)
        if file and place not in stated:
            ini.caution(f"there is no file {written}, so {file} is read.", feature.line)
        if file:
            return file
    remedy = f"Correct the path, or put the file beside {ini.path.name}."
    return ini.refuse(f"there is no file {written}", remedy, feature.line)


def _moved(folder: Path, written: str) -> Iterator[Path]:
    """The path's trailing parts, the longest first: in the folder, and then in those above it."""
    parts = [part for part in re.split(r"[/\\]", written) if part not in ("", ".", "..")]
    above = list(folder.resolve().parents)[:_FOLDERS_UP]
    for height, base in enumerate([folder, *above]):
        shortest = 1 if height <= 1 else 2  # far away, a name alone may well be another model's
        for start in range(max(len(parts) - _LONGEST_TAIL, 0), len(parts) - shortest + 1):
            yield base.joinpath(*parts[start:])


def _text_file(place: Path) -> Path | None:
    """It may have been gzipped or unpacked since."""
    if place.name.endswith(tuple(BY_SUFFIX)):
        return None
    files = (place, Path(f"{place}.gz"), Path(str(place).removesuffix(".gz")))
    return next(filter(_is_file, files), None)


def _binary_kind(place: Path) -> Unreadable | None:
    """Moses is given a binarised table's path with or without its suffix, or its folder."""
    signs = {Path(f"{str(place).removesuffix(end)}{end}"): kind for end, kind in BY_SUFFIX.items()}
    signs |= {place / name: kind for name, kind in BY_CONTENT.items()}
    return next((kind for file, kind in signs.items() if _is_file(file)), None)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as another user's home
        return False
