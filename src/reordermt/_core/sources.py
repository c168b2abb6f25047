"""Which code a module depends on, read from its import statements. Cache keys are built on this."""

import re
from functools import cache
from pathlib import Path

PACKAGE = "reordermt"
_ROOT = Path(__file__).resolve().parents[2]
# Matched as text, because this runs at every start and parsing is ten times slower.
_IMPORT = re.compile(r"^ *(?:import ([\w.]+)|from ([\w.]+) import (\([^)]*\)|.*))", re.MULTILINE)


def _file(module: str) -> Path:
    return _ROOT.joinpath(*module.split(".")).with_suffix(".py")


@cache
def source_of(module: str) -> str:
    return _file(module).read_text(encoding="utf-8")


@cache
def imports_of(module: str) -> frozenset[str]:
    """Every dotted name that a module imports, inside functions too."""
    names = set()
    for plain, parent, children in _IMPORT.findall(source_of(module)):
        names.add(plain or parent)
        names.update(f"{parent}.{child}" for child in re.findall(r"\w+", children))
    return frozenset(names)


@cache
def _own_imports_of(module: str) -> list[str]:
    own = (name for name in imports_of(module) if name.startswith(f"{PACKAGE}."))
    return [name for name in own if _file(name).is_file()]


def modules_behind(module: str) -> list[str]:
    """A module and all of ours that it imports, directly or not, sorted."""
    found: set[str] = set()
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting.extend(_own_imports_of(name))
    return sorted(found)
