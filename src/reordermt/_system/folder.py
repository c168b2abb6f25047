"""A system's folder: all that is needed to translate, wherever it is copied."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._core.errors import InputError
from reordermt._core.formats import Format, clone
from reordermt._corpus.processing import TextProcessor
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._decoding.decoder import Beam
from reordermt._models.features import Weights, as_vector
from reordermt._system.decoders import load_decoder
from reordermt._system.front_end import FrontEnd
from reordermt._system.translator import Translator

_FORMAT = Format("system", 1)
_INDEX = "system.json"


class Stored(NamedTuple):
    """A system's folder, before its models are loaded."""

    parts: dict[str, Path]
    model: dict[str, Any]  # the settings
    beam: Beam
    weights: Weights
    source: TextProcessor
    target: TextProcessor

    @property
    def front_end(self) -> FrontEnd:
        return FrontEnd(self.parts, self.model.get("source_tags", False))


def write_system(
    folder: Path,
    corpus: TrainingSet,
    parts: Mapping[str, Path],
    model: dict[str, Any],
    beam: Beam,
    weights: Weights,
) -> None:
    for name, path in parts.items():
        clone(path, folder / name)
    for side in SIDES:
        clone(corpus.processor_file(side), folder / f"{side}.json")
    index = {"model": model, "parts": list(parts), "beam": beam._asdict(), "weights": weights}
    _FORMAT.write(folder / _INDEX, index)


def open_system(folder: Path, tokenized: bool = False) -> Stored:
    """With `tokenized`, input and output are tokens even if the system was trained on raw text."""
    if not (folder / _INDEX).exists():
        remedy = "Give a folder such as results/NAME/systems/SYSTEM, or a moses.ini."
        raise InputError(f"is not a system's folder: it has no {_INDEX}", remedy, folder)
    index = _FORMAT.read(folder / _INDEX)
    with _blaming(folder):
        source, target = (TextProcessor.load(folder / f"{side}.json") for side in SIDES)
        if tokenized:
            source = replace(source, tokenized=True)
            target = TextProcessor(target.language, tokenized=True)
        parts = {name: folder / name for name in index["parts"] if re.fullmatch(r"\w+", name)}
        return Stored(
            parts, dict(index["model"]), Beam(**index["beam"]), index["weights"], source, target
        )


def load_system(folder: Path, tokenized: bool = False) -> Translator:
    stored = open_system(folder, tokenized)
    with _blaming(folder):
        decoder = load_decoder(stored.parts, stored.model)
        weights = as_vector(decoder.features, stored.weights)
    return Translator(decoder, weights, stored.beam, stored.source, stored.target, stored.front_end)


@contextmanager
def _blaming(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        cause = f"has a missing or wrong entry ({error})"
        raise InputError(cause, "Undo the edit, or copy the folder again.", folder) from None
