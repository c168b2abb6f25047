"""Trees in files: our own, and the user's Penn or CoNLL-U."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote

from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD, Format
from reordermt._corpus.reading import normalize, raw_lines
from reordermt._syntax.conllu import read_conllu
from reordermt._syntax.fitting import fit_trees
from reordermt._syntax.nodes import as_lists, constituents, is_failed, is_word
from reordermt._syntax.penn import read_penn

__all__ = [
    "TreeFile",
    "as_lists",
    "constituents",
    "count_failures",
    "fit_trees",
    "read_trees",
    "tree_from_line",
    "tree_to_line",
    "trees_in",
    "write_tree_lines",
    "write_trees",
]

_log = logging.getLogger(__name__)
_FORMAT = Format("list of trees", 1)
# Unlike -LRB-, these escapes can be undone whatever the word.
_ESCAPES = str.maketrans({"%": "%25", "(": "%28", ")": "%29", "\\": "%5C"})


def tree_to_line(tree: Tree) -> str:
    children = [tree[0].translate(_ESCAPES)] if is_word(tree) else map(tree_to_line, tree)
    return f"({' '.join([tree.label().translate(_ESCAPES), *children])})"


def tree_from_line(line: str) -> Tree:
    """The inverse of `tree_to_line`."""
    open_nodes: list[list[Tree | str]] = [[]]
    for item in line.split(" "):  # much faster than `Tree.fromstring`
        text = item.rstrip(")")
        name = unquote(text.removeprefix("("))
        if text[0] == "(":
            node = Tree(name, [])
            open_nodes[-1].append(node)
            open_nodes.append(node)
        else:
            open_nodes[-1].append(name)
        del open_nodes[len(open_nodes) - item.count(")") :]
    [[tree]] = open_nodes
    return tree


def count_failures(trees: Iterable[Tree]) -> int:
    """How many sentences have words but no parse. Warns if there are any."""
    have_failed = [is_failed(tree) and len(tree) > 0 for tree in trees]
    if failures := sum(have_failed):
        message = "%d of %d sentences have no parse, so their trees are flat."
        _log.warning(message, failures, len(have_failed))
    return failures


def write_trees(path: Path, trees: Iterable[Tree]) -> None:
    write_tree_lines(path, map(tree_to_line, trees))


def write_tree_lines(path: Path, lines: Iterable[str]) -> None:
    _FORMAT.write_texts(path, "trees", lines)


class TreeFile:
    """Our own trees, read as they are needed: as objects, they take a kilobyte a word."""

    def __init__(self, path: Path) -> None:
        self._path, self._size = path, sum(1 for _ in _FORMAT.read_texts(path))

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Tree]:
        for line in _FORMAT.read_texts(self._path):
            try:
                yield tree_from_line(line)
            except (LookupError, ValueError, TypeError, AttributeError):
                raise InputError("is damaged", REBUILD, self._path) from None


def read_trees(
    path: Path, encoding: str | None = None, text: tuple[Path | str, int] | None = None
) -> list[Tree]:
    """The user's trees, for `fit_trees`. `text` is the file they describe, and its line count."""
    trees = trees_in(list(raw_lines(path, encoding)), path, text[1] if text else None)
    if text and len(trees) != text[1]:
        raise InputError(
            f"{text[0]} has {text[1]} lines, but {path} has {len(trees)} trees",
            "Give one tree for each line, with `(())` for a sentence that has none.",
        )
    return trees


def trees_in(lines: Sequence[str], name: Path | str, expected: int | None = None) -> list[Tree]:
    """The trees in lines of either format."""
    first = next(filter(None, map(normalize, lines)), "")
    if re.match("[#0-9]", first):
        return read_conllu(lines, name)
    return read_penn([normalize(line) for line in lines], name, expected)
