"""The moses.ini of Moses 1 and before, turned into features and weights as Moses turns it."""

import math
from collections.abc import Callable, Iterator
from itertools import islice

from reordermt._moses.conventions import (
    DISTORTION,
    LM,
    REORDERING,
    TABLE,
    UNKNOWN,
    is_hierarchical,
)
from reordermt._moses.ini import IniFeature, Line, MosesIni

_WEIGHTS = tuple(f"weight-{letters}" for letters in ("t", "l", "d", "lr", "w", "p", "u"))
_FILES = ("ttable-file", "lmodel-file", "distortion-file")
_TABLE_KINDS = {
    "0": TABLE,
    "1": "PhraseDictionaryBinary",
    "2": "PhraseDictionaryOnDisk",
    "6": TABLE,
    "8": "PhraseDictionarySuffixArray",
    "12": "PhraseDictionaryCompact",
    "14": "PhraseDictionaryDynSuffixArray",
}
_LM_KINDS = {"0": "SRILM", "1": "IRSTLM", "5": "RANDLM", "8": LM, "9": LM}
_TABLE_FIELDS = ("type", "input-factor", "output-factor", "num-features", "path")
_LM_FIELDS = ("type", "factor", "order", "path")
_REORDERING_FIELDS = ("factors", "type", "num-features", "path")


def convert_old_style(ini: MosesIni) -> None:
    """The old sections leave the file, and what they said joins its features and weights."""
    old = [name for name in (*_FILES, *_WEIGHTS) if name in ini.sections]
    with ini.noting():
        if old and ini.features:
            cause = f"mixes [feature] with the old style's [{'], ['.join(old)}]"
            ini.refuse(cause, "Keep one of the two styles.", ini.section_lines[old[0]])
        if old:
            _Conversion(ini).run()
    for name in old:
        del ini.sections[name], ini.section_lines[name]


class _Conversion:
    def __init__(self, ini: MosesIni) -> None:
        self._ini = ini
        self._unused: dict[str, Iterator[Line]] = {name: iter(ini.items(name)) for name in _WEIGHTS}
        # The old chart decoder counted words, and scored the language model, to base 10.
        self._scale = 1 / math.log(10) if is_hierarchical(ini) else 1.0

    def run(self) -> None:
        ini = self._ini
        self._single("weight-w", "WordPenalty", self._scale)
        self._single("weight-p", "PhrasePenalty")  # else it is the table's last score, 2.718
        self._single("weight-d", DISTORTION)
        if not self._single("weight-u", UNKNOWN):
            ini.add_feature(UNKNOWN, {}, 1)
        if is_hierarchical(ini):  # which has no use for a distortion weight, if one is given
            ini.features = [feature for feature in ini.features if feature.kind != DISTORTION]
        readers: tuple[Callable[[Line], None], ...] = self._table, self._lm, self._reordering
        for section, read in zip(_FILES, readers, strict=True):
            for line in ini.sections.get(section, []):
                with ini.noting():
                    read(line)
        for section, unused in self._unused.items():
            if spare := next(unused, None):
                ini.caution(f"[{section}] has more weights than are used.", spare.number)

    def _single(self, section: str, kind: str, scale: float = 1.0) -> bool:
        if items := self._ini.items(section):
            with self._ini.noting():
                self._weigh(self._ini.add_feature(kind, {}, items[0].number), section, 1, scale)
        return bool(items)

    def _weigh(self, feature: IniFeature, section: str, count: int, scale: float = 1.0) -> None:
        items = list(islice(self._unused[section], count))
        try:
            weights = [float(item.text) * scale for item in items]
        except ValueError:
            weights = []
        if len(weights) < count or not math.isfinite(sum(weights)):
            cause = f"[{section}] lacks the {count} weights of {feature.name}"
            self._ini.refuse(cause, "Give one number for each score.", feature.line)
        self._ini.weight_lines[feature.name] = Line(feature.line, " ".join(map(str, weights)))

    def _fields(self, line: Line, names: tuple[str, ...]) -> dict[str, str]:
        fields = line.text.split(maxsplit=len(names) - 1)
        if len(fields) < len(names):
            self._ini.refuse(f"expected: {', '.join(names)}", "Give them all.", line.number)
        return dict(zip(names, fields, strict=True))

    def _table(self, line: Line) -> None:
        if len(line.text.split()) == len(_TABLE_FIELDS) - 1:  # the oldest files give no type
            line = line._replace(text=f"0 {line.text}")
        arguments, ini = self._fields(line, _TABLE_FIELDS), self._ini
        code = arguments.pop("type")
        if limits := ini.items("ttable-limit"):  # only the first table has use for one
            arguments["table-limit"] = limits[0].text
        kind = _TABLE_KINDS.get(code, f"PhraseDictionary of type {code}")
        feature = ini.add_feature(kind, arguments, line.number)
        self._weigh(feature, "weight-t", ini.count(feature, "num-features"))

    def _lm(self, line: Line) -> None:
        arguments = self._fields(line, _LM_FIELDS)
        code = arguments.pop("type")
        kind = _LM_KINDS.get(code, f"LM of type {code}")
        self._weigh(self._ini.add_feature(kind, arguments, line.number), "weight-l", 1, self._scale)

    def _reordering(self, line: Line) -> None:
        arguments = self._fields(line, _REORDERING_FIELDS)
        source, _, target = arguments.pop("factors").partition("-")
        arguments |= {"input-factor": source, "output-factor": target or "0"}
        feature = self._ini.add_feature(REORDERING, arguments, line.number)
        section = "weight-lr" if self._ini.items("weight-lr") else "weight-d"
        self._weigh(feature, section, self._ini.count(feature, "num-features"))
