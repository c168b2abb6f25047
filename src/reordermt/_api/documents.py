"""Translating a file into one of its own kind."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._corpus.files.segments import Document
from reordermt._system.lines.translating import Options, translate_lines
from reordermt._system.translator import Translator

_BATCH = 100  # segments between two reports of progress


def translate_document(
    system: Translator,
    document: Document,
    options: Options,
    progress: Callable[[int], None] = lambda done: None,
) -> list[tuple[int, str]]:
    """Returns the warnings, with their lines."""
    options, warnings = options._replace(nbest=1, is_document=True), list[tuple[int, str]]()
    for start in range(0, len(document.segments), _BATCH):
        batch = document.segments[start : start + _BATCH]
        lines = list(dict.fromkeys(segment.source for segment in batch))
        found = dict(zip(lines, translate_lines(system, lines, options), strict=True))
        for segment in batch:
            (best,) = found[segment.source]
            segment.take(best.text)
            warnings += ((segment.line, warning) for warning in best.warnings)
        progress(start + len(batch))
    return warnings


def require_other(output: Path, inputs: Sequence[Path]) -> None:
    for path in inputs:
        if output.exists() and path.exists() and output.samefile(path):
            raise InputError("is an input, so it is not overwritten", "Name another file.", output)


def save(document: Document, output: Path) -> None:
    """So that a reader sees the old file or the new one, never a part."""
    content, partial = document.written(), output.with_name(f".{output.name}.{os.urandom(6).hex()}")
    try:
        if output.exists() and not output.is_file():  # a pipe or a device must not be replaced
            output.write_bytes(content)
            return
        output.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(output)
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror})", "Name another.", output) from None
    finally:
        with suppress(OSError):
            partial.unlink()
