"""A made-up pair with sentences of 40 words, and systems for it whose first outputs are too short.

The target has many function words that no source word is linked to, as English has beside Chinese.
"""

import random
from functools import cache
from pathlib import Path

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel
from reordermt._methods.tuples.train import train_tuples
from reordermt._tables.training.gaps import Limits
from tests import helpers
from tests.helpers import grammar_of, hiero_decoder, text_of, train_phrases

WORDS = range(400)
FREQUENCIES = [1 / (rank + 3) for rank in WORDS]
FUNCTION_WORDS = ["the", "of", "to", "shall", "be", "in", "a", "by"]


def pair(chance):
    source, target, links = chance.choices(WORDS, FREQUENCIES, k=chance.randint(20, 35)), [], []
    for place, word in enumerate(source):
        while chance.random() < 0.35:
            target.append(FUNCTION_WORDS[(word + chance.choice([0, 0, 1, 2, 3])) % 8])
        links.append((place, len(target)))
        target.append(f"e{word}" + chance.choice(["", "", "", "s", "ed"]))
    return [f"f{word}" for word in source], target, links


@cache
def pairs(seed, count):
    chance = random.Random(seed)
    return [pair(chance) for _ in range(count)]


def decoder_of(family, folder: Path):
    train = pairs(0, 400)
    lm, text = LanguageModel.of(estimate([target for _, target, _ in train], 3)), text_of(train)
    if family == "hiero":
        grammar = grammar_of(train, Limits(5, 3, 6, 3, 5, 1, 1, False, True))
        return hiero_decoder(grammar, lm, {"search": {"max_span": 5}})
    lm.save(folder / "lm")
    if family == "phrase":
        train_phrases(text, 4)[0].save(folder / "phrases")
    else:
        tuples, stream = train_tuples(text, Ragged.of((links for *_, links in train), LINK))
        tuples.save(folder / "tuples")
        LanguageModel.of(estimate([list(map(str, ids)) for ids in stream], 3)).save(
            folder / "tuple_lm"
        )
    keys = {"model": family, "search": {"distortion_limit": 2, "max_jumps": 0}}
    return helpers.decoder_of({path.name: path for path in folder.iterdir()}, keys)
