"""One interface to every parser: a constituent tree whose leaves are exactly our tokens."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from nltk import Tree

from reordermt._core.formats import Format
from reordermt._syntax.choices import Tool, needs_tags
from reordermt._syntax.dependencies import to_constituents
from reordermt._syntax.nodes import is_failed
from reordermt._syntax.shallow import ShallowParser, learn_bonds
from reordermt._syntax.tools import MODEL_FILE, load_tool, save_tool
from reordermt._syntax.words import Word

__all__ = ["Parser", "is_failed", "load_parser", "make_parser"]

_FORMAT = Format("parser", 1)


class Parser(Protocol):
    def parse(
        self, sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[str]] | None = None
    ) -> list[Tree]:
        """Each tree depends on its sentence alone. `tags` are read if the tool `needs_tags`."""


def make_parser(
    folder: Path,
    tool: Tool,
    language: str,
    tags: Sequence[Sequence[str]] | None,
    model_file: Path | None,
) -> None:
    """Write all that `load_parser` needs. Shallow trees are learnt from the training `tags`."""
    learnt = {"bonds": learn_bonds(tags or [])} if needs_tags(tool) else {}
    save_tool(folder, _FORMAT, tool, language, model_file, **learnt)


def load_parser(folder: Path) -> Parser | None:
    """None if the user supplies the trees."""
    tool, facts = load_tool(folder, _FORMAT)
    match tool.name:
        case "shallow":
            return ShallowParser(facts["bonds"])
        case "chunks":
            from reordermt._syntax.chunks import ChunkParser

            return ChunkParser()
        case "udpipe" | "udchinese":
            from reordermt._syntax.udpipe import UdpipeModel

            return _DependencyParser(UdpipeModel(folder / MODEL_FILE).dependencies)
        case "spacy":
            from reordermt._syntax.spacy_model import SpacyModel

            return _DependencyParser(SpacyModel(str(tool.model), parse=True).dependencies)
    return None


class _DependencyParser(NamedTuple):
    dependencies: Callable[[Sequence[Sequence[str]]], list[list[Word]]]

    def parse(
        self, sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[str]] | None = None
    ) -> list[Tree]:
        return list(map(to_constituents, sentences, self.dependencies(sentences)))
