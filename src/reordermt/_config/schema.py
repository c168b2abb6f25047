"""The config's JSON Schema, for editors: pydantic's, with the shorthands and sweeps added."""

from pathlib import Path
from typing import Any

from reordermt._config.corpus import DOWNLOADS
from reordermt._config.experiment import config_class
from reordermt._config.stages import sections
from reordermt._core.formats import write_json

_Schema = dict[str, Any]
_TEXT = {"type": "string"}
# What may stand for a whole section.
_SHORTHANDS = {
    **dict.fromkeys(["Sides", "Pairs", "TrainFiles", "HeldOutFiles", "Tagger", "Parser"], _TEXT),
    "Download": {"enum": list(DOWNLOADS)},
}


def config_schema() -> _Schema:
    schema = config_class().model_json_schema()
    classes = schema.pop("$defs")
    swept = {"System", *(_section_of(schema["properties"][key]) for key in sections())}
    definitions = {}
    for name, section in classes.items():
        forms = [_loosened(section, name in swept), {"type": "null"}]
        definitions[name] = {"anyOf": forms + [_SHORTHANDS.get(name)] * (name in _SHORTHANDS)}
    schema["required"].remove("name")
    schema["properties"]["name"]["type"] = ["string", "number"]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "reordermt config",
        **_loosened(schema, sweeps=False),
        "$defs": definitions,
    }


def write_schema(path: Path) -> None:
    write_json(path, config_schema())


def _section_of(key: _Schema) -> str:
    return key.get("allOf", [key])[0].get("$ref", "").rpartition("/")[2]


def _loosened(section: _Schema, sweeps: bool) -> _Schema:
    keys = {name: _key(key, sweeps) for name, key in section.get("properties", {}).items()}
    return {word: own for word, own in section.items() if word != "title"} | {"properties": keys}


def _key(key: _Schema, sweeps: bool) -> _Schema:
    """One value may stand for a list of it, and a list of values is a sweep."""
    value = {word: own for word, own in key.items() if word not in ("title", "description")}
    default = value.pop("default", None)
    forms = value.get("anyOf", [value])
    forms = forms + [form["items"] for form in forms if "items" in form]
    if sweeps and not _section_of(key):
        forms.append({"type": "array", "items": value})
    notes: _Schema = {"description": " ".join(key.get("description", "").split())}
    notes |= {"default": default} if isinstance(default, str | int | float) else {}
    return notes | ({"anyOf": forms} if forms[1:] else forms[0])
