"""What a corpus shows of its spelling: which marks are letters, and which words abbreviations."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reordermt._corpus.languages import code_of
from reordermt._corpus.text.scripts import BINDING, LETTER, pattern

CLITIC_LANGUAGES = ("en", "fr", "it")  # their apostrophes part words
_APOSTROPHES = {"initial": "'’‘´`", "final": "'’´"}
_SYMBOLS = "+=^~"  # no language uses them as punctuation
_PUNCTUATION = ':"!*'
_MARK = f"[{_APOSTROPHES['initial']}{_SYMBOLS}{_PUNCTUATION}]"
_LETTERS = rf"{LETTER}[{LETTER}{BINDING}]*+"
_WORD = pattern(rf"({_MARK}?)({_LETTERS}(?:{_MARK}{{1,2}}{_LETTERS})*+)({_MARK}?)")
_INNER = pattern(rf"{_MARK}(?={_MARK}?[{LETTER}--\p{{Lu}}])")
_SHORT = pattern(rf"(?<![\w.'’\-])((?:{LETTER}[{BINDING}]*+){{1,4}})(?!\w)(?=(\.?)( ?\w*))")
_LEAST_INNER_SHARE = 0.1  # of a mark's uses
_LEAST_SHARE_OF_WORDS = 0.002
_LEAST_CONTEXTS, _LEAST_DOTTED_SHARE = 3, 0.9
# Titles in languages for which sacremoses has no list.
_TITLES = """
    Dr Prof Mr Mrs Ms St Dkt Bw Bi Mh Mhe Mch Sr Sra Srta Dra Doç Av Sn Hr Mnr Mev Ds Bpk Sdr Gng Bb
    Ing Mgr Pr Rev Hon Gen Mme Mlle Dna Dl Profa Exmo Exma Lic Dott dott Avv avv Sig sig Dhr dhr
    Mevr mevr Drs Jl Yrd TS ThS PGS GS TP BS EE ifj özv inż mgr
    डॉ प्रो श्री ডা ডাঃ ড ਡਾ ડૉ ಡಾ డా ഡോ திரு د أ ዶ ወ проф акад д-р
    श्रीमती सौ श्रीमान মো திருமதி శ్రీ ಶ್ರೀ ശ്രീ פרופ
"""


class Spelling(NamedTuple):
    inner: str = ""  # marks that are letters within words, beside those that always are
    initial: str = ""
    final: str = ""
    abbreviations: Sequence[str] = ()
    has_capitals: bool = False  # whether sentences begin with one

    @staticmethod
    def learn(lines: Sequence[str], language: str) -> "Spelling":
        language = code_of(language)
        words = Counter(word for line in lines for word in _WORD.findall(line))
        inner = _inner_marks(words, "".join(lines))
        edges = ["".join(_edge_marks(words, side, inner, language)) for side in _APOSTROPHES]
        abbreviations = {*_TITLES.split(), *_listed(language), *_abbreviations(lines)}
        return Spelling(inner, edges[0], edges[1], sorted(abbreviations), _has_capitals(lines))


_Words = Counter[tuple[str, str, str]]  # by the mark before, the word, and the mark after


def _inner_marks(words: _Words, text: str) -> str:
    counts: Counter[str] = Counter()
    for (_, word, _), count in words.items():
        counts.update(dict.fromkeys(_INNER.findall(word), count))
    least = {
        mark: max(_LEAST_INNER_SHARE * text.count(mark), _LEAST_SHARE_OF_WORDS * words.total())
        for mark in _SYMBOLS + _PUNCTUATION
    }
    return "".join(mark for mark in least if counts[mark] > least[mark])


def _edge_marks(words: _Words, side: str, inner: str, language: str) -> Iterator[str]:
    yield from (mark for mark in inner if mark in _SYMBOLS)
    own, other = (0, 2) if side == "initial" else (2, 0)
    groups = [_APOSTROPHES[side]] * (language not in CLITIC_LANGUAGES)
    for marks in [*groups, *(mark for mark in inner if mark in ":!")]:
        marked, totals, opposite = Counter[str](), Counter[str](), 0
        for parts, count in words.items():
            totals[parts[1].lower()] += count
            marked[parts[1].lower()] += count * (parts[own] in (*marks,))
            opposite += count * (parts[other] in (*_APOSTROPHES["initial"],))
        is_unpaired = marks in groups and marked.total() > 4 * opposite  # so it is no quote
        is_common = marked.total() > _LEAST_SHARE_OF_WORDS * totals.total()
        is_varied = marks in groups or len(+marked) >= _LEAST_CONTEXTS
        if is_common and is_varied and (is_unpaired or _is_lexical(marked, totals)):
            yield marks


def _is_lexical(marked: Counter[str], totals: Counter[str]) -> bool:
    """Whether a word that has the mark mostly has it elsewhere too."""
    repeated = {word: count for word, count in marked.items() if count and totals[word] > 1}
    again = sum(count * (count - 1) / (totals[word] - 1) for word, count in repeated.items())
    return 2 * again > sum(repeated.values())


def _listed(language: str) -> Iterator[str]:
    from sacremoses.corpus import NonbreakingPrefixes

    lists = NonbreakingPrefixes()
    own = lists.words(language if language in lists.available_langs else "en")
    return (word for word in own if "#" not in word)  # those stand only before numbers


def _abbreviations(lines: Sequence[str]) -> Iterator[str]:
    """Short words that all but always have a full stop, and more words after it."""
    totals, following = Counter[str](), defaultdict[str, list[str]](list)
    for line in dict.fromkeys(lines):
        for word, stop, after in _SHORT.findall(line):
            totals[word] += 1
            if stop and after[1:] and after[0] == " ":
                following[word].append(after)
    for word, contexts in following.items():
        is_usual = len(contexts) >= _LEAST_DOTTED_SHARE * totals[word]
        if is_usual and len(set(contexts)) >= _LEAST_CONTEXTS:
            yield word


def _has_capitals(lines: Sequence[str]) -> bool:
    """Long lines count for more than a dictionary's. Cherokee is all capitals to Unicode."""
    telling = [line for line in lines if not line.startswith(("I ", "I'", "I’"))] or lines

    def opens_with_one(line: str) -> bool:
        return next(filter(str.isalpha, line), "").istitle() and not line.isupper()

    return 4 * sum(len(line) for line in telling if opens_with_one(line)) > sum(map(len, telling))
