"""Lines of real text: several sentences, literals that must survive, and capitals."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from reordermt._corpus.literals import Hidden, hide_tokens, is_number, keeps, reveal
from reordermt._corpus.paragraphs import join_sentences, sentence_ends
from reordermt._corpus.processing import Processor, TextProcessor
from reordermt._corpus.reading import normalize
from reordermt._system.front_end import Source
from reordermt._system.translator import Translation, Translator

Line = Sequence[Translation]  # one for each of its sentences


class Sentence(NamedTuple):
    tokens: list[str]
    literals: dict[str, str]  # tokens, and how they were spelt
    in_capitals: bool


def sentences_of(line: str, processor: Processor) -> list[Sentence]:
    """At least one, which may be empty."""
    hidden = Hidden.of(normalize(line))
    ends = list(sentence_ends(hidden.text, processor.to_tokens))
    return [_sentence(part, processor) for part in hidden.cut(ends)]


def _sentence(hidden: Hidden, processor: Processor) -> Sentence:
    text, tokens = hidden.text, processor.to_tokens(hidden.text)
    # One word in capitals is more likely an acronym, and so is one amid a script without case.
    words = [token for token in text.split() if any(map(str.isalpha, token))]
    in_capitals = text.isupper() and 2 * sum(map(str.isupper, words)) > max(len(words), 2)
    if in_capitals and isinstance(processor, TextProcessor) and processor.case == "truecase":
        tokens = [processor.forms.get(token.lower(), token) for token in tokens]
        return Sentence(*hidden.restored(tokens), in_capitals=True)
    return Sentence(*hidden.restored(tokens), in_capitals=False)


def translate_lines(
    translator: Translator, lines: Iterable[str], nbest: int = 1, threads: int = 1
) -> Iterator[list[Line]]:
    """For each line, between one and `nbest` translations, best first."""
    paragraphs = [sentences_of(line, translator.source) for line in lines]
    sentences = [sentence for paragraph in paragraphs for sentence in paragraph]
    sources = translator.front_end.prepare([sentence.tokens for sentence in sentences])
    found = list(translator.decode(sources, nbest, threads))
    # Phrases with numbers in them translate best, so numbers are hidden only if one was lost.
    lost = [
        number
        for number, (sentence, (best, *_)) in enumerate(zip(sentences, found, strict=True))
        if not keeps(sentence.tokens, best.tokens, sentence.literals)
    ]
    again = (_with_unknown_literals(sources[number], sentences[number]) for number in lost)
    for number, translations in zip(lost, translator.decode(again, nbest, threads), strict=True):
        found[number] = translations
    finished = (
        [_finished(each, sentence, translator.target) for each in translations]
        for sentence, translations in zip(sentences, found, strict=True)
    )
    for paragraph in paragraphs:
        yield _best_combinations(list(islice(finished, len(paragraph))), nbest)


def _with_unknown_literals(source: Source, sentence: Sentence) -> Source:
    return source.passing_through(lambda word: word in sentence.literals or is_number(word))


def _finished(translation: Translation, sentence: Sentence, processor: Processor) -> Translation:
    if not (sentence.literals or sentence.in_capitals):
        return translation
    tokens, literals = hide_tokens(translation.tokens, sentence.tokens, sentence.literals)
    text = processor.to_text(tokens)
    return translation._replace(
        text=reveal(text.upper() if sentence.in_capitals else text, literals)
    )


def _best_combinations(sentences: Sequence[Sequence[Translation]], limit: int) -> list[Line]:
    best: list[tuple[float, Line]] = [(0.0, ())]
    for translations in sentences:
        longer = (
            (score + each.score, start, each)
            for rank, (score, start) in enumerate(best, 1)
            for each in translations[: limit // rank]  # later ones have `limit` better ones
        )
        kept = heapq.nlargest(limit, longer, key=lambda combination: combination[0])
        best = [(score, (*start, each)) for score, start, each in kept]
    return [line for _, line in best]


def text_of(line: Line) -> str:
    return line[0].text if len(line) == 1 else join_sentences(each.text for each in line)
