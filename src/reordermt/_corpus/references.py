"""Held-out sets: a source file and any number of references per line."""

from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

from reordermt._corpus.reading import read_parallel, write_lines


def read_references(paths: Sequence[Path], encoding: str | None = None) -> list[list[str]]:
    """The references of each sentence. A folder stands for the files in it.

    An empty line means that a file has no reference for that sentence. A sentence with none at
    all gets one empty reference, so whatever is output for it counts as wrong.
    """
    files = [f for path in paths for f in (sorted(path.iterdir()) if path.is_dir() else [path])]
    texts = read_parallel(files, encoding)
    return [[line for line in lines if line] or [""] for lines in zip(*texts, strict=True)]


def write_references(folder: Path, references: Sequence[Sequence[str]]) -> None:
    """A file of first references, one of second references, and so on."""
    folder.mkdir()
    for number, lines in enumerate(zip_longest(*references, fillvalue="")):
        write_lines(folder / f"{number:03}.txt", lines)
