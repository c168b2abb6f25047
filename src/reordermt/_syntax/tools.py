"""What the folders of taggers and parsers share: the tool's name, and its model file."""

import shutil
from pathlib import Path
from typing import Any

from reordermt._core.errors import InputError
from reordermt._core.formats import Format
from reordermt._syntax.choices import Tool, require_installed, short_code

MODEL_FILE = "model.udpipe"
_INDEX = "index.json"


def save_tool(
    folder: Path, kind: Format, tool: Tool, language: str, model_file: Path | None, **learnt: Any
) -> None:
    if tool.name in ("udpipe", "udchinese"):
        source = model_file or Path(tool.model or MODEL_FILE)
        if not source.is_file():
            raise InputError("is not a file", "Check the path of the UDPipe model.", source)
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / MODEL_FILE)  # not a link: the user may overwrite theirs
        tool = Tool(tool.name, tool.model and Path(tool.model).name)  # the folder may move
    kind.write(folder / _INDEX, {"tool": list(tool), "language": short_code(language), **learnt})


def load_tool(folder: Path, kind: Format) -> tuple[Tool, dict[str, Any]]:
    facts = kind.read(folder / _INDEX)
    tool = Tool(*facts["tool"])
    require_installed(tool)
    return tool, facts
