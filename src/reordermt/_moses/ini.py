"""Reading a moses.ini into sections, features and weights."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, NoReturn

from reordermt._core.errors import InputError
from reordermt._corpus.reading import raw_lines
from reordermt._moses.options import SHORT_NAMES

_SECTION = re.compile(r"\[([\w-]+)\]")
_MOST_SCORES = 10_000  # of one feature
_LISTED = 40  # problems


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
        self.features: list[IniFeature] = []
        self.weight_lines: dict[str, Line] = {}
        self.caveats: list[str] = []
        self._problems: list[InputError] = []
        self._read_sections()
        for number, text in self.sections.get("feature", []):
            # A value runs up to the next `key=`, so that a path may hold spaces.
            kind, *parts = re.split(r"\s+([\w-]+)=", text)
            self.add_feature(kind, dict(zip(parts[::2], parts[1::2], strict=True)), number)
        for number, text in self.sections.get("weight", []):
            name, _, values = text.partition("=")
            self.weight_lines[name.strip()] = Line(number, values)

    def _read_sections(self) -> None:
        current = None
        for number, raw in enumerate(raw_lines(self.path), 1):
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
        for short in SHORT_NAMES.keys() & self.sections.keys():
            self.sections.setdefault(SHORT_NAMES[short], self.sections.pop(short))
            self.section_lines.setdefault(SHORT_NAMES[short], self.section_lines.pop(short))

    def add_feature(self, kind: str, arguments: dict[str, str], line: int) -> IniFeature:
        name = arguments.pop("name", f"{kind}{len(self.of_kind(kind))}")
        self.features.append(IniFeature(kind, name, arguments, line))
        return self.features[-1]

    def refuse(self, cause: str, remedy: str, line: int | None = None) -> NoReturn:
        raise InputError(cause, remedy, self.path, line)

    def caution(self, text: str, line: int | None = None) -> None:
        """For what does not stop the model, but the user should know."""
        caveat = f"{self.path}{'' if line is None else f', line {line}'}: {text}"
        if caveat not in self.caveats:
            self.caveats.append(caveat)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """What is refused in here waits for `refuse_noted`."""
        try:
            yield
        except InputError as problem:
            self._problems.append(problem)

    def refuse_noted(self) -> None:
        """All problems at once, so that one round of edits mends the file."""
        problems = list(dict.fromkeys(map(str, self._problems)))
        if len(problems) == 1:
            raise self._problems[0]
        if problems:
            listing = "".join(f"\n- {problem}" for problem in problems[:_LISTED])
            more = "\n- and more" * (len(problems) > _LISTED)
            self.refuse(f"has {len(problems)} problems", f"Mend each of them:{listing}{more}")

    def of_kind(self, *kinds: str) -> list[IniFeature]:
        return [feature for feature in self.features if feature.kind in kinds]

    def whole_number(self, text: str, line: int) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text):
            self.refuse(f"'{text}' is not a whole number", "Correct it.", line)
        return int(text)

    def items(self, section: str) -> list[Line]:
        """A section's values, however they are spread over its lines."""
        lines = self.sections.get(section, [])
        return [Line(number, item) for number, text in lines for item in text.split()]

    def numbers(self, section: str) -> list[int]:
        return [self.whole_number(item, line) for line, item in self.items(section)]

    def number(self, section: str, default: int) -> int:
        return next(iter(self.numbers(section)), default)

    def argument(self, feature: IniFeature, key: str, default: str | None = None) -> str:
        value = feature.arguments.get(key, default)
        if value is None:
            self.refuse(f"{feature.kind} has no {key}=", "Add it.", feature.line)
        return value

    def count(self, feature: IniFeature, key: str, default: str | None = None) -> int:
        return self.whole_number(self.argument(feature, key, default), feature.line)

    def weights(self, feature: IniFeature, expected: int) -> tuple[float, ...]:
        if feature.name not in self.weight_lines and self._has_default_weights(feature, expected):
            return (1.0,) * expected
        line, text = self.weight_lines.get(feature.name, Line(feature.line, ""))
        try:
            weights = tuple(map(float, text.split()))
        except ValueError:
            weights = ()
        if len(weights) != expected or not math.isfinite(sum(weights)):
            remedy = f"Under [weight], write `{feature.name}=` and that many numbers."
            self.refuse(f"{feature.name} needs {expected} weights", remedy, line)
        return weights

    def _has_default_weights(self, feature: IniFeature, expected: int) -> bool:
        """Not if some weights belong to no feature, for then a name is likely misspelt."""
        if feature.kind == "UnknownWordPenalty":
            return True
        if self.weight_lines.keys() - {f.name for f in self.features} or expected > _MOST_SCORES:
            return False
        self.caution(f"{feature.name} has no weights, so each is 1, as in Moses.", feature.line)
        return True
