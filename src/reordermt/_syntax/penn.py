"""Bracketed trees, as treebanks and constituent parsers write them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._syntax.nodes import NO_TAG, failed_tree, is_word, limit_depth

# A bracket that is a word but was not escaped, as in `(PUNCT ()` and `(PUNCT ))`.
_BARE_BRACKET = re.compile(r"(\([^\s()]+ )(\(\)|\)\))")
_ITEM = re.compile(r"\(\s*[^\s()]*|\)|[^\s()]+")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPED = re.compile("|".join(_BRACKETS), re.IGNORECASE | re.ASCII)
_INDEX = re.compile(r"(?<=[A-Z])([-=][0-9]+)+$")  # as in NP-SBJ-1
_WRAPPERS = ("", "ROOT", "TOP", "S1")
_TRACE = "-NONE-"
_GAVE_UP = re.compile(r"SENTENCE_SKIPPED\w*|null|None|FAIL\w*|\(\s*\)", re.IGNORECASE)
_REMEDY = "Give one bracketed tree for each sentence, with brackets in words as -LRB- and -RRB-."


class _Found(NamedTuple):
    tree: Tree
    first_line: int
    last_line: int


def read_penn(lines: Sequence[str], path: Path | str, expected: int | None) -> list[Tree]:
    found = list(_trees(lines, path))
    if not _blanks_are_failures(found, len(lines), expected):
        return [tree for tree, _, _ in found]
    by_line = {line: tree for tree, line, _ in found}
    return [by_line.get(line) or failed_tree([]) for line in range(1, len(lines) + 1)]


def _blanks_are_failures(found: Sequence[_Found], lines: int, expected: int | None) -> bool:
    """A blank line may part two trees, or stand for a sentence that has none."""
    starts = [first for _, first, last in found if first == last]
    if len(set(starts)) < len(found):
        return False
    if expected is not None:
        return lines == expected
    return not starts or any(second == first + 1 for first, second in pairwise(starts))


def _trees(lines: Sequence[str], path: Path | str) -> Iterator[_Found]:
    open_nodes: list[Tree] = []
    first = 0
    for number, line in enumerate(lines, 1):
        if not open_nodes and _GAVE_UP.fullmatch(line):
            yield _Found(failed_tree([]), number, number)
            continue
        for item in _ITEM.findall(_BARE_BRACKET.sub(_escape_bare, line)):
            if item[0] == "(":
                first = first if open_nodes else number
                open_nodes.append(Tree(item[1:].strip(), []))
            elif not open_nodes:
                raise InputError(f"'{item[:40]}' stands outside any tree", _REMEDY, path, number)
            elif item != ")":
                open_nodes[-1].append(with_brackets(item))
            elif len(open_nodes) == 1:
                yield _Found(_as_root(_tidy(open_nodes.pop())), first, number)
            elif node := _tidy(open_nodes.pop()):
                open_nodes[-1].append(node)
    if open_nodes:
        raise InputError("the tree that starts here is never closed", _REMEDY, path, first)


def with_brackets(word: str) -> str:
    """`(` for -LRB-, and so on."""
    return _ESCAPED.sub(lambda name: _BRACKETS[name[0].upper()], word)


def _escape_bare(match: re.Match[str]) -> str:
    return match[1] + ("-LRB-)" if match[2] == "()" else "-RRB-)")


def _tidy(node: Tree) -> Tree:
    """Empty a trace, so that it and the phrases over it go, and give every word a tag."""
    if node.label() == _TRACE:
        node.clear()
    elif not is_word(node):
        node[:] = [Tree(NO_TAG, [child]) if isinstance(child, str) else child for child in node]
        node.set_label(_INDEX.sub("", node.label()) or "ROOT")
    return node


def _as_root(tree: Tree) -> Tree:
    while tree.label() in _WRAPPERS and len(tree) == 1 and not is_word(tree):
        tree = tree[0]
    if not tree:
        return failed_tree([])
    return Tree("ROOT", [tree]) if is_word(tree) else limit_depth(tree)
