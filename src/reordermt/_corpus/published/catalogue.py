"""Which corpora there are, and where they come from."""

import random
from typing import NamedTuple

Pair = tuple[str, str]  # in the order of the corpus's languages


class Repository(NamedTuple):
    url: str
    commit: str
    languages: Pair
    test_sets: tuple[str, ...]  # beside `train` and `dev`


REPOSITORIES = {
    "laws-zh-en": Repository(
        "https://github.com/kong0107/mojLawSplitJSON",
        "0d26e6c7c759821bbb6465162ffe149af5aed203",
        ("zh", "en"),
        ("test",),
    ),
    "kftt": Repository(
        "https://github.com/venali/BilingualCorpus",
        "e5fcb65f2101efa7ab05ade551d97f6c5af6db7b",
        ("ja", "en"),
        ("test", "kftt-dev"),
    ),
}


def shuffled(pairs: list[Pair]) -> list[Pair]:
    """So that the first lines are a fair sample."""
    return random.Random(1).sample(pairs, len(pairs))
