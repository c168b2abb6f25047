"""What a translation must hold: each term, each literal once, and the source's numbers alone.

Phrases translate best with these in them, so search is held to them only once it has failed.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache

from reordermt._corpus.factors import UNKNOWN_MARK, term_token
from reordermt._corpus.text.literals import is_literal
from reordermt._corpus.text.spacing import MARKS, unescaped
from reordermt._system.front_end import Source
from reordermt._system.lines.glossary import Term, put_in_place
from reordermt._system.lines.numbers import han_numbers_in, numbers_in
from reordermt._system.lines.output import Output
from reordermt._system.lines.sentence import Sentence
from reordermt._system.translator import Translation, Translator

_DEPTH = 50  # translations among which one is sought that invents nothing
_UNNUMBERED = re.compile(r"%[-+#0-9.*']*[A-Za-z@]+(?:%%)?(?<!%L)|\{(?:[:!][^{}]*)?\}")


@lru_cache(1 << 14)
def _facts(token: str) -> list[str]:
    """A literal, or the numbers in a word."""
    if token.isalpha():
        return []
    (word,) = unescaped([token.strip(MARKS)])
    return [word] if word and is_literal(word) else numbers_in(word)


def _all_facts(tokens: Iterable[str]) -> Counter[str]:
    return Counter(fact for token in tokens if not token.isalpha() for fact in _facts(token))


def are_idle(sentence: Sentence, translations: Sequence[Translation]) -> bool:
    """Whether there is nothing to hold them to, as in most sentences."""
    texts = (sentence.tokens, *(translation.tokens for translation in translations))
    return not (sentence.terms or any(any(map(_facts, tokens)) for tokens in texts))


def with_arguments_in_order(output: Output, sentence: Sentence) -> Output:
    """A program fills `%s`, `%d` and `{}` in turn, so they must not overtake each other."""
    due = [token for token in sentence.tokens if _UNNUMBERED.fullmatch(token)]
    places = [
        p for p, token in enumerate(output.tokens) if _UNNUMBERED.fullmatch(token.strip(MARKS))
    ]
    for place, token in zip(places, due, strict=True) if len(places) == len(due) else ():
        own = output.tokens[place]
        output.tokens[place] = own.replace(own.strip(MARKS), token)
    return output


class Constraints:
    def __init__(self, translator: Translator, sentence: Sentence, source: Source, plain: bool):
        """If `plain`, only terms bind."""
        self._translator, self._sentence, self._source = translator, sentence, source
        self._plain, self._alone = plain, dict[tuple[str, ...], Counter[str]]()
        self._in_terms = {word for term in sentence.terms for word in term.words}

    @cached_property
    def _due(self) -> Counter[str]:
        tokens = (t for word, t in enumerate(self._sentence.tokens) if word not in self._in_terms)
        return _all_facts([*tokens, *(t for term in self._sentence.terms for t in term.target)])

    def kept(self, translations: Sequence[Translation], limit: int) -> list[Output]:
        """The first so many that meet them, with their terms put in."""
        outputs: dict[tuple[str, ...], Output] = {}
        for output in map(self._with_terms, translations):
            if output and (self._plain or not (self._lost(output) or [*self._invented(output)])):
                outputs.setdefault(tuple(output.tokens), output)
                if len(outputs) == limit:
                    break
        return list(outputs.values())

    def searched_again(self, failed: Translation, limit: int) -> list[Output]:
        """First with what was lost forced through, and then with all that could be."""
        output = Output(failed, self._translator.target)
        unplaced = [term for term in self._sentence.terms if not put_in_place(output, term)]
        attempts = [(unplaced, set(self._lost(output))), (self._sentence.terms, set(self._due))]
        for terms, facts in attempts:
            source = self._forcing(terms, set() if self._plain else facts)
            (found,) = self._translator.decode([source], max(limit, _DEPTH))
            if outputs := self.kept(found, limit):
                return outputs
        output = self._with_terms(found[0]) or Output(found[0], self._translator.target)
        for place in sorted(self._invented(output), reverse=True):
            output.replace(range(place, place + 1), [])
        return [output]

    def _forcing(self, terms: Sequence[Term], facts: set[str]) -> Source:
        forced: dict[int, str | None] = {
            word: UNKNOWN_MARK + token
            for word, token in enumerate(self._sentence.tokens)
            if facts.intersection(_facts(token)) and word not in self._in_terms
        }
        for words, target in terms:
            forced |= {**dict.fromkeys(words), words[0]: term_token(target)}
        return self._source.replacing(forced)

    def _with_terms(self, translation: Translation) -> Output | None:
        output = Output(translation, self._translator.target)
        return output if all(put_in_place(output, term) for term in self._sentence.terms) else None

    def _lost(self, output: Output) -> Counter[str]:
        return self._due - _all_facts(output.tokens) if self._due else self._due

    def _invented(self, output: Output) -> Iterator[int]:
        """The places of surplus literals, and of numbers that the source has in no form."""
        if not (surplus := _all_facts(output.tokens) - self._due):
            return
        surplus -= Counter(han_numbers_in(self._sentence.cut.text))
        suspects = [p for p, token in enumerate(output.tokens) if surplus.keys() & _facts(token)]
        # Of two equal tokens, the one that came from its like is the true one.
        for place in sorted(suspects, key=lambda place: self._is_copy(output, place)):
            facts = Counter(_facts(output.tokens[place]))
            if facts & surplus:
                surplus -= facts
                if not facts <= self._said_in_words(output, place):
                    yield place

    def _is_copy(self, output: Output, place: int) -> bool:
        linked = (self._sentence.tokens[word] for word, own in output.links if own == place)
        return bool(_all_facts(linked) & _all_facts([output.tokens[place]]))

    def _said_in_words(self, output: Output, place: int) -> Counter[str]:
        """The numbers that a token's source words give alone, as `May` gives 5 in Chinese."""
        source, words = self._source, {word for word, own in output.links if own == place}
        tokens = tuple(
            t for number, t in enumerate(source.tokens) if source.word_at(number) in words
        )
        has_words = any(character.isalnum() for token in tokens for character in token)
        if not has_words or _all_facts(source.words[word] for word in words):
            return Counter()
        if tokens not in self._alone:
            ((best, *_),) = self._translator.decode([Source(list(tokens), list(tokens))])
            self._alone[tokens] = _all_facts(best.tokens)
        return self._alone[tokens]
