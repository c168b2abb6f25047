"""One interface to every tagger: exactly one tag for each of our tokens."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from reordermt._core.errors import InputError
from reordermt._core.formats import Format
from reordermt._corpus.reading import read_lines
from reordermt._syntax.choices import Tool
from reordermt._syntax.tools import MODEL_FILE, load_tool, save_tool

_FORMAT = Format("tagger", 1)
_COARSE = {  # UPOS, then C5, STTS and Penn
    "NOUN": re.compile(r"NOUN|PROPN|NN[012]|NP0|NE|NN[AI]?|NNP?S?"),
    "ADJ": re.compile(r"ADJ|AJ[0CS]|ADJ\(?[AD]\)?|JJ[RS]?"),
    "CONJ": re.compile(r"C?CONJ|CJC|KON|CC"),
}


class Tagger(Protocol):
    def tag(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        """Each sentence's tags depend on that sentence alone."""


def make_tagger(
    folder: Path,
    tool: Tool,
    language: str,
    sentences: Sequence[Sequence[str]],
    model_file: Path | None,
    classes: int,
) -> None:
    """Write all that `load_tagger` needs. Only word classes read `sentences` and `classes`."""
    learnt = _learn_classes(sentences, classes) if tool.name == "classes" else {}
    save_tool(folder, _FORMAT, tool, language, model_file, **learnt)


def load_tagger(folder: Path) -> Tagger | None:
    """None if the user supplies the tags."""
    tool, facts = load_tool(folder, _FORMAT)
    match tool.name:
        case "classes":
            return _ClassTagger(facts["classes"], facts["unknown"])
        case "hanta":
            from reordermt._syntax.hanta import HantaTagger

            return HantaTagger(facts["language"])
        case "lefff":
            from reordermt._syntax.lefff import LefffTagger

            return LefffTagger()
        case "udpipe" | "udchinese":
            from reordermt._syntax.udpipe import UdpipeModel

            return UdpipeModel(folder / MODEL_FILE)
        case "spacy":
            from reordermt._syntax.spacy_model import SpacyModel

            return SpacyModel(str(tool.model), parse=False)
    return None


def coarse(tag: str) -> str:
    """NOUN, ADJ, CONJ (coordinating) or OTHER."""
    return next((name for name, tags in _COARSE.items() if tags.fullmatch(tag)), "OTHER")


def read_tags(
    path: Path,
    encoding: str | None,
    sentences: Sequence[Sequence[str]],
    line_numbers: Sequence[int],
) -> list[list[str]]:
    """The user's tags. Those of `sentences[i]` are on line `line_numbers[i]`, counted from 1."""
    lines = read_lines(path, encoding)
    tagged = []
    for sentence, number in zip(sentences, line_numbers, strict=True):
        tags = lines[number - 1].split() if number <= len(lines) else []
        if len(tags) != len(sentence):
            raise InputError(
                f"has {len(tags)} tags for a sentence of {len(sentence)} tokens",
                "Give one tag for each token. If you tagged your own tokens, give that text as "
                "the corpus, with `tokenized: true`.",
                path,
                number,
            )
        tagged.append(tags)
    return tagged


class _ClassTagger(NamedTuple):
    classes: dict[str, int]
    unknown: int

    def tag(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        return [[f"C{self._class_of(word)}" for word in sentence] for sentence in sentences]

    def _class_of(self, word: str) -> int:
        return self.classes.get(word, self.classes.get(word.lower(), self.unknown))


def _learn_classes(sentences: Sequence[Sequence[str]], classes: int) -> dict[str, Any]:
    from reordermt._syntax.classes import induce_classes

    class_of = induce_classes(sentences, classes)
    # An unknown word is most like the words of the most open class.
    largest = Counter(class_of.values()).most_common(1)
    return {"classes": class_of, "unknown": largest[0][0] if largest else 0}
