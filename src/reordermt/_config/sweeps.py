"""Sweeps: a list where one value belongs stands for a system with each value."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from reordermt._config.experiment import Point
from reordermt._config.stages import sections
from reordermt._config.system import system_class
from reordermt._plugin.keys import ConflictError, is_section

MAX_SYSTEMS = 1000
_Key = tuple[str, ...]


def parts_of(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def _swept(
    content: Any, fields: dict[str, FieldInfo], path: _Key = ()
) -> Iterator[tuple[_Key, Any]]:
    """A key that takes a list is swept by a list of lists."""
    for key, value in content.items() if isinstance(content, dict) else ():
        if key not in fields:
            continue
        annotation: Any = fields[key].annotation
        if is_section(fields[key]):
            yield from _swept(value, annotation.model_fields, (*path, key))
        elif isinstance(value, list) and value:
            takes_list = any(get_origin(part) is list for part in parts_of(annotation))
            if not takes_list or all(isinstance(item, list) for item in value):
                yield (*path, key), value


def _with(content: Any, key: _Key, value: Any) -> dict[str, Any]:
    content = content if isinstance(content, dict) else {}
    return content | {key[0]: _with(content.get(key[0]), key[1:], value) if key[1:] else value}


def _has(content: Any, key: _Key) -> bool:
    return not key or (
        isinstance(content, dict) and key[0] in content and _has(content[key[0]], key[1:])
    )


def _shown(value: Any) -> str:
    return "+".join(map(str, value)) or "none" if isinstance(value, list) else str(value)


def expand_sweeps(content: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Point]]:
    """The config with a system `NAME@VALUE` for each point, and where each such system is.

    A sweep in a top-level section applies to every system that does not set that key.
    """
    if not isinstance(content.get("systems"), dict):
        return content, {}
    general = dict(_swept(content, sections()))
    systems: dict[str, Any] = {}
    points = {}
    for origin, system in content["systems"].items():
        lists = {key: values for key, values in general.items() if not _has(system, key)}
        lists |= _swept(system, system_class().model_fields)
        if len(systems) + prod(map(len, lists.values())) > MAX_SYSTEMS:
            cause = f"brings the config to over {MAX_SYSTEMS:,} systems"
            raise ConflictError(cause, "Shorten the lists.", "systems", origin)
        for values in product(*lists.values()):
            name, point = f"{origin}@{','.join(map(_shown, values))}" if lists else origin, system
            for key, value in zip(lists, values, strict=True):
                point = _with(point, key, value)
            if name in systems:
                raise ConflictError(f"makes a second '{name}'", "Take one out.", "systems", origin)
            systems[name] = point
            points[name] = Point(
                origin, dict(zip(map(".".join, lists), map(_shown, values), strict=True))
            )
    for key, values in general.items():
        content = _with(content, key, values[0])
    return content | {"systems": systems}, points
