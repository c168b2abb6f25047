"""What a system keeps for unknown words, and how that is learnt."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

from reordermt._core.formats import Format
from reordermt._corpus.factors import term_token
from reordermt._corpus.letters import main_script, script_of
from reordermt._corpus.word_pieces import is_name
from reordermt._methods.unknown.forms import Forms
from reordermt._methods.unknown.mining import LONGEST_WORD, Pair, mine
from reordermt._methods.unknown.transliterating import Transliterator
from reordermt._stages._aligned import aligned_text
from reordermt.plugin import Job

_FORMAT, _FILE = Format("unknown-words", 1), "unknown.json"
_MOST_CANDIDATES, _ENOUGH_NAMES, _LEAST_EXAMPLES = 5000, 100, 20
_TRIED_WORDS = 1000


@dataclass
class Fallback:
    known: dict[str, int]  # how often each word was translated alone
    in_phrases: list[str]  # the other words of training, which only longer rules have
    takes_forms: bool
    changes_fronts: bool
    examples: list[list[Pair]]  # of transliteration, in small letters
    capitalizes: bool

    def tokens(self, word: str) -> list[str]:
        if word in self.known:
            return [word]
        if self.takes_forms and (form := self._forms.nearest(word)):
            return [form]
        is_word = self.examples and _is_spelt(word) and len(word) <= 2 * LONGEST_WORD
        is_word = is_word and word not in self._in_phrases
        if is_word and (written := self._transliterator.written(word.casefold())):
            written = written[:-1] + written[-1].replace("σ", "ς")  # folding has lost that form
            return [term_token([written.capitalize() if self.capitalizes else written])]
        return [word]

    @cached_property
    def _in_phrases(self) -> set[str]:
        return set(self.in_phrases)

    @cached_property
    def _forms(self) -> Forms:
        return Forms(self.known, self.changes_fronts)

    @cached_property
    def _transliterator(self) -> Transliterator:
        return Transliterator(self.examples)

    @staticmethod
    def load(folder: Path) -> "Fallback":
        return Fallback(**_FORMAT.read(folder / _FILE))


def _is_spelt(word: str) -> bool:
    """Many scripts write vowels as marks."""
    return all(unicodedata.category(letter)[0] in "LM" for letter in word)


def unknown_words(job: Job) -> str:
    text, ways = aligned_text(job), job.settings["ways"]
    known, links = text.counts_alone(), text.link_counts()
    scripts = [main_script([words.words]) for words in text[:2]]
    transliterates = "transliterate" in ways and scripts[0] != scripts[1]
    candidates = _candidates(links, scripts) if transliterates else []
    examples = mine(list(dict.fromkeys((f.casefold(), e.casefold()) for f, e in candidates)))
    fallback = Fallback(
        known,
        [word for word in text.source_vocabulary.words if word not in known],
        "forms" in ways,
        "forms" in ways and _inflects_fronts(known, links),
        examples if len(examples) >= _LEAST_EXAMPLES else [],
        2 * sum(is_name(target) for _, target in candidates) > len(candidates),
    )
    _FORMAT.write(job.output / "model" / _FILE, asdict(fallback), indent=None)
    return f"{len(fallback.examples):,} transliterations found" if transliterates else ""


def _candidates(links: Mapping[Pair, int], scripts: list[str]) -> list[Pair]:
    """Words that are mostly linked to each other. If a script shows names, only those."""
    sources, targets = Counter[str](), Counter[str]()
    for (source, target), count in links.items():
        sources[source] += count
        targets[target] += count

    def fits(word: str, script: str) -> bool:
        return 1 < len(word) <= LONGEST_WORD and set(map(script_of, word)) == {script}

    dice = {(f, e): 2 * count / (sources[f] + targets[e]) for (f, e), count in links.items()}
    pairs = [p for p in sorted(dice, key=lambda p: (-dice[p], p)) if all(map(fits, p, scripts))]
    pairs = [(f, e) for f, e in pairs if 3 * links[f, e] >= min(sources[f], targets[e])]
    names = [pair for pair in pairs if any(map(is_name, pair))]
    return (names if len(names) >= _ENOUGH_NAMES else pairs)[:_MOST_CANDIDATES]


def _inflects_fronts(known: Mapping[str, int], links: Mapping[Pair, int]) -> bool:
    """Whether rare words then find more forms that share a translation with them, less others."""
    translations = defaultdict[str, set[str]](set)
    for source, target in links:
        translations[source].add(target[:4].lower())
    rare = sorted((word for word in known if not is_name(word)), key=known.__getitem__)

    def merit(changes_fronts: bool) -> float:
        forms = Forms(known, changes_fronts)
        found = ((word, forms.with_stem_of(word)) for word in rare[:_TRIED_WORDS])
        hits = [bool(translations[word] & translations[form]) for word, form in found if form]
        return sum(hits) ** 2 / max(len(hits), 1)  # recall times precision

    return merit(True) > merit(False)
