"""What `choose_minutes` tries, and what a trial is reckoned to cost.

A round gives groups of rival settings, from what earlier rounds took. Those that are likeliest to
help for their cost come first, since the budget may end anywhere.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

Keys = Mapping[str, Any]

_MERGES, _STEM, _ORDER_FOR_PIECES = 3000, 4, 6
_LIKE_DEV = 0.25
_NOISY = 0.08  # the share of doubtful pairs; a clean corpus has some too
_ENOUGH_FOR_ORDER, _LARGE = 250_000, 1_200_000  # words, on both sides together
_BTG: Keys = {"preorder": "btg"}
_SAMPLER: Keys = {"alignment": {"aligner": "eflomal"}}
_JOINT: Keys = {"joint_model": {"epochs": 2}}
# CPU seconds on the machine of docs/speed.md.
_FIXED, _PER_WORD = 6, 1.5e-5
_SAMPLING, _AGREEING = 9e-4, 8e-7  # for each pair of words in a sentence pair
_ORDERING, _LEARNING = 2.4e-4, 7e-5  # for each source word, and each target word
_PIECES_PER_WORD = 1.5


class Facts(NamedTuple):
    sizes: Mapping[str, float]  # the statistics of cleaning
    doubtful: float = 0  # the share of the pairs; known after the first round
    has_further: bool = False  # corpora
    agrees: bool = False  # whether the aligner is `agreement`
    may_sample: bool = False  # whether that was our choice, and not the user's

    @property
    def words(self) -> float:
        return self.sizes["source words"] + self.sizes["target words"]

    @property
    def is_large(self) -> bool:
        return self.words >= _LARGE

    def thinned(self, one_in: int) -> "Facts":
        return self._replace(sizes={name: size / one_in for name, size in self.sizes.items()})


Round = Callable[[Keys, Facts], Iterator[list[Keys]]]


def _words(keys: Keys, facts: Facts) -> Iterator[list[Keys]]:
    yield [{"unknown_words": ["forms"]}]
    yield [{"like_dev": _LIKE_DEV}]
    yield [{"one_spelling": ["source", "target"]}]
    if facts.has_further:
        yield [{"corpus_weights": True}]


def _links(keys: Keys, facts: Facts) -> Iterator[list[Keys]]:
    """The side with more distinct words is cut first. A source in pieces has no unknown words."""
    if facts.doubtful >= _NOISY:
        yield [{"doubtful_pairs": "drop"}]
    known: Keys = {"unknown_words": []} if "unknown_words" in keys else {}
    source, target = {"subwords": {"source": _MERGES}, **known}, {"subwords": {"target": _MERGES}}
    is_source = facts.sizes["source vocabulary"] > facts.sizes["target vocabulary"]
    both = {"subwords": {"source": _MERGES, "target": _MERGES}, **known}
    yield [source if is_source else target, both]
    yield [{"alignment": {"stem": _STEM}}]


def _sizes(keys: Keys, facts: Facts) -> Iterator[list[Keys]]:
    """Short pieces need a longer memory."""
    sizes = keys.get("subwords", {})
    smaller = {"subwords": {side: size // 4 for side, size in sizes.items()}}
    larger = {"subwords": {side: size * 3 for side, size in sizes.items()}}
    if "target" in sizes:
        smaller["lm"] = {"order": _ORDER_FOR_PIECES}
    if sizes:
        yield [smaller, larger]
    if "source" not in sizes:
        yield [{"unknown_words": [*keys.get("unknown_words", []), "transliterate"]}]


def _other_links(keys: Keys, facts: Facts) -> Iterator[list[Keys]]:
    """More links suit some pairs of languages, and the sampler others."""
    others: list[Keys] = [{"alignment": {"symmetrization": "grow-diag-final"}}]
    yield others + [_SAMPLER] * facts.may_sample


def _order(keys: Keys, facts: Facts) -> Iterator[list[Keys]]:
    if facts.words >= _ENOUGH_FOR_ORDER:
        yield [_BTG]


def _learners(keys: Keys, facts: Facts) -> Iterator[list[Keys]]:
    """Both gain with the corpus, so a gain on a sample is likely to hold."""
    yield [_BTG]
    yield [_JOINT]


SMALL_ROUNDS: tuple[Round, ...] = (_words, _links, _sizes, _other_links, _order)
LARGE_ROUNDS: tuple[Round, ...] = (_learners,)
AGREEMENT = {"alignment": {"aligner": "agreement"}}
LISTING = {"doubtful_pairs": "list"}
FOR_CHRF = {"tuning": {"objective": "chrf"}}
FOR_SMALL_DEV = {"tuning": {"folds": 3}}
# What a quick trial on a sample cannot judge, each with the keys of a section that rule it out.
FOR_LARGE: list[tuple[Keys, Keys]] = [
    ({"lm": {"order": 5}}, {"lm": dict.fromkeys(["arpa"])}),
    ({"tuning": {"mira_c": 0.002}}, {}),
    ({"tuning": {"pop_limit": 50}}, {"search": dict.fromkeys(["algorithm", "pop_limit"])}),
]


def seconds_of(keys: Keys, facts: Facts, aligns: bool) -> float:
    """A sampler sweeps less often if there are many pairs. Pre-ordering aligns twice more."""
    source, target = (
        facts.sizes[f"{side} words"] * (_PIECES_PER_WORD if side in keys.get("subwords", {}) else 1)
        for side in ("source", "target")
    )
    pairs, orders = facts.sizes["pairs"], "preorder" in keys
    agrees = facts.agrees and "aligner" not in keys.get("alignment", {})
    aligning = (_AGREEING if agrees else _SAMPLING / pairs**0.5) * source * target / pairs
    learning = _ORDERING * source * orders + _LEARNING * target * ("joint_model" in keys)
    return _FIXED + _PER_WORD * (source + target) + aligning * (aligns + 2 * orders) + learning


def seconds_for_large(facts: Facts) -> float:
    """Of all trials."""
    return sum(seconds_of(keys, facts, not keys) for keys in ({}, _BTG, _JOINT))


def needs_links(option: Keys) -> bool:
    return not option or not option.keys().isdisjoint(["subwords", "alignment", "doubtful_pairs"])
