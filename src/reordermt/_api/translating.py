"""Translating with a stored system."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from reordermt._core.checks import require_at_least, require_texts
from reordermt._core.errors import InputError
from reordermt._corpus.processing import is_tokenized
from reordermt._moses.loading import is_imported, load_moses
from reordermt._search import derivation
from reordermt._system import translator
from reordermt._system.folder import load_system
from reordermt._system.lines import Line, text_of, translate_lines

_BATCH = 500  # lines whose searches are kept at one time


class Step(NamedTuple):
    """A rule, phrase or template over the source tokens from `start` up to `end`.

    Positions are those after any pre-ordering. `target` has words, and the steps that fill gaps.
    """

    start: int
    end: int
    target: tuple["str | Step", ...]
    label: str


class Translation:
    """One translation of one line."""

    def __init__(self, system: translator.Translator, sentences: Line) -> None:
        self._system, self._sentences = system, sentences

    def __repr__(self) -> str:
        return f"Translation(text={self.text!r}, score={self.score:.4f})"

    @property
    def text(self) -> str:
        return text_of(self._sentences)

    @property
    def score(self) -> float:
        """The weighted sum of the features. Higher is better."""
        return sum(sentence.score for sentence in self._sentences)

    @property
    def features(self) -> dict[str, list[float]]:
        """The values of the dense features, by name."""
        named = [self._system.feature_values(sentence) for sentence in self._sentences]
        return {
            name: [sum(values) for values in zip(*(own[name] for own in named), strict=True)]
            for name in named[0]
        }

    @property
    def source_tokens(self) -> list[str]:
        return [word for sentence in self._sentences for word in sentence.source.words]

    @property
    def tokens(self) -> list[str]:
        return [token for sentence in self._sentences for token in sentence.tokens]

    @property
    def links(self) -> list[tuple[int, int]]:
        """Pairs of a place in `source_tokens` and one in `tokens`."""
        return [
            (source + i, target + j)
            for sentence, source, target in self._placed()
            for i, j in sentence.links()
        ]

    @property
    def derivation(self) -> list[Step]:
        """The top steps, in target order."""
        return [
            _spelt(step, sentence, source)
            for sentence, source, _ in self._placed()
            for step in sentence.steps()
        ]

    def _placed(self) -> Iterator[tuple[translator.Translation, int, int]]:
        source = target = 0
        for sentence in self._sentences:
            yield sentence, source, target
            source, target = source + len(sentence.source.words), target + len(sentence.tokens)


def _spelt(step: derivation.Step, sentence: translator.Translation, offset: int) -> Step:
    target = (
        _spelt(part, sentence, offset) if isinstance(part, derivation.Step) else sentence.word(part)
        for part in step.target
    )
    return Step(offset + step.start, offset + step.end, tuple(target), step.label)


class Translator:
    """A loaded system. `load` makes one. Use it from one thread at a time."""

    def __init__(self, system: translator.Translator, plain: bool = False) -> None:
        self._system, self._plain = system, plain or is_tokenized(system.source)

    def translate(self, text: str) -> str:
        """The translation of some text, line for line."""
        return "\n".join(best.text for best, *_ in self.translate_lines(text.split("\n")))

    def nbest(self, line: str, n: int = 10) -> list[Translation]:
        """Between one and `n` translations, best first."""
        return next(self.translate_lines([line], n))

    def translate_lines(
        self, lines: Iterable[str], nbest: int = 1, threads: int = 1
    ) -> Iterator[list[Translation]]:
        """An n-best list for each line.

        A list is translated in batches, which is faster. Anything else, such as a pipe, is read
        a line at a time.
        """
        require_texts(lines, "lines")
        require_at_least(1, nbest=nbest, threads=threads)
        batches: Iterable[Sequence[str]] = ([line] for line in lines)
        if isinstance(lines, Sequence):
            batches = (lines[start : start + _BATCH] for start in range(0, len(lines), _BATCH))
        found = (each for batch in batches for each in self._translate(batch, nbest, threads))
        return ([Translation(self._system, line) for line in ranked] for ranked in found)

    def _translate(self, lines: Sequence[str], nbest: int, threads: int) -> Iterator[list[Line]]:
        if not self._plain:
            return translate_lines(self._system, lines, nbest, threads)
        return ([[each] for each in own] for own in self._system.translate(lines, nbest, threads))


def load(
    model: str | os.PathLike[str],
    *,
    tokenized: bool = False,
    plain: bool = False,
    pop_limit: int | None = None,
    languages: tuple[str, str] | None = None,
) -> Translator:
    """Load a system's folder, or a moses.ini. The options are those of `reordermt translate`."""
    return Translator(open_model(Path(model), tokenized, pop_limit, languages), plain)


def open_model(
    model: Path, tokenized: bool, pop_limit: int | None, languages: tuple[str, str] | None
) -> translator.Translator:
    if not model.exists():
        raise InputError("does not exist", "Give a system's folder, or a moses.ini.", model)
    if not model.is_dir() or is_imported(model):
        system = load_moses(model, languages, tokenized)
    elif languages:
        raise InputError("knows its own languages", "Leave out --languages.", model)
    else:
        system = load_system(model, tokenized)
    if pop_limit is None:
        return system
    require_at_least(0, pop_limit=pop_limit)
    return replace(system, beam=system.beam._replace(pop_limit=pop_limit))
