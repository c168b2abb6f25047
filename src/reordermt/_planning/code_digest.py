"""A digest of the code that a stage runs: ours, comments aside, and the versions of libraries."""

import ast
import hashlib
import sys
from functools import cache
from importlib import metadata

from reordermt._core.sources import PACKAGE, imports_of, modules_behind, source_of


@cache
def code_digest(module: str) -> str:
    modules = modules_behind(module)
    imported = {name.partition(".")[0] for own in modules for name in imports_of(own)}
    libraries = sorted(imported - set(sys.stdlib_module_names) - {PACKAGE})
    parts = [*map(_code_of, modules), *map(_version_of, libraries)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


@cache
def _code_of(module: str) -> str:
    return f"{module}\n{without_comments(source_of(module))}"


def without_comments(source: str) -> str:
    """Code without its comments, docstrings and layout."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        documented = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if documented and ast.get_docstring(node) is not None:  # type: ignore[arg-type]
            del node.body[0]  # type: ignore[attr-defined]
    return ast.unparse(tree)


@cache
def _version_of(library: str) -> str:
    try:
        return f"{library} {metadata.version(library)}"
    except metadata.PackageNotFoundError:  # it is installed under another name
        names = sorted(set(metadata.packages_distributions().get(library, [])))
        return " ".join([library, *map(metadata.version, names)])
