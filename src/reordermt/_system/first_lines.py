"""Lines of text, as systems of version 0.1 translate them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from reordermt._corpus.first_release.literals import Hidden, hide_tokens, is_number, keeps, reveal
from reordermt._corpus.first_release.paragraphs import join_sentences, sentence_ends
from reordermt._corpus.first_release.processing import FirstProcessor
from reordermt._corpus.reading import normalize
from reordermt._system.front_end import Source
from reordermt._system.lines.output import Line, Output, best_combinations
from reordermt._system.translator import Translation, Translator


class Sentence(NamedTuple):
    tokens: list[str]
    literals: dict[str, str]  # tokens, and how they were spelt
    in_capitals: bool


def _sentences_of(line: str, processor: FirstProcessor) -> list[Sentence]:
    """At least one, which may be empty."""
    hidden = Hidden.of(normalize(line))
    ends = list(sentence_ends(hidden.text, processor.to_tokens))
    return [_sentence(part, processor) for part in hidden.cut(ends)]


def _sentence(hidden: Hidden, processor: FirstProcessor) -> Sentence:
    text, tokens = hidden.text, processor.to_tokens(hidden.text)
    # One word in capitals is more likely an acronym, and so is one amid a script without case.
    words = [token for token in text.split() if any(map(str.isalpha, token))]
    in_capitals = text.isupper() and 2 * sum(map(str.isupper, words)) > max(len(words), 2)
    if in_capitals and processor.case == "truecase":
        tokens = [processor.forms.get(token.lower(), token) for token in tokens]
        return Sentence(*hidden.restored(tokens), in_capitals=True)
    return Sentence(*hidden.restored(tokens), in_capitals=False)


def translate_as_at_first(
    translator: Translator,
    lines: Iterable[str],
    nbest: int,
    threads: int,
    plain: bool,
    sources: Sequence[Source] | None,
) -> Iterator[list[Line]]:
    source, target = translator.source.first_release, translator.target.first_release
    assert source and target
    if plain:
        sources = sources or translator.front_end.prepare(translator.tokenize(lines))
        for ranked_alone in translator.decode(sources, nbest, threads):
            alone = (Output(each, translator.target) for each in ranked_alone)
            yield [Line(target.to_text(each.tokens), [each]) for each in alone]
        return
    paragraphs = [_sentences_of(line, source) for line in lines]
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
    outputs = ([Output(each, translator.target) for each in own] for own in found)
    for paragraph in paragraphs:
        ranked = []
        for own in best_combinations(list(islice(outputs, len(paragraph))), nbest):
            texts = [_text(a.translation, b, target) for a, b in zip(own, paragraph, strict=True)]
            ranked.append(Line(join_sentences(texts) if texts[1:] else texts[0], own))
        yield ranked


def _with_unknown_literals(source: Source, sentence: Sentence) -> Source:
    return source.passing_through(lambda word: word in sentence.literals or is_number(word))


def _text(translation: Translation, sentence: Sentence, processor: FirstProcessor) -> str:
    if not (sentence.literals or sentence.in_capitals):
        return processor.to_text(translation.tokens)
    tokens, literals = hide_tokens(translation.tokens, sentence.tokens, sentence.literals)
    text = processor.to_text(tokens)
    return reveal(text.upper() if sentence.in_capitals else text, literals)
