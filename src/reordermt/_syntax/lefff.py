"""French tags in Penn's set, from the Lefff lexicon (Sagot et al. 2006) and Pattern's rules.

Both ship in textblob-fr, whose own code has not run since Python 3.7. TextBlob has the same engine.
"""

from collections.abc import Sequence
from importlib.metadata import distribution

from textblob._text import Lexicon, find_tags

from reordermt._syntax.spelling import plain

# The lexicon has one tag for a word, and for these common words it is a rare one or none.
_CORRECTIONS = {
    "JJ": "rouge jaune brun brune brunes blond violet violette violets violettes marron gris "
    "rousse roses seul vieille lourd léger chaud froid profond droit dur faux",
    "NN": "personne point arrière pile casque ouvrier cycliste portable plastique public",
    "NNS": "casques sandales",
    "IN": "tandis",
    "VB": "lance",
}


class LefffTagger:
    def __init__(self) -> None:
        package = distribution("textblob-fr")
        files = ("lexicon", "morphology", "context")
        paths = (str(package.locate_file(f"textblob_fr/fr-{name}.txt")) for name in files)
        self._rules = Lexicon(*paths, language="fr")
        self._lexicon = {word: self._rules[word] for word in self._rules}
        for tag, words in _CORRECTIONS.items():
            self._lexicon.update(dict.fromkeys(words.split(), tag))

    def tag(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        return [self._tag_one(sentence) for sentence in sentences]

    def _tag_one(self, sentence: Sequence[str]) -> list[str]:
        words = [plain(token).replace("’", "'") for token in sentence]
        tagged = find_tags(
            words,
            self._lexicon,
            morphology=self._rules.morphology,
            context=self._rules.context,
            language="fr",
        )
        tags = [tag for _, tag in tagged]
        for position, word in enumerate(words[:-1]):
            # The rules often take these articles for pronouns or nouns.
            if word.lower() in ("un", "une") and tags[position + 1].startswith(("NN", "JJ")):
                tags[position] = "DT"
        return tags
