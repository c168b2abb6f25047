"""The reference of keys, from the config's classes: `python -m reordermt._config.manual FILE`.

The JSON Schema is written beside it.
"""

import sys
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from reordermt._config.corpus import Corpus, Download, HeldOutFiles, Pairs, TrainFiles
from reordermt._config.experiment import Config, Evaluation, Languages
from reordermt._config.schema import write_schema
from reordermt._config.stages import Stages
from reordermt._config.sweeps import parts_of
from reordermt._config.system import System

_HEADING = "## Keys\n"
_SECTIONS: dict[str, Any] = {
    "The top level": Config,
    "`languages`": Languages,
    "`corpus`": Corpus,
    "`corpus.train`": TrainFiles,
    "`corpus.extra`, `corpus.dictionary`": Pairs,
    "`corpus.dev`": HeldOutFiles,
    "`corpus.download`": Download,
    "`evaluation`": Evaluation,
    "`systems.NAME`": System,
    **{f"`{name}`": field.annotation for name, field in Stages.model_fields.items()},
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
    meaning = " ".join((field.description or "").split())
    listed = f" Values: {', '.join(choices)}." if choices else ""
    return f"| `{key}` | {_default(field)} | {meaning}{listed} |"


def manual() -> str:
    lines = [_HEADING]
    for title, section in _SECTIONS.items():
        lines += [f"### {title}\n", "| key | default | meaning |", "|---|---|---|"]
        own = (
            key
            for key in section.model_fields
            if not (section is System and key in Stages.model_fields)
        )
        keys = sorted(own, key=lambda key: key in Stages.model_fields and section is Config)
        lines += [*(_row(key, section.model_fields[key]) for key in keys), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    page = Path(sys.argv[1])
    page.write_text(page.read_text("utf-8").partition(_HEADING)[0] + manual(), "utf-8")
    write_schema(page.with_suffix(".schema.json"))
