"""A digest of the code that a stage runs: ours, comments aside, and the versions of libraries."""

import ast
import hashlib
import json
import sys
from collections.abc import Callable, Sequence
from functools import cache
from importlib import metadata
from pathlib import Path, PurePosixPath

from reordermt._core.sources import (
    PACKAGE,
    file_of,
    imports_of,
    modules_behind,
    package_of,
    source_of,
)

_OPTIONAL = {"spacy"}  # it counts only for the tools that use it


@cache
def code_digest(*modules: str) -> str:
    return _digest(json.dumps(code_behind(*modules)).encode())


@cache
def code_behind(*modules: str) -> dict[str, str]:
    """The digest of each module and asset that some modules use, and each library's version."""
    return _parts(modules, _code_of)


@cache
def source_digest(*modules: str) -> str:
    """Much quicker than `code_digest`, but a comment changes it too."""
    return _digest(json.dumps(_parts(modules, source_of)).encode())


def _parts(roots: Sequence[str], read: Callable[[str], str]) -> dict[str, str]:
    modules = modules_behind(*roots)
    imported = {package_of(name) for own in modules for name in imports_of(own)}
    parts = {_name_of(own): read(own) for own in modules}
    for folder, name in {file_of(own).parent: _name_of(own) for own in modules}.items():
        parts |= _assets_of(folder, PurePosixPath(name).parent)
    libraries = imported - sys.stdlib_module_names - _OPTIONAL - {PACKAGE}
    return parts | {library: version_of(library) for library in sorted(libraries)}


def _name_of(module: str) -> str:
    return f"{module.removeprefix(f'{PACKAGE}.').replace('.', '/')}.py"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@cache
def _code_of(module: str) -> str:
    return _digest(without_comments(source_of(module)).encode())


@cache
def _assets_of(folder: Path, name: PurePosixPath) -> dict[str, str]:
    files = sorted(path for path in (folder / "assets").rglob("[!.]*") if path.is_file())
    return {str(name / path.relative_to(folder)): _digest(path.read_bytes()) for path in files}


def without_comments(source: str) -> str:
    """Code without its comments, docstrings and layout."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        documented = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if documented and ast.get_docstring(node) is not None:  # type: ignore[arg-type]
            del node.body[0]  # type: ignore[attr-defined]
    return ast.unparse(tree)


@cache
def version_of(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:  # it is installed under another name
        names = sorted(set(metadata.packages_distributions().get(library, [])))
        return " ".join(map(metadata.version, names))
