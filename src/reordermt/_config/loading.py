"""Reading a config file, and saying on which line it is wrong."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError

from reordermt._config.documents import read_document
from reordermt._config.experiment import Config, config_class
from reordermt._config.methods import installed
from reordermt._config.sweeps import expand_sweeps, parts_of
from reordermt._core.errors import InputError, suggest
from reordermt._plugin.keys import ConflictError

_Keys = Sequence[str | int]


def load_config(path: Path) -> Config:
    text, content, tree = read_document(path)
    if not isinstance(content, dict):
        raise InputError("is not a config", "Write `key: value` lines, as in config.yaml.", path)
    try:
        content, points = expand_sweeps(content)
        context = {"folder": path.absolute().parent, "text": text, "points": points, "top": content}
        return config_class().model_validate({"name": path.stem} | content, context=context)
    except ConflictError as error:
        keys, cause, remedy = list(error.keys), error.cause, error.remedy
    except ValidationError as error:
        # A misspelt key also leaves a required one missing, and says more.
        first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        keys, cause, remedy = _explain(dict(first))
        if first["type"] == "extra_forbidden" or keys[-1:] == ["preorder"]:
            if broken := installed().broken:
                remedy = f"It may be a plug-in's, and one is broken: {' '.join(map(str, broken))}"
            elif len(keys) == 1 or (keys[0], len(keys)) == ("systems", 3):
                remedy += " If it belongs to a plug-in, install that."
        if keys[:1] == ["systems"] and keys[1:] and keys[1] in points:
            keys[1] = points[keys[1]].origin
    raise InputError(f"{'.'.join(map(str, keys))}: {cause}", remedy, path, _line_of(tree, keys))


def _explain(error: dict[str, Any]) -> tuple[list[Any], str, str]:
    keys = [key for key in error["loc"] if key != "[key]"]
    given, kind = error["input"], error["type"]
    if kind == "extra_forbidden":
        return keys, "unknown key", suggest(str(keys[-1]), _section_at(keys[:-1]).model_fields)
    if kind == "missing":
        return keys, "is missing", "Add it."
    if kind == "literal_error":
        keys = [key for key in keys if isinstance(key, str)]  # not the place in a list
        annotation = _section_at(keys[:-1]).model_fields[keys[-1]].annotation
        choices = [part for part in parts_of(annotation) if isinstance(part, str)]
        return keys, f"'{given}' is not a valid value", suggest(str(given), choices)
    if kind == "value_error" and isinstance(problem := error["ctx"]["error"], InputError):
        inner = problem.keys if isinstance(problem, ConflictError) else ()
        return [*keys, *inner], problem.cause, problem.remedy
    if kind == "value_error":  # of a plug-in's validator
        return keys, str(error["ctx"]["error"]).rstrip("."), "Change it."
    if kind in ("model_type", "dict_type"):
        return keys, "needs keys under it", "Write `{key: value, ...}`, as docs/config.md shows."
    shown = f"'{given}' is not valid" if isinstance(given, str) else "is not valid"
    return keys, shown, f"{error['msg']}."


def _section_at(keys: _Keys) -> type[BaseModel]:
    section: type[BaseModel] = config_class()
    remaining = iter(keys)
    for key in remaining:
        if isinstance(key, int):  # a place in a list
            continue
        annotation = section.model_fields[str(key)].annotation
        if getattr(annotation, "__origin__", None) is dict:
            next(remaining, None)  # the name of a system or a set
        section = next(p for p in parts_of(annotation) if hasattr(p, "model_fields"))
    return section


def _line_of(node: yaml.Node | None, keys: _Keys) -> int | None:
    """The line of the deepest of these keys that the file has."""
    line = None
    for key in keys:
        if isinstance(node, yaml.SequenceNode) and isinstance(key, int) and node.value[key:]:
            node = node.value[key]
            line = node.start_mark.line + 1
            continue
        if isinstance(key, int):  # one value stands for the list
            continue
        if not isinstance(node, yaml.MappingNode):
            break
        name, node = next(((k, v) for k, v in node.value if k.value == key), (None, None))
        line = line if name is None else name.start_mark.line + 1
    return line
