"""A digest of the code that a stage runs: ours, comments aside, and the versions of libraries."""

import ast
import hashlib
import json
import sys
from collections.abc import Callable
from functools import cache
from importlib import metadata
from pathlib import Path

from reordermt import __version__
from reordermt._core.sources import PACKAGE, imports_of, modules_behind, source_of

_ROOT = Path(__file__).resolve().parents[1]
_OPTIONAL = {"spacy"}  # it counts only for the tools that use it


@cache
def code_digest(module: str) -> str:
    return _digest(json.dumps(code_behind(module)).encode())


@cache
def code_behind(module: str) -> dict[str, str]:
    """The digest of each module and asset that a module uses, and the version of each library."""
    return _parts(module, _code_of)


@cache
def source_digest(module: str) -> str:
    """Much quicker than `code_digest`, but a comment changes it too."""
    return _digest(json.dumps(_parts(module, source_of)).encode())


def _parts(module: str, read: Callable[[str], str]) -> dict[str, str]:
    modules = modules_behind(module)
    imported = {name for own in modules for name in imports_of(own)}
    libraries = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names - _OPTIONAL
    if f"{PACKAGE}.__version__" not in imported:
        libraries.discard(PACKAGE)
    parts = {_file_of(own): read(own) for own in modules}
    for package in sorted({Path(file).parent for file in parts}):
        parts |= _assets_of(package)
    return parts | {library: version_of(library) for library in sorted(libraries)}


def _file_of(module: str) -> str:
    return f"{module.partition('.')[2].replace('.', '/')}.py"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@cache
def _code_of(module: str) -> str:
    return _digest(without_comments(source_of(module)).encode())


@cache
def _assets_of(package: Path) -> dict[str, str]:
    files = sorted(path for path in (_ROOT / package / "assets").rglob("[!.]*") if path.is_file())
    return {path.relative_to(_ROOT).as_posix(): _digest(path.read_bytes()) for path in files}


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
        return __version__ if library == PACKAGE else metadata.version(library)
    except metadata.PackageNotFoundError:  # it is installed under another name
        names = sorted(set(metadata.packages_distributions().get(library, [])))
        return " ".join(map(metadata.version, names))
