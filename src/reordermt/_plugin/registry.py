"""Finding methods by name: the built-in ones, and plug-ins through their entry points.

A name is never read as a module or a path, so a stored system cannot make any other code run.
"""

import re
from collections.abc import Iterable
from functools import cache
from importlib import import_module, metadata
from pkgutil import resolve_name
from typing import Any

from reordermt._core.errors import InputError, blaming
from reordermt._core.sources import PACKAGE
from reordermt._plugin.method import Method, Preordering

GROUP = f"{PACKAGE}.methods"
PLUGIN_PART = "plugin_"  # how the folders that plug-ins keep begin


def built_in() -> dict[str, str]:
    # By name, so that adding a method changes no cache key.
    return import_module(f"{PACKAGE}._methods").BUILT_IN


def presets() -> Any:
    return import_module(f"{PACKAGE}._methods.presets")


@cache
def _entry_points() -> list[metadata.EntryPoint]:
    return sorted(metadata.entry_points(group=GROUP), key=lambda entry: entry.name)


def names() -> list[str]:
    """In the order in which methods are planned and their features listed."""
    return list(dict.fromkeys([*built_in(), *(entry.name for entry in _entry_points())]))


def shadowed() -> list[str]:
    return [entry.name for entry in _entry_points() if entry.name in built_in()]


def plugin_name(name: str) -> str:
    """Who is to blame for a method: nobody, if it is ours."""
    return "" if name in built_in() else name


def part_name(method: str, part: str) -> str:
    return re.sub(r"\W", "_", f"{PLUGIN_PART}{method}_{part}") if plugin_name(method) else part


def packages_of(methods: Iterable[str]) -> dict[str, str]:
    """The package and version that bring each plug-in among some methods."""
    return {name: _package(_entry_of(name)) for name in filter(plugin_name, methods)}


def _package(entry: metadata.EntryPoint) -> str:
    return f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.module


def _entry_of(name: str, package: str = "") -> metadata.EntryPoint:
    found = [entry for entry in _entry_points() if entry.name == name]
    if not found:
        remedy = f"Install {package or 'its package'} into the environment of reordermt."
        raise InputError(f"the plug-in '{name}' is not installed", remedy)
    if found[1:]:
        cause = f"the plug-in '{name}' is in {' and '.join(map(_package, found))}"
        raise InputError(cause, "Uninstall all but one.")
    return found[0]


@cache
def find(name: str, package: str = "") -> type[Method]:
    """`package` is what to install, if it is missing."""
    if not plugin_name(name):
        return resolve_name(f"{PACKAGE}._methods.{built_in()[name]}")
    with blaming(name):
        method = _entry_of(name, package).load()
        if not (isinstance(method, type) and issubclass(method, Method)):
            raise TypeError("its entry point is no subclass of reordermt.plugin.Method")
        if required := [key for key, field in method.model_fields.items() if field.is_required()]:
            raise TypeError(f"its key `{required[0]}` has no default")
        if not (method.model_fields or method._chosen_by):
            raise TypeError("it has no key that could switch it on")
        if issubclass(method, Preordering) and method.reads not in ("words", "tags", "trees"):
            raise ValueError("`reads` must be words, tags or trees")
        method.model_json_schema()  # which fails on a type that a config cannot hold
    return method
