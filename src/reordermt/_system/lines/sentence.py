"""A line, read into the sentences that search takes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reordermt._corpus.reading import as_written
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.text.sentences import sentence_ends
from reordermt._system.lines.glossary import Glossary, Term
from reordermt._system.lines.markup import Marked, has_tags, is_wall, parse_markup


class Sentence(NamedTuple):
    cut: Cut
    tokens: list[str]  # one for each word
    terms: Sequence[Term] = ()
    is_wall: bool = False  # markup between sentences, which is only copied


class Paragraph(NamedTuple):
    marked: Marked
    cut: Cut
    sentences: list[Sentence]  # at least one, which may be empty
    has_tags: bool = False


def read_plain(line: str, source: TextProcessor, glossary: Glossary | None) -> Paragraph:
    """As one sentence, in which nothing is special."""
    line = as_written(line)
    cut = source.tokenizer.cut(line)
    return Paragraph(Marked("", line, [], []), cut, [_sentence(cut, source, glossary)])


def read_paragraph(line: str, source: TextProcessor, glossary: Glossary | None) -> Paragraph:
    line = as_written(line)
    marked = parse_markup(line, source.casing.is_known)
    cut = source.tokenizer.cut_with_literals(marked.text)
    cut = glossary.cut_at_terms(cut) if glossary else cut
    sentences = []
    for part in _between_walls(cut) if "<" in line or "\\" in line else [cut] * bool(cut.words):
        if is_wall(part.words[0]):
            sentences.append(Sentence(part, [], is_wall=True))
            continue
        ends = pairwise([0, *sentence_ends(part, source.casing.is_known)])
        sentences += (_sentence(part.part(start, end), source, glossary) for start, end in ends)
    return Paragraph(marked, cut, sentences or [Sentence(cut, [])], has_tags(line))


def _between_walls(cut: Cut) -> list[Cut]:
    """And each wall alone."""
    walls = [place for place, word in enumerate(cut.words) if is_wall(word)]
    edges = sorted({0, *walls, *(place + 1 for place in walls), len(cut.words)})
    return [cut.part(start, end) for start, end in pairwise(edges)]


def _sentence(cut: Cut, source: TextProcessor, glossary: Glossary | None) -> Sentence:
    return Sentence(cut, source.tokens_of(cut), glossary.terms_in(cut) if glossary else ())
