import math
import random
from importlib import import_module
from itertools import combinations, islice, zip_longest
from types import SimpleNamespace

import numpy as np
import pytest
import sacrebleu
import snowballstemmer
from hypothesis import given
from hypothesis import strategies as st
from nltk.translate.meteor_score import meteor_score
from nltk.translate.nist_score import corpus_nist
from sacrebleu.metrics import BLEU, CHRF, TER

from reordermt._core.errors import InputError
from reordermt._evaluation.kendall import amount_of_reordering, reordering_score
from reordermt._evaluation.meteor import Meteor
from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.ribes import places_in_reference
from reordermt._evaluation.scoring import Scored, score_output
from tests.evaluation.trials import made_up_sentences, spoiled

RAW = {"language": "en", "tokenized": False, "lowercase": False}
TOKENS = RAW | {"tokenized": True}
LINE = st.lists(st.sampled_from(["a", "A", "cat", "cats", "sat.", "it's"]), max_size=7).map(
    " ".join
)
SETS = st.lists(st.tuples(LINE, st.lists(LINE, min_size=1, max_size=3)), min_size=1, max_size=4)
ENGLISH = SimpleNamespace(stem=snowballstemmer.stemmer("english").stemWord)


def wordnet_of(*synonyms):
    lemmas = [SimpleNamespace(name=lambda word=word: word) for word in synonyms]
    synset = SimpleNamespace(lemmas=lambda: lemmas)
    return SimpleNamespace(synsets=lambda word: [synset] * (word in synonyms))


def spoiled_set(most_references, rate=0.4):
    chance = random.Random(most_references)
    sentences = made_up_sentences(chance, 60)
    vocabulary = [word for words in sentences for word in words]

    def copy(words, rate):
        return spoiled(chance, words, vocabulary, rate)[0]

    references = [
        [copy(words, 0.2) for _ in range(chance.randint(1, most_references))] for words in sentences
    ]
    return [copy(words, rate) for words in sentences], references


def score_tokens(outputs, references):
    lines = [[" ".join(words) for words in each] for each in references]
    return score_output([" ".join(words) for words in outputs], lines, **TOKENS)


def assert_as_sacrebleu(scored, outputs, references, **oracles):
    for name, oracle in oracles.items():
        expected = oracle.corpus_score(outputs, list(zip_longest(*references))).score
        assert scored.scores()[name] == pytest.approx(expected, abs=1e-9)
        assert scored.signatures[name] == str(oracle.get_signature())


@given(SETS, st.booleans(), st.booleans())
def test_bleu_ter_and_chrf_are_sacrebleus(pairs, tokenized, lowercase):
    outputs, references = zip(*pairs, strict=True)
    scored = score_output(
        outputs, references, language="en", tokenized=tokenized, lowercase=lowercase
    )
    bleu = BLEU(lowercase=lowercase, tokenize="none" if tokenized else "13a")
    chrf = CHRF(lowercase=lowercase)
    assert_as_sacrebleu(scored, outputs, references, bleu=bleu, ter=TER(), chrf=chrf)


def test_raw_chinese_is_split_into_characters():
    outputs, references = ["我今天很想喝茶。"], [["今天我很想喝咖啡。"]]
    scored = score_output(outputs, references, **RAW | {"language": "zh"})
    ter = TER(normalized=True, asian_support=True)
    assert_as_sacrebleu(scored, outputs, references, bleu=BLEU(tokenize="zh"), ter=ter)
    assert 0 < scored.scores()["meteor"] < 100
    assert "match:exact|stemmer:none" in scored.signatures["meteor"]


def test_sentence_bleu_and_length_ratio_are_sacrebleus():
    outputs, references = spoiled_set(3, rate=0.8)
    statistics = score_tokens(outputs, references).statistics
    oracle = BLEU(effective_order=True, tokenize="none")
    expected = [
        oracle.sentence_score(" ".join(output), [" ".join(words) for words in each])
        for output, each in zip(outputs, references, strict=True)
    ]
    for name, field in (("bleu", "score"), ("length_ratio", "ratio")):
        found = METRICS[name].sentence_score(statistics[name])
        assert found == pytest.approx([getattr(each, field) for each in expected])


@pytest.mark.parametrize("most_references", [1, 4])
@pytest.mark.parametrize("cut", [None, 7])
def test_nist_and_meteor_are_nltks(most_references, cut):
    outputs, references = spoiled_set(most_references)
    outputs = [words[:cut] for words in outputs]
    scores = score_tokens(outputs, references).scores()
    assert scores["nist"] == pytest.approx(corpus_nist(references, outputs), abs=1e-9)
    meteors = [
        meteor_score(each, output, stemmer=ENGLISH, wordnet=wordnet_of())
        for output, each in zip(outputs, references, strict=True)
    ]
    assert scores["meteor"] == pytest.approx(100 * np.mean(meteors), abs=1e-9)


@given(LINE, LINE)
def test_meteor_pairs_repeated_words_and_stems_as_nltk_does(output, reference):
    output, references = output.split(), [reference.split()]
    expected = meteor_score(references, output, stemmer=ENGLISH, wordnet=wordnet_of())
    assert Meteor("en", False).score(output, references) == pytest.approx(expected)


def test_meteor_stems_in_the_language_of_the_output():
    assert Meteor("de", False).score(["häuser"], [["haus"]]) == 0.5
    assert Meteor("en", False).score(["häuser"], [["haus"]]) == 0


def test_meteor_matches_synonyms_only_when_asked(monkeypatch):
    monkeypatch.setitem(vars(import_module("nltk.corpus")), "wordnet", wordnet_of("cab", "car"))
    assert Meteor("en", False).score(["cab"], [["car"]]) == 0
    assert Meteor("en", True).score(["cab"], [["car"]]) == 0.5
    assert "exact+stem+synonym" in Meteor("en", True).variant


