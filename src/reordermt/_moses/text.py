"""Raw text for a Moses model, whose casing and escapes must be guessed from its vocabulary."""

import re
from collections.abc import Callable, Iterator, Sequence

from reordermt._corpus.languages import is_chinese
from reordermt._corpus.text.casing import Casing
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.text.segmenting import simplified_words
from reordermt._corpus.text.tokenizers import MosesStyle
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.escapes import ESCAPES, OLD_ESCAPES, unescape
from reordermt._moses.cutting import HYPHEN, Cutter, inner_hyphens
from reordermt._moses.joining import rejoined

_OLD_ESCAPES = str.maketrans(ESCAPES | OLD_ESCAPES)
_PLAIN_QUOTES = str.maketrans(dict.fromkeys("‘’‚", "'") | dict.fromkeys("“”„«»", '"'))
_RESERVED = re.compile(r"[][<>|]")

Escape = Callable[[str], str]


def escape(text: str) -> str:
    return "".join(ESCAPES.get(char, char) for char in text)


def escape_for(vocabularies: Sequence[Vocabulary], tokenized: bool) -> Escape:
    """How a system's words are spelt for Moses.

    Text that came tokenised may hold Moses's escapes already, so only the characters that Moses
    cannot read are escaped in it, unless two words would then be spelt alike.
    """

    def sparing(text: str) -> str:
        return _RESERVED.sub(lambda match: ESCAPES[match[0]], text)

    if tokenized and all(len(set(map(sparing, v.words))) == len(v) for v in vocabularies):
        return sparing
    return escape


def with_plain_signs(vocabulary: Vocabulary) -> Vocabulary:
    """A word that is one escape, such as `&quot;`, is spelt as its sign. Ids stay as they are.

    In raw text such a token would be taken for markup, and copied instead of translated.
    """
    swapped: dict[str, str] = {}
    for sign, escaped in (*ESCAPES.items(), *OLD_ESCAPES.items()):
        if escaped in vocabulary and sign not in swapped:
            swapped |= {escaped: sign, sign: escaped}
    return Vocabulary(swapped.get(word, word) for word in vocabulary.words)


class _Escaped(MosesStyle):
    def __init__(self, language: str, known: Vocabulary) -> None:
        super().__init__(language)
        self._known = known
        self._cutter = Cutter(language, known, lambda word: self._token(word) in known)

    def cut(self, text: str) -> Cut:
        return self._cutter.recut(super().cut(text))

    def source_tokens(self, words: list[str]) -> list[str]:
        return list(map(self._token, words))

    def _token(self, word: str) -> str:
        (token,) = super().source_tokens([word])
        forms = (form for own in (token, word) for form in _spellings(own))
        return next((form for form in forms if form in self._known), escape(token))

    def target_tokens(self, cut: Cut) -> list[str]:
        tokens = self.source_tokens(cut.words)
        for place in inner_hyphens(cut) if HYPHEN in self._known else ():
            tokens[place] = HYPHEN
        return tokens

    def written(self, tokens: Sequence[str]) -> Cut:
        plain = list(map(unescape, tokens))
        return rejoined(super().written(["-" if t == HYPHEN else t for t in plain]), plain)


def _spellings(token: str) -> Iterator[str]:
    """As the steps of Moses's preparation may have left it, the likeliest first."""
    for form in (token, token.lower(), token.translate(_PLAIN_QUOTES)):
        if len(form) == 1:  # see `with_plain_signs`
            yield form
        yield from (escape(form), form, form.translate(_OLD_ESCAPES))


class _Processor(TextProcessor):
    def uncased_tokens(self, cut: Cut) -> list[str]:
        """On either side, a hyphen's token depends on the spaces around it."""
        words = simplified_words(cut.words) if self.simplifies else cut.words
        return self.tokenizer.target_tokens(Cut(words, cut.gaps))


def raw_text_of(language: str, known: Vocabulary, is_source: bool) -> TextProcessor:
    casing, simplifies = Casing(language, "truecase"), is_source and is_chinese(language)
    return _Processor(language, _Escaped(language, known), casing, is_source, simplifies)
