"""NICT's corpus of Wikipedia's Kyoto articles, split as in the Kyoto Free Translation Task.

An article is an XML file. Each sentence has the Japanese, two draft translations, and checked ones.
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterator

from reordermt._corpus.published.catalogue import Pair, shuffled
from reordermt._corpus.published.snapshot import Snapshot

# By an article's number in its category. The task tunes on its `tune`, which is our `dev`.
_SETS = {2: "kftt-dev", 3: "dev", 4: "test"}
_ARTICLE = re.compile(r"(\d{5})\.xml$")
# Some articles are not well-formed, so a parser would refuse them.
_SENTENCE = re.compile(r"<sen\s[^>]*>(.*?)</sen>", re.DOTALL)
_JAPANESE = re.compile(r"\s*<j>(.*?)</j>", re.DOTALL)
_CHECKED = re.compile(r'<e type="check"[^>]*>(.*?)</e>', re.DOTALL)


def prepare(snapshot: Snapshot) -> dict[str, list[Pair]]:
    numbers = {path: int(found[1]) for path in snapshot.paths if (found := _ARTICLE.search(path))}
    sets: dict[str, list[Pair]] = defaultdict(list)
    for number, article in zip(numbers.values(), snapshot.texts(numbers), strict=True):
        sets[_SETS.get(number, "train")] += pairs_of(article)
    return {**sets, "train": shuffled(sets["train"])}


def pairs_of(article: str) -> Iterator[Pair]:
    for sentence in _SENTENCE.findall(article):
        japanese, checked = _JAPANESE.match(sentence), _CHECKED.findall(sentence)
        if japanese and checked:
            pair = _plain(re.sub(r"\s", "", japanese[1])), _plain(checked[-1])
            if all(pair):
                yield pair


def _plain(markup: str) -> str:
    """The task's files have no bars, since Moses reserves them."""
    return html.unescape(markup).replace("|", "").strip()