def test_synonyms_without_wordnet_are_refused(monkeypatch):
    def absent(word):
        raise LookupError(word)

    corpus = vars(import_module("nltk.corpus"))
    monkeypatch.setitem(corpus, "wordnet", SimpleNamespace(synsets=absent))
    with pytest.raises(InputError, match=r"nltk\.downloader wordnet"):
        Meteor("en", True)
    with pytest.raises(InputError, match="English only"):
        Meteor("de", True)


@given(st.permutations(range(6)), st.permutations(range(6)))
def test_kendall_counts_discordant_pairs(first, second):
    discordant = sum(
        (first[i] < first[j]) != (second[i] < second[j]) for i, j in combinations(range(6), 2)
    )
    found = reordering_score(list(enumerate(first)), list(enumerate(second)), 6, 6, 6)
    assert found == pytest.approx(1 - math.sqrt(discordant / 15))


def test_kendall_on_unaligned_words_several_links_and_short_outputs():
    # Word 1 follows word 0, and word 2 goes by its first link: the order is 2 0 1.
    assert amount_of_reordering([(0, 1), (2, 2), (2, 0)], 3) == pytest.approx(2 / 3)
    assert reordering_score([(0, 0)], [(0, 0)], 1, 2, 4) == pytest.approx(math.exp(-1))
    assert reordering_score([], [(0, 0)], 1, 0, 1) == 0
    with pytest.raises(InputError, match="3-0 lies outside"):
        amount_of_reordering([(3, 0)], 3)


def test_output_without_a_reference_counts_as_wrong():
    scores = score_output(["a b c d", "e f g h"], [["a b c d"], [""]], **RAW).scores()
    assert scores["bleu"] == pytest.approx(50)
    assert scores["length_ratio"] == 2


def test_empty_outputs_score_nothing():
    scores = score_output(["", ""], [["a b"], ["c"]], **RAW).scores()
    assert scores == dict.fromkeys(scores, 0) | {"ter": 100}


def test_unequal_lengths_are_never_cut():
    with pytest.raises(InputError, match="2 outputs for 1 references"):
        score_output(["a", "b"], [["x"]], **RAW)
    with pytest.raises(InputError, match="no sentences"):
        score_output([], [], **RAW)


def test_scores_survive_saving(tmp_path):
    scored = score_tokens(*spoiled_set(2))
    scored.save(tmp_path)
    loaded = Scored.load(tmp_path)
    assert (loaded.scores(), loaded.signatures) == (scored.scores(), scored.signatures)


UNSPACED = {
    "th": ["น้องชายอ่านหนังสือทุกคืน", "น้องสาวอ่านหนังสือทุกวัน"],
    "ja": ["弟は毎晩図書館で本を読みます。", "妹は毎晩図書館で本を読みます。"],
    "bo": ["ང་ཚོ་སང་ཉིན་ཁྲོམ་ལ་འགྲོ་གི་ཡིན།", "ང་ཚོ་དེ་རིང་ཁྲོམ་ལ་འགྲོ་གི་ཡིན།"],
}


@pytest.mark.parametrize("language", UNSPACED)
@pytest.mark.parametrize("is_named", [True, False])
def test_every_metric_cuts_scripts_without_spaces(language, is_named):
    reference, near = UNSPACED[language]
    scored = score_output(
        [near], [[reference]], **RAW | {"language": language if is_named else "en"}
    )
    scores, spaced = scored.scores(), [" ".join(text) for text in (near, reference)]
    assert scores["bleu"] == pytest.approx(
        sacrebleu.corpus_bleu([near], [[reference]], tokenize="char").score
    )
    assert scores["ter"] == pytest.approx(sacrebleu.corpus_ter(spaced[:1], [spaced[1:]]).score)
    assert scores["meteor"] > 60
    assert all("tok:char" in scored.signatures[name] for name in ("bleu", "ter", "nist", "meteor"))


def test_the_units_can_be_chosen():
    reference, near = UNSPACED["th"]
    scored = score_output([near], [[reference]], tokenize="words", **RAW | {"language": "th"})
    assert scored.scores()["ter"] == pytest.approx(100 * 2 / 6)
    assert "tok:words-icu" in scored.signatures["bleu"]


@pytest.mark.parametrize(
    ("output", "reference", "expected"),
    [  # from RIBES.py 1.03.1, by NTT
        (
            "he read the book because he was keen on history",
            "he was keen on history because he read the book",
            28.8889,
        ),
        ("the cat the dog saw ran off", "the dog saw the cat that ran off", 70.4154),
        ("a b a b a", "a b a", 0),
        ("yes sir", "yes", 84.0896),
        ("one two", "two three", 0),
    ],
)
def test_ribes_is_that_of_its_authors_program(output, reference, expected):
    scored = score_output([output, ""], [["none", reference], ["more"]], **TOKENS)
    assert scored.scores()["ribes"] == pytest.approx(expected / 2, abs=1e-4)


@given(*[st.lists(st.sampled_from("abcd"), min_size=1, max_size=9).map("".join)] * 2)
def test_ribes_places_words_by_their_shortest_unique_context(output, reference):
    def starts(text, ngram):
        return [place for place in range(len(text)) if text.startswith(ngram, place)]

    def places(word):
        for more in range(len(output)):
            for first in (word - more, word):
                ngram = output[max(first, 0) : first + more + 1]
                if len(ngram) == more + 1 and [len(starts(t, ngram)) for t in texts] == [1, 1]:
                    yield reference.index(ngram) + word - first

    texts = output, reference
    expected = [place for word in range(len(output)) for place in islice(places(word), 1)]
    assert places_in_reference(output, reference).tolist() == expected
