"""Reading a moses.ini into sections, features and weights."""

import math
import re
from pathlib import Path
from typing import NamedTuple, NoReturn

from reordermt._core.errors import InputError
from reordermt._corpus.reading import raw_lines

_SECTION = re.compile(r"\[([\w-]+)\]")


class Line(NamedTuple):
    number: int
    text: str


class IniFeature(NamedTuple):
    kind: str
    name: str
    arguments: dict[str, str]
    line: int


class MosesIni:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.sections: dict[str, list[Line]] = {}
        self.section_lines: dict[str, int] = {}
        current = None
        for number, raw in enumerate(raw_lines(path), 1):
            text = raw.partition("#")[0].strip(" \t\r\ufeff")
            if header := _SECTION.fullmatch(text):
                current = self.sections.setdefault(header[1], [])
                self.section_lines[header[1]] = number
            elif text and current is None:
                self.refuse(
                    "is not in a [section]", "Give a moses.ini or a system's folder.", number
                )
            elif text and current is not None:
                current.append(Line(number, text))
        self.features = self._read_features()
        self._weights = {
            name.strip(): Line(number, values)
            for number, text in self.sections.get("weight", [])
            for name, _, values in [text.partition("=")]
        }

    def refuse(self, cause: str, remedy: str, line: int | None = None) -> NoReturn:
        raise InputError(cause, remedy, self.path, line)

    def _read_features(self) -> list[IniFeature]:
        features: list[IniFeature] = []
        for number, text in self.sections.get("feature", []):
            # A value runs up to the next `key=`, so that a path may hold spaces.
            kind, *parts = re.split(r"\s+([\w-]+)=", text)
            arguments = dict(zip(parts[::2], parts[1::2], strict=True))
            default_name = f"{kind}{sum(feature.kind == kind for feature in features)}"
            features.append(
                IniFeature(kind, arguments.pop("name", default_name), arguments, number)
            )
        return features

    def of_kind(self, kind: str) -> list[IniFeature]:
        return [feature for feature in self.features if feature.kind == kind]

    def exactly(self, kind: str, number: int, wanted: str) -> list[IniFeature]:
        found = self.of_kind(kind)
        if len(found) != number:
            self.refuse(f"has {len(found)} {kind} features", f"List {wanted} under [feature].")
        return found

    def whole_number(self, text: str, line: int) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text):
            self.refuse(f"'{text}' is not a whole number", "Correct it.", line)
        return int(text)

    def numbers(self, section: str) -> list[int]:
        lines = self.sections.get(section, [])
        return [self.whole_number(item, line) for line, text in lines for item in text.split()]

    def argument(self, feature: IniFeature, key: str, default: str | None = None) -> str:
        value = feature.arguments.get(key, default)
        if value is None:
            self.refuse(f"{feature.kind} has no {key}=", "Add it.", feature.line)
        return value

    def count(self, feature: IniFeature, key: str, default: str | None = None) -> int:
        return self.whole_number(self.argument(feature, key, default), feature.line)

    def file(self, feature: IniFeature) -> Path:
        """The feature's file: beside the moses.ini if it is there, else as Moses would find it."""
        written = Path(self.argument(feature, "path"))
        places = (self.path.parent / written, written)
        found = [
            file for place in places for file in (place, Path(f"{place}.gz")) if file.is_file()
        ]
        if not found:
            self.refuse(f"there is no file {written}", "Correct the path.", feature.line)
        return found[0]

    def weights(self, feature: IniFeature, expected: int) -> tuple[float, ...]:
        line, text = self._weights.get(feature.name, Line(feature.line, ""))
        try:
            weights = tuple(map(float, text.split()))
        except ValueError:
            weights = ()
        if feature.name not in self._weights and feature.kind == "UnknownWordPenalty":
            return (1.0,)
        if len(weights) != expected or not math.isfinite(sum(weights)):
            remedy = f"Under [weight], write `{feature.name}=` and that many numbers."
            self.refuse(f"{feature.name} needs {expected} weights", remedy, line)
        return weights
