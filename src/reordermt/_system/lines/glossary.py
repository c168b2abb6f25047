"""Terms whose translations bind."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.files.records import Pair
from reordermt._corpus.reading import as_written
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.text.scripts import kind_of
from reordermt._system.lines.output import Output

_LONGEST = 30  # words of a term, or of its translation
_LONGEST_ABBREVIATION = 4
_REMEDY = "Give each line a term, a tab and one translation."


class Term(NamedTuple):
    words: range  # of a sentence
    target: list[str]


class _Entry(NamedTuple):
    source: str  # without its spaces
    target: list[str]


class Glossary:
    def __init__(
        self, pairs: Iterable[Pair], source: TextProcessor, target: TextProcessor, name: Path | str
    ) -> None:
        self._source, self._entries = source, defaultdict[str, list[_Entry]](list)
        first: dict[str, Pair] = {}
        for pair in pairs:
            cuts = source.tokenizer.cut(pair.source), target.tokenizer.cut(pair.target)
            if cause := _fault(pair, cuts, first.setdefault(pair.source, pair)):
                raise InputError(cause, _REMEDY, name, pair.line or None)
            tokens = target.uncased_tokens(_with_own_stop(cuts[1]))
            entry = _Entry("".join(cuts[0].words), tokens)
            self._entries["".join(self._keys(cuts[0]))].append(entry)
        self._beginnings = {key[:end] for key in self._entries for end in range(1, len(key) + 1)}

    @staticmethod
    def read(
        path: Path, encoding: str | None, source: TextProcessor, target: TextProcessor
    ) -> "Glossary":
        from reordermt._corpus.pairs import read_pairs  # it knows many formats, and takes its time

        languages = [source.language, target.language] if source.language else None
        pairs = read_pairs(path, languages, encoding, dictionary=True).pairs
        return Glossary(pairs, source, target, path)

    @staticmethod
    def of(terms: Mapping[str, str], source: TextProcessor, target: TextProcessor) -> "Glossary":
        if not all(isinstance(text, str) for pair in terms.items() for text in pair):
            raise InputError("holds what is no text", "Map each term to a string.", "the glossary")
        pairs = (Pair(as_written(term), as_written(own), 0) for term, own in terms.items())
        return Glossary(pairs, source, target, "the glossary")

    def _keys(self, cut: Cut) -> list[str]:
        """Each word, with the gap before it if the script has gaps."""
        lower, keys = self._source.casing.letters.lower, []
        for token in self._source.uncased_tokens(cut):
            is_apart = kind_of(token[0]) not in ("han", "unspaced") and token[0].isalnum()
            keys.append(" " * is_apart + lower(token))
        return keys

    def cut_at_terms(self, cut: Cut) -> Cut:
        """Where a Chinese or Japanese word ends is a guess, which a term overrules."""
        finer, letters = Cut([], []), Cut([], [])
        for word, gap in zip(*cut, strict=True):
            is_han = kind_of(word[0]) == "han" and word.isalpha()
            letters.extend(Cut([*word], [""] * len(word)) if is_han else Cut([word], [""]), gap)
        spans = list(letters.spans())
        edges = {edge for span in cut.spans() for edge in span}
        for words, _ in self.terms_in(letters):
            edges |= {spans[words[0]][0], spans[words[-1]][1]}
        starts = [place for place, (start, _) in enumerate(spans) if start in edges]
        for start, end in pairwise([*starts, len(spans)]):
            finer.add("".join(letters.words[start:end]), letters.gaps[start])
        return finer

    def terms_in(self, cut: Cut) -> list[Term]:
        """From left to right, the longest at each place."""
        keys, terms = self._keys(cut), list[Term]()
        for start in range(len(keys)):
            if not terms or start >= terms[-1].words.stop:
                terms += list(self._terms_at(cut, keys, start))[-1:]
        return terms

    def _terms_at(self, cut: Cut, keys: list[str], start: int) -> Iterator[Term]:
        key = ""
        for end in range(start + 1, len(keys) + 1):
            key += keys[end - 1]
            if key not in self._beginnings:
                return
            spelt = "".join(cut.words[start:end])
            fitting = [entry for entry in self._entries.get(key, ()) if _fits(entry.source, spelt)]
            if fitting:
                exact = (entry for entry in fitting if entry.source == spelt)
                yield Term(range(start, end), next(exact, fitting[0]).target)


def _with_own_stop(cut: Cut) -> Cut:
    """The full stop of `EE. UU.` ends no sentence."""
    words, gaps = cut
    if words[-1] == "." and words[1:] and not gaps[-1] and len(words[-2]) <= _LONGEST_ABBREVIATION:
        return Cut([*words[:-2], words[-2] + "."], gaps[:-1])
    return cut


def _fault(pair: Pair, cuts: Iterable[Cut], first: Pair) -> str | None:
    if not (pair.source and pair.target):
        given = (pair.source or pair.target)[:40]
        return f"'{given}' has no translation" if pair.source else f"'{given}' has no term"
    if max(len(cut.words) for cut in cuts) > _LONGEST:
        return f"has a term of over {_LONGEST} words"
    if first.target != pair.target:
        return f"'{pair.source[:40]}' has another translation on line {first.line}"
    return None


def _fits(term: str, spelt: str) -> bool:
    """A term's capitals must be in the text, so that `Bill` leaves `bill` alone."""
    return not any(a.isupper() and b.islower() for a, b in zip(term, spelt, strict=False))


def put_in_place(output: Output, term: Term) -> bool:
    """Give a term the place of the search's own translation of it, if that has one to itself."""
    places = [place for word, place in output.links if word in term.words]
    if not places:
        return False
    own = range(min(places), max(places) + 1)
    for start in range(max(own.stop - len(term.target), 0), own.start + 1):
        there = output.tokens[start : start + len(term.target)]
        if [token.lower() for token in there] == [token.lower() for token in term.target]:
            own = range(start, start + len(there))  # in part, it may be linked to nothing
            break
    if any(place in own and word not in term.words for word, place in output.links):
        return False
    output.replace(own, term.target, term.words)
    return True
