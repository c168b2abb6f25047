"""Upper and lower case by each language's own rules."""

import unicodedata
from typing import NamedTuple

from reordermt._corpus.languages import code_of
from reordermt._corpus.text.scripts import pattern

_DOTTED_I = ("tr", "az", "aze", "azj", "crh", "gag", "tt", "tat", "zza", "diq")
_FIRST_LETTER = pattern(r"^[\P{Alnum}\p{Lm}]*+\K\p{L}")  # an okina or an apostrophe may precede it
_GEORGIAN = pattern(r"\p{Georgian}")
# In capitals, Greek has no accents. One that kept two vowels apart becomes a diaeresis.
_GREEK_HIATUS = pattern("(?<=[ΑΕΟ]\u0301)(Ι)(?!\u0308)|(?<=[ΑΕΟΗ]\u0301)(Υ)(?!\u0308)")
_GREEK_ACCENTS = pattern(r"(?<=\p{Greek}\p{M}*)[\u0300\u0301\u0313\u0314\u0342]")
# Lithuanian writes the dot of a small i beneath an accent. A capital has none.
_KEPT_DOT = pattern("(?<=[IJĮ])\u0307")
# Irish keeps the letters of a mutation small: i nGaeilge, an tSeapáin.
_IRISH_MUTATION = pattern(r"(?:bh(?=f)|m(?=b)|g(?=c)|n(?=[dg])|b(?=p)|d(?=t)|t(?=s)|[nt]-)")
_IRISH_BEFORE_VOWEL = pattern(r"^([nt])(?=[AEIOUÁÉÍÓÚ])")


class LetterCase(NamedTuple):
    language: str

    @staticmethod
    def of(language: str) -> "LetterCase":
        return LetterCase(code_of(language))

    def lower(self, word: str) -> str:
        if self.language in _DOTTED_I:
            word = word.replace("I", "ı")
        elif self.language == "ga":
            word = _IRISH_BEFORE_VOWEL.sub(r"\1-", word)
        return word.replace("İ", "i").lower()

    def upper(self, word: str) -> str:
        if self.language == "ga" and (mutation := _IRISH_MUTATION.match(word.lower())):
            return mutation[0].rstrip("-") + word[mutation.end() :].upper()
        if _GEORGIAN.match(word):  # most fonts lack its capitals
            return word
        upper = self._undotted(self._before_raising(word).upper())
        if self.language != "el" or word == "ή":  # "or" keeps its accent
            return upper
        marked = _GREEK_HIATUS.sub("\\g<0>\u0308", unicodedata.normalize("NFD", upper))
        return unicodedata.normalize("NFC", _GREEK_ACCENTS.sub("", marked))

    def capitalized(self, word: str) -> str:
        """A word that has a capital already, such as `iPhone`, stays."""
        first = _FIRST_LETTER.match(word) if word.islower() else None
        if not first:
            return word
        start, end = first.span()
        if self.language == "ga" and (mutation := _IRISH_MUTATION.match(word)):
            return mutation[0].rstrip("-") + word[mutation.end() :].capitalize()
        if self.language == "nl" and word.startswith("ij", start):
            return f"{word[:start]}IJ{word[start + 2 :]}"
        if self.is_clipped(word):
            return word
        capital = self._before_raising(first[0]).title()
        return self._undotted(word[:start] + capital + word[end:])

    def _before_raising(self, text: str) -> str:
        """Without the letters whose capitals are not Unicode's."""
        if self.language in _DOTTED_I:
            return text.replace("i", "İ")
        return text.replace("և", "եվ") if self.language == "hy" else text

    def _undotted(self, word: str) -> str:
        if self.language != "lt":
            return word
        return unicodedata.normalize("NFC", _KEPT_DOT.sub("", word))

    def is_clipped(self, word: str) -> bool:
        """Whether it leaves the capital to the next word, as in `'n Huis` and `'s Avonds`."""
        return self.language in ("af", "nl", "en") and word[:1] in "'’‘" and 1 < len(word) < 4
