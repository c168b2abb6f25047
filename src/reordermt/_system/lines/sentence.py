"""A line, read into the sentences that search takes."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from reordermt._corpus.reading import as_written
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.text.sentences import sentence_ends
from reordermt._system.lines.glossary import Glossary, Term
from reordermt._system.lines.markup import Marked, has_tags, is_wall, parse_markup
from reordermt._system.lines.recutting import cut_at_marks, cut_at_stops

_LONGEST = 300  # words. Protecting a sentence takes time that grows faster than its length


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


def in_parts(paragraph: Paragraph, source: TextProcessor, glossary: Glossary | None) -> Paragraph:
    """A plain line, parted if it is too long to have its terms put in."""
    if len(paragraph.sentences[0].terms) <= _LONGEST:
        return paragraph
    cut = paragraph.cut
    return paragraph._replace(sentences=[*_sentences(cut, [len(cut.words)], source, glossary)])


def read_paragraph(line: str, source: TextProcessor, glossary: Glossary | None) -> Paragraph:
    line = as_written(line)
    marked = parse_markup(line, source.casing.is_known)
    cut = source.tokenizer.cut_with_literals(marked.text)
    cut = cut_at_marks(cut_at_stops(cut, source.casing), marked.pairs, source.casing)
    cut = glossary.cut_at_terms(cut) if glossary else cut
    sentences = []
    for part in _between_walls(cut) if "<" in line or "\\" in line else [cut] * bool(cut.words):
        if is_wall(part.words[0]):
            sentences.append(Sentence(part, [], is_wall=True))
        else:
            sentences += _sentences(
                part, sentence_ends(part, source.casing.is_known), source, glossary
            )
    return Paragraph(marked, cut, sentences or [Sentence(cut, [])], has_tags(line))


def _between_walls(cut: Cut) -> list[Cut]:
    """And each wall alone."""
    walls = [place for place, word in enumerate(cut.words) if is_wall(word)]
    edges = sorted({0, *walls, *(place + 1 for place in walls), len(cut.words)})
    return [cut.part(start, end) for start, end in pairwise(edges)]


def _sentences(
    cut: Cut, ends: Iterable[int], source: TextProcessor, glossary: Glossary | None
) -> Iterator[Sentence]:
    """None ends within a term, such as `Yahoo! Mail`."""
    terms = glossary.terms_in(cut) if glossary else ()
    within, start = {word for term in terms for word in term.words[1:]}, 0
    for end in (end for end in ends if end not in within):
        while start < end:
            stop = end if end - start <= _LONGEST else _pause(cut, start, within)
            yield _sentence(cut.part(start, stop), source, glossary)
            start = stop


def _pause(cut: Cut, start: int, in_terms: set[int]) -> int:
    """Where to part a sentence that is too long: at best at a space after punctuation."""

    def merit(place: int) -> tuple[bool, bool, bool, int]:
        return (
            place not in in_terms,
            bool(cut.gaps[place]),
            not cut.words[place - 1].isalnum(),
            place,
        )

    return max(range(start + _LONGEST // 2, start + _LONGEST), key=merit)


def _sentence(cut: Cut, source: TextProcessor, glossary: Glossary | None) -> Sentence:
    return Sentence(cut, source.tokens_of(cut), glossary.terms_in(cut) if glossary else ())
