import random
from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest

import reordermt
from reordermt._corpus.factors import term_token
from reordermt._methods.unknown import mining
from reordermt._methods.unknown.forms import Forms
from reordermt._methods.unknown.train import Fallback, _candidates
from reordermt._methods.unknown.transliterating import Transliterator
from tests.training import toy_system

KNOWN = {
    "caminaba": 3,
    "caminos": 9,
    "posible": 5,
    "canción": 2,
    "Martín": 1,
    "casa": 7,
    "ᎠᏂᏍᎦᏯ": 2,
}
LATIN = dict(zip("абвгдиклмнорст", "abvgdiklmnorst", strict=True))
LATIN |= {"ш": "sh", "щ": "shch", "я": "ya"}


@pytest.mark.parametrize(
    ("word", "at_ends", "at_both"),
    [
        ("caminaban", "caminaba", "caminaba"),
        ("cancion", "canción", "canción"),
        ("Martin", "Martín", "Martín"),
        ("imposible", None, "posible"),
        ("ᎤᏂᏍᎦᏯ", None, "ᎠᏂᏍᎦᏯ"),
        ("cama", None, None),
        ("Caminal", None, None),
        ("Casa", None, None),
        ("casa2", None, None),
    ],
)
def test_the_nearest_known_form(word, at_ends, at_both):
    assert [Forms(KNOWN, fronts).nearest(word) for fronts in (False, True)] == [at_ends, at_both]


def names(count, seed):
    chance = random.Random(seed)
    made = ("".join(chance.choices(list(LATIN), k=chance.randint(4, 6))) for _ in range(count))
    return [
        (name, "".join(map(LATIN.get, name)))
        for name in made
        if len("".join(map(LATIN.get, name))) < 14
    ]


def test_forward_and_backward_equal_listing_every_way_to_cut_the_target():
    pairs = [("abc", "xyzx"), ("ba", "y"), ("a", "xxyzz")]
    lattices = mining._lattices(pairs)
    probabilities = np.append(0, np.random.default_rng(0).random(len(lattices.spelt) - 1))
    of = dict(zip(lattices.spelt, probabilities, strict=True))
    totals, shares = mining._expect(lattices, probabilities)
    for (source, target), total, own in zip(pairs, totals, shares, strict=True):
        cuts = combinations_with_replacement(range(len(target) + 1), len(source) - 1)
        ways = ([target[a:b] for a, b in pairwise([0, *cut, len(target)])] for cut in cuts)
        products = (np.prod([of.get(e, 0) for e in zip(source, way, strict=True)]) for way in ways)
        assert total == pytest.approx(sum(products))
        assert own.sum() == pytest.approx(len(source) * bool(total))


def test_transliterations_are_told_from_translations_and_teach_new_names():
    true = names(200, seed=0)
    false = [(a, b) for (a, _), (_, b) in zip(names(300, 1), names(300, 2), strict=False)]
    examples = mining.mine(true + false)
    found = {tuple(map("".join, zip(*example, strict=True))) for example in examples}
    assert len(found & set(true)) > 0.95 * len(true)
    assert len(found & set(false)) < 0.02 * len(false)
    model, new = Transliterator(examples), names(50, seed=3)
    assert sum(model.written(name) == latin for name, latin in new) > 0.85 * len(new)
    assert model.written("ёж") == ""


@pytest.mark.parametrize(
    ("letters", "written", "word", "expected"),
    [("राम", "ram", "मारा", "Mara"), ("ロー", "ro", "ーロ", "Or"), ("nos", "νοσ", "Sons", "Σονς")],
)
def test_marks_and_final_letters_are_transliterated(letters, written, word, expected):
    examples = [list(zip(letters, written, strict=True))] * 20
    assert Fallback({}, [], False, False, examples, True).tokens(word) == [term_token([expected])]


def test_a_long_vowel_is_a_letter_of_katakana():
    assert _candidates({("ロバート", "Robert"): 1}, ["CJK", "LATIN"]) == [("ロバート", "Robert")]


def test_a_system_takes_a_form_and_writes_a_name_in_its_own_script(tmp_path):
    pairs = [(f"вот {a.title()}", f"here {b.title()}") for a, b in names(150, seed=0)]
    pairs += [("вот работа", "here work"), ("работа", "work")]
    keys = {"toy": {"model": "phrase", "unknown_words": ["forms", "transliterate"]}}
    system = reordermt.load(toy_system(tmp_path, pairs, "ru en", systems=keys))
    assert system.translate("вот работами") == "here work"
    assert system.translate("вот Маршак") == "here Marshak"
    assert system.translate("вот 12 Ёж") == "here 12 Ёж"
