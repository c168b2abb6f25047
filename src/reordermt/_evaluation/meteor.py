"""METEOR (Banerjee and Lavie 2005), with nltk's greedy matching and parameters.

nltk takes longer to import than a set takes to score, so it is called only for synonyms.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import snowballstemmer  # type: ignore[import-untyped]

from reordermt._core.errors import InputError
from reordermt._corpus.languages import base_language

_ALPHA, _BETA, _GAMMA = 0.9, 3.0, 0.5
_STEMMERS = {
    "ar": "arabic", "ca": "catalan", "cs": "czech", "da": "danish", "de": "german", "el": "greek",
    "en": "english", "eo": "esperanto", "es": "spanish", "et": "estonian", "eu": "basque",
    "fa": "persian", "fi": "finnish", "fr": "french", "ga": "irish", "hi": "hindi",
    "hu": "hungarian", "hy": "armenian", "id": "indonesian", "it": "italian", "lt": "lithuanian",
    "nb": "norwegian", "ne": "nepali", "nl": "dutch", "no": "norwegian", "pl": "polish",
    "pt": "portuguese", "ro": "romanian", "ru": "russian", "sr": "serbian", "sv": "swedish",
    "ta": "tamil", "tr": "turkish", "uk": "ukrainian", "yi": "yiddish",
}  # fmt: skip

Words = Sequence[str]


class Meteor:
    def __init__(self, language: str, synonyms: bool) -> None:
        name = _STEMMERS.get(base_language(language))
        self._stem: Callable[[str], str] = (
            cache(snowballstemmer.stemmer(name).stemWord) if name else str
        )
        self._wordnet = _load_wordnet(language) if synonyms else None
        stages = ["exact", *["stem"] * bool(name), *["synonym"] * synonyms]
        self.variant = f"match:{'+'.join(stages)}|stemmer:{f'snowball-{name}' if name else 'none'}"

    def score(self, output: Words, references: Sequence[Words]) -> float:
        """From 0 to 1, against the reference that suits the output best."""
        if self._wordnet is not None:
            from nltk.translate.meteor_score import meteor_score

            stemmer = SimpleNamespace(stem=self._stem)
            return meteor_score(references, output, stemmer=stemmer, wordnet=self._wordnet)
        return max(self._against(output, reference) for reference in references)

    def _against(self, output: Words, reference: Words) -> float:
        matches = self._align([w.lower() for w in output], [w.lower() for w in reference])
        if not matches:
            return 0.0
        precision, recall = len(matches) / len(output), len(matches) / len(reference)
        mean = precision * recall / (_ALPHA * precision + (1 - _ALPHA) * recall)
        chunks = 1 + sum(after != (i + 1, j + 1) for (i, j), after in pairwise(matches))
        return mean * (1 - _GAMMA * (chunks / len(matches)) ** _BETA)

    def _align(self, output: Words, reference: Words) -> list[tuple[int, int]]:
        """Equal words are paired from the right, and then equal stems among the rest."""
        partners: dict[int, int] = {}
        for form in (str, self._stem):
            taken, free = set(partners.values()), defaultdict(list)
            for j, word in enumerate(reference):
                if j not in taken:
                    free[form(word)].append(j)
            for i in reversed(range(len(output))):
                if i not in partners and (places := free.get(form(output[i]))):
                    partners[i] = places.pop()
        return sorted(partners.items())


def _load_wordnet(language: str) -> Any:
    if base_language(language) != "en":
        cause = f"METEOR has synonyms for English only, not for '{language}'"
        raise InputError(cause, "Score without synonyms.")
    from nltk.corpus import wordnet

    try:
        wordnet.synsets("word")
    except LookupError:
        remedy = "Run `python -m nltk.downloader wordnet`, or score without synonyms."
        raise InputError("METEOR's synonyms need WordNet, which is not installed", remedy) from None
    return wordnet
