import random
from collections import Counter

import reordermt
from reordermt._methods.spelling.letters import learn_rules
from reordermt._methods.spelling.speller import Speller
from reordermt._methods.spelling.train import find_variants
from tests.commands import lines_of, write, write_config
from tests.inflecting import write_inflected
from tests.training import packed_system


def words(count, seed=0):
    chance, syllables = random.Random(0), ["ca", "co", "qui", "que", "ma", "tô", "na", "li", "hua"]
    lexicon = ["".join(chance.choices(syllables, k=4)) for _ in range(400)]
    return Counter(random.Random(seed).choices(lexicon, k=count))


def test_letters_take_the_samples_spelling_with_its_exceptions():
    usual = words(3000)
    other = {w.replace("qu", "k").replace("c", "k").replace("ô", "õ"): n for w, n in usual.items()}
    speller = Speller(learn_rules(other, words(500, seed=1)), {})
    assert list(map(speller.respelt, other)) == list(usual)
    assert [speller.respelt(word) for word in ("Kika", "k2", "www.ka.org")] == [
        "Kika",
        "k2",
        "www.ka.org",
    ]


def test_a_sample_of_the_same_spelling_changes_nothing():
    assert learn_rules(words(3000), words(500, seed=1)) == []


def test_accents_are_variants_only_if_they_translate_alike():
    counts = {"el": 90, "él": 30, "día": 20, "dia": 2, "ta’a": 1, "ta'a": 4}
    linked = {"el": {"the": 80, "he": 2}, "él": {"he": 30}, "día": {"day": 18}, "dia": {"day": 2}}
    variants = find_variants(counts, {word: Counter(own) for word, own in linked.items()})
    assert variants == {"dia": "día", "ta’a": "ta'a"}


def test_a_word_without_links_follows_what_accents_do_in_the_others():
    counts = {"ma": 50, "mà": 2, "ba": 9, "bà": 5}
    found = (
        find_variants(counts, {"ba": Counter(three=9), "bà": Counter([meaning])})
        for meaning in ("three", "lady")
    )
    assert list(found) == [{"mà": "ma", "bà": "ba"}, {}]


def test_a_system_reads_both_spellings_and_writes_one(tmp_path):
    config = write_inflected(tmp_path, train=600, dev=200)
    for name, old, new in ("train.xx", "k", "ḱ"), ("train.en", "noun", "nóun"):
        lines = enumerate(lines_of(tmp_path / name))
        write(tmp_path / name, (line.replace(old, new) if n % 3 else line for n, line in lines))
    config["systems"] = {"s": {"model": "phrase", "one_spelling": ["source", "target"]}}
    system = reordermt.load(packed_system(write_config(tmp_path / "c.yaml", config), tmp_path))
    text = (tmp_path / "test.en").read_text("utf-8")
    assert "k" in (output := system.translate(text))
    assert "ḱ" not in output
    assert system.translate("for my nóunak in our nóunbl.") == system.translate(
        "for my nounak in our nounbl."
    )
