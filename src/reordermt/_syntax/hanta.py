"""English and German tags from HanTa (Wartena 2019): the BNC's C5 set, and STTS."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from HanTa import HanoverTagger

from reordermt._syntax.spelling import plain

_MODELS = {"en": "morphmodel_en.pgz", "de": "morphmodel_ger.pgz"}
# Moses cuts `don 't` where the BNC cuts `do n't`.
_BEFORE_NOT = {"can": "ca", "won": "wo", "ain": "is"}


class HantaTagger:
    def __init__(self, language: str) -> None:
        self._english = language == "en"
        # By its full path, or HanTa would prefer a pickle of that name in the working directory.
        model = Path(HanoverTagger.__file__).with_name(_MODELS[language])
        self._tagger = HanoverTagger.HanoverTagger(str(model))
        # Most of the time goes into analysing the same rare words again.
        self._tagger.analyze_forward = lru_cache(1 << 17)(self._tagger.analyze_forward)

    def tag(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        return [self._tag_one(sentence) for sentence in sentences]

    def _tag_one(self, sentence: Sequence[str]) -> list[str]:
        words = [plain(token).replace("’", "'") for token in sentence]
        if self._english:
            _recut_negations(words)
        # In lowercased text, a small letter is no evidence against a noun or a name.
        cased = any(word[0].isupper() for word in words)
        return self._tagger.tag_sent(words, taglevel=0, casesensitive=cased)


def _recut_negations(words: list[str]) -> None:
    for position in range(1, len(words)):
        verb = words[position - 1].lower()
        if words[position] == "'t" and verb.endswith("n") and len(verb) > 1:
            words[position - 1 : position + 1] = _BEFORE_NOT.get(verb, verb[:-1]), "n't"
