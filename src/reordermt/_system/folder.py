"""A system's folder: all that is needed to translate, wherever it is copied."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from reordermt._core.errors import InputError
from reordermt._core.formats import Format, clone
from reordermt._corpus.processing import TextProcessor
from reordermt._decoding.decoder import Beam
from reordermt._models.features import Weights, as_vector
from reordermt._system.hiero import load_hiero
from reordermt._system.translator import Translator

_FORMAT = Format("system", 1)
_INDEX = "system.json"


def write_system(
    folder: Path, parts: dict[str, Path], model: dict[str, Any], beam: Beam, weights: Weights
) -> None:
    """`parts` has the files and folders `source.json`, `target.json`, `grammar` and `lm`."""
    for name, path in parts.items():
        clone(path, folder / name)
    _FORMAT.write(folder / _INDEX, {"model": model, "beam": beam._asdict(), "weights": weights})


def load_system(folder: Path, tokenized: bool = False) -> Translator:
    """With `tokenized`, input and output are tokens even if the system was trained on raw text."""
    if not (folder / _INDEX).exists():
        remedy = "Give a folder such as results/NAME/systems/SYSTEM, or a moses.ini."
        raise InputError(f"is not a system's folder: it has no {_INDEX}", remedy, folder)
    index = _FORMAT.read(folder / _INDEX)
    try:
        source, target = (TextProcessor.load(folder / f"{s}.json") for s in ("source", "target"))
        decoder = load_hiero(folder / "grammar", folder / "lm", index["model"])
        weights, beam = as_vector(decoder.features, index["weights"]), Beam(**index["beam"])
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        cause = f"has a missing or wrong entry ({error})"
        raise InputError(cause, "Undo the edit, or copy the folder again.", folder) from None
    if tokenized:
        source = replace(source, tokenized=True)
        target = TextProcessor(target.language, tokenized=True)
    return Translator(decoder, weights, beam, source, target)
