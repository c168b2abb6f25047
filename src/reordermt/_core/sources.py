"""Which code a module depends on, read from its import statements. Cache keys are built on this."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any

PACKAGE = "reordermt"
_PUBLIC = (PACKAGE, f"{PACKAGE}.plugin")  # these import a name only when it is used
# Matched as text, because this runs at every start and parsing is ten times slower.
_IMPORT = re.compile(r"^ *(?:import ([\w.]+)|from ([\w.]+) import (\([^)]*\)|.*))", re.MULTILINE)
_FOR_TYPES = re.compile(r"^if TYPE_CHECKING:.*\n(?:(?: .*)?\n)*", re.MULTILINE)


def package_of(module: str) -> str:
    return module.partition(".")[0]


@cache
def file_of(module: str) -> Path:
    """Found without importing the module. It need not exist."""
    top, *inner = module.split(".")
    spec = find_spec(top)
    assert spec is not None
    place = Path(next(iter(spec.submodule_search_locations or ()), None) or str(spec.origin))
    place = place.with_suffix("").joinpath(*inner)
    return place / "__init__.py" if place.is_dir() else place.with_suffix(".py")


@cache
def source_of(module: str) -> str:
    return file_of(module).read_text(encoding="utf-8")


def _imports_in(source: str, module: str) -> Iterator[str]:
    package = module if file_of(module).stem == "__init__" else module.rpartition(".")[0]
    for plain, parent, children in _IMPORT.findall(source):
        yield (parent := plain or resolve_name(parent, package))
        yield from (f"{parent}.{child}" for child in re.findall(r"\w+", children))


@cache
def imports_of(module: str) -> frozenset[str]:
    """Every dotted name that a module imports to run, inside functions too."""
    names = _imports_in(_FOR_TYPES.sub("", source_of(module)), module)
    return frozenset(_homes().get(name, name) for name in names)


@cache
def _homes() -> dict[str, str]:
    """The private module of each public name, as type checkers are told."""
    return {
        f"{public}.{name}": home
        for public in _PUBLIC
        for dotted in _imports_in("".join(_FOR_TYPES.findall(source_of(public))), public)
        for home, _, name in [dotted.rpartition(".")]
    }


def lazy_names(public: str) -> Callable[[str], Any]:
    """A module's `__getattr__`."""

    def find(name: str) -> Any:
        if name.startswith("_") or name not in import_module(public).__all__:
            raise AttributeError(f"module {public!r} has no attribute {name!r}")
        return getattr(import_module(_homes()[f"{public}.{name}"]), name)

    return find


@cache
def _own_imports_of(module: str) -> list[str]:
    own = (name for name in imports_of(module) if package_of(name) in (PACKAGE, package_of(module)))
    return [name for name in own if file_of(name).is_file()]


def modules_behind(*modules: str) -> list[str]:
    """Some modules, and all that they import of ours or of their own packages, sorted."""
    found: set[str] = set()
    waiting = list(modules)
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting.extend(_own_imports_of(name))
    return sorted(found)
