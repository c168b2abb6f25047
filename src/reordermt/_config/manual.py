"""The reference of keys, from the config's classes: `python -m reordermt._config.manual FILE`.

The JSON Schema is written beside it.
"""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from reordermt._config.corpus import Corpus, Download, HeldOutFiles, Pairs, TrainFiles
from reordermt._config.experiment import Config, Evaluation, Languages, config_class
from reordermt._config.methods import installed
from reordermt._config.schema import write_schema
from reordermt._config.stages import Stages
from reordermt._config.sweeps import parts_of
from reordermt._config.system import System, system_class
from reordermt._plugin.keys import is_section
from reordermt._plugin.registry import packages_of

_HEADING = "## Keys\n"
_METHODS = """## Keys of methods

They stand under a system. `a.b` is the key `b` of the section `a`, which may stand at the top too.
"""
_SECTIONS: dict[str, Any] = {
    "The top level": Config,
    "`languages`": Languages,
    "`corpus`": Corpus,
    "`corpus.train`": TrainFiles,
    "`corpus.extra`, `corpus.dictionary`": Pairs,
    "`corpus.dev`": HeldOutFiles,
    "`corpus.download`": Download,
    "`evaluation`": Evaluation,
}


def _default(field: FieldInfo) -> str:
    value: Any = field.default
    if field.is_required():
        return "" if "By default" in str(field.description) else "required"
    if not isinstance(value, str | int | float):
        return ""
    return f"`{str(value).lower() if isinstance(value, bool) else value}`"


def _row(key: str, field: FieldInfo) -> str:
    choices = [f"`{part}`" for part in parts_of(field.annotation) if isinstance(part, str)]
    meaning = " ".join((field.description or "").split()).replace("|", "\\|")
    listed = f" Values: {', '.join(choices)}." if choices else ""
    return f"| `{key}` | {_default(field)} | {meaning}{listed} |"


def _table(title: str, fields: Mapping[str, FieldInfo], about: str = "") -> str:
    rows = "".join(f"{_row(key, field)}\n" for key, field in fields.items())
    table = f"| key | default | meaning |\n|---|---|---|\n{rows}" if rows else ""
    return "\n".join(filter(None, [f"### {title}\n", about and f"{about}\n", table]))


def _dotted(fields: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    for key, field in fields.items():
        if is_section(field):
            yield from _dotted(field.annotation.model_fields, f"{prefix}{key}.")
        else:
            yield prefix + key, field


def methods_manual() -> str:
    """A table for each installed method."""
    tables, packages = [], packages_of(installed().methods)
    for name, method in installed().methods.items():
        about = [" ".join((method.__doc__ or "").split())]
        about += [f"`{method._chosen_by}: {name}` chooses it."] * bool(method._chosen_by)
        about += [f"For {' and '.join(f'`{m}`' for m in method.models)}."] * bool(method.models)
        title = f"{name} (from {packages[name]})" if name in packages else name
        tables.append(_table(title, dict(_dotted(method.model_fields)), " ".join(about).strip()))
    return "\n".join(tables)


def manual() -> str:
    shared, system = Stages.model_fields, system_class().model_fields
    tables = {title: section.model_fields for title, section in _SECTIONS.items()}
    tables["The top level"] = {
        k: f for k, f in Config.model_fields.items() if k not in shared
    } | shared
    tables["The top level"]["systems"] = config_class().model_fields["systems"]
    tables["`systems.NAME`"] = {
        key: system[key] for key in System.model_fields if key not in shared
    }
    tables |= {f"`{name}`": field.annotation.model_fields for name, field in shared.items()}  # type: ignore[union-attr]
    ours = (_table(title, fields) for title, fields in tables.items())
    return "\n".join([_HEADING, *ours, _METHODS, methods_manual()])


if __name__ == "__main__":
    page = Path(sys.argv[1])
    page.write_text(page.read_text("utf-8").partition(_HEADING)[0] + manual(), "utf-8")
    write_schema(page.with_suffix(".schema.json"))
