import random
from collections import defaultdict
from functools import cache

import numpy as np
import pytest

from reordermt._decoding import decoder as decoder_module
from reordermt._decoding.decoder import MAX_WORDS, Batch, Beam
from reordermt._decoding.derivation import word_links
from reordermt._lm.arpa import read_arpa
from reordermt._lm.table import LanguageModel
from reordermt._models.features import by_name, initial_weights
from reordermt._models.moses_rules import read_rule_table
from reordermt._system.hiero import hiero_decoder
from tests.oracles import derivations as oracle
from tests.oracles import language_models
from tests.oracles.derivations import Rule

NO_PRUNING = Beam(0, 0)
ORIENTATIONS = {"none": 0, "left-to-right": 3, "bidirectional": 6}


class Model:
    """A random model, both as a decoder and as plain Python."""

    def __init__(self, folder, seed, orientation="bidirectional", rules=None):
        self.chance = chance = random.Random(seed)
        self.rules = rules or oracle.random_grammar(chance, 22)
        order, self.max_span = 1 + seed % 4, 3 + seed % 3 if rules is None else 10
        entries = language_models.random_model(chance, "wxya", order)
        (folder / "lm").write_text(language_models.arpa_text(entries, order))
        (folder / "rules").write_text(oracle.moses_table(self.rules))
        self.decoder = hiero_decoder(
            read_rule_table(folder / "rules", 4, orientation=True),
            LanguageModel.of(read_arpa(folder / "lm")),
            {"max_span": self.max_span, "orientation": orientation, "orientation_smoothing": 0},
        )
        self.weights = np.array(
            [chance.uniform(-1, 1) for _ in initial_weights(self.decoder.features)]
        )

        @cache
        def lm(words):
            known = [word if (word,) in entries else language_models.UNKNOWN for word in words]
            return language_models.sentence_logprob(
                language_models.backed_off(entries), order, known
            )

        self.lm = lambda words: lm(tuple(words))

    def sentence(self, length):
        return self.chance.choices("abcq", [5, 5, 5, 1], k=length)

    def decode(self, sentences, beam, nbest, threads=1):
        return Batch(self.decoder, sentences).decode(self.weights, beam, nbest, threads)

    def texts(self, nbest):
        return [tuple(self.decoder.vocabulary.words[i] for i in ids) for ids in nbest.words.lists()]

    def all_derivations(self, sentence):
        """{words: [(score, values, links)]}"""
        found = defaultdict(list)
        for trees in oracle.derivations(self.rules, sentence, self.max_span):
            named, (words, links, _) = oracle.features(trees, self.lm), oracle.lay_out(trees)
            values = [v for f in self.decoder.features for v in named[f.name][: len(f.initial)]]
            found[tuple(words)].append((self.weights @ values, values, links))
        return found

    def assert_real(self, nbest, everything):
        """Each listed translation has the values and links of one of its true derivations."""
        np.testing.assert_allclose(nbest.values @ self.weights, nbest.scores, atol=1e-6)
        assert len(set(self.texts(nbest))) == len(nbest.scores)
        for rank, words in enumerate(self.texts(nbest)):
            links = word_links(self.decoder.explain(nbest, rank))
            assert any(
                links == true_links and np.allclose(nbest.values[rank], values, atol=1e-4)
                for _, values, true_links in everything[words]
            )


@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("seed", range(24))
def test_search_without_pruning_equals_brute_force(tmp_path, seed, orientation):
    model = Model(tmp_path, seed, orientation)
    sentences = [model.sentence(length) for length in (1, 3, 4, 5)]
    for sentence, nbest in zip(sentences, model.decode(sentences, NO_PRUNING, 150), strict=True):
        everything = model.all_derivations(sentence)
        best = sorted(max(score for score, *_ in found) for found in everything.values())
        np.testing.assert_allclose(nbest.scores, best[::-1][:150], atol=1e-4)
        model.assert_real(nbest, everything)


@pytest.mark.parametrize("seed", range(8))
def test_pruned_search_still_scores_exactly(tmp_path, seed):
    model = Model(tmp_path, seed)
    sentence = model.sentence(5)
    (nbest,) = model.decode([sentence], Beam(pop_limit=4, table_limit=2), 50)
    assert np.all(np.diff(nbest.scores) <= 0)
    model.assert_real(nbest, model.all_derivations(sentence))


def rule(source, target, links, left_to_right=(0.5, 0.3, 0.2)):
    sides = [tuple(0 if s == "X" else s for s in side) for side in (source, target)]
    return Rule(*sides, links, orientation=(left_to_right, (0.5, 0.3, 0.2)))


# A block `a` at the left boundary of a middle rule, which a top rule places (figure 5).
MIDDLE = {
    "5a": ("ab", rule("Xb", "Xx", ((0, 0), (1, 1)))),
    "5b": ("ba", rule("bX", "Xx", ((1, 0), (0, 1)))),
    "5c": ("ba", rule("bX", "Xx", ((1, 0),))),
    "5d": ("bab", rule("bXb", "Xx", ((1, 0), (0, 1), (2, 1)))),
}
TOP = {
    "M": ("c{}", rule("cX", "yX", ((0, 0), (1, 1)))),
    "S": ("{}c", rule("Xc", "yX", ((1, 0), (0, 1)))),
    "D": ("c{}c", rule("cXc", "yX", ((0, 0), (2, 0), (1, 1)))),
}


@pytest.mark.parametrize(
    ("middle", "outcomes"), [("5a", "MDD"), ("5b", "DSD"), ("5c", "MSD"), ("5d", "DDD")]
)
@pytest.mark.parametrize("top", TOP)
def test_boundary_gap_is_settled_from_above(tmp_path, middle, outcomes, top):
    (inner, middle_rule), (outer, top_rule) = MIDDLE[middle], TOP[top]
    upper = [r._replace(orientation=((1, 1, 1), (1, 1, 1))) for r in (middle_rule, top_rule)]
    probabilities = (0.6, 0.3, 0.1)
    model = Model(tmp_path, 0, rules=[rule("a", "w", ((0, 0),), probabilities), *upper])
    (nbest,) = model.decode([list(outer.format(inner))], NO_PRUNING, 100)
    values = by_name(model.decoder.features, nbest.values[model.texts(nbest).index(tuple("ywx"))])
    outcome = "MSD".index(outcomes["MSD".index(top)])
    expected = np.zeros(3)
    expected[outcome] += np.log(probabilities[outcome])
    expected["MSD".index(top)] += np.log(1 / 3)  # the middle rule, as the top one places it
    expected[0] += np.log(1 / 3)  # the top rule, which spans the sentence
    np.testing.assert_allclose(values["orientation"][:3], expected, atol=1e-6)


def test_output_depends_on_neither_threads_nor_batch_nor_room(tmp_path, monkeypatch):
    model = Model(tmp_path, 3)
    sentences = [model.sentence(n % 12) for n in range(40)]

    def summary(results):
        return [(model.texts(n), n.scores.tolist(), n.values.tolist()) for n in results]

    expected = summary(model.decode(sentences, Beam(20, 5), 10))
    monkeypatch.setattr(decoder_module, "_FIRST_ROOM", 2)
    assert summary(model.decode(sentences, Beam(20, 5), 10, threads=3)) == expected
    assert summary(model.decode([s], Beam(20, 5), 10)[0] for s in sentences) == expected


def test_long_sentence_is_translated_in_pieces_cut_at_punctuation(tmp_path):
    model = Model(tmp_path, 2)
    first, second = [*model.sentence(MAX_WORDS - 50), "."], model.sentence(MAX_WORDS - 20)
    whole, a, b = model.decode([first + second, first, second], Beam(5, 5), 5)
    assert model.texts(whole)[0] == model.texts(a)[0] + model.texts(b)[0]
    np.testing.assert_allclose(
        whole.scores, np.sort(np.add.outer(a.scores, b.scores), None)[:-6:-1]
    )
    np.testing.assert_allclose(whole.values @ model.weights, whole.scores)
    links, in_a, in_b = (word_links(model.decoder.explain(nbest, 0)) for nbest in (whole, a, b))
    assert links == in_a + [(s + len(first), t + a.words.lengths()[0]) for s, t in in_b]


def test_empty_and_unknown_sentences(tmp_path):
    model = Model(tmp_path, 1)
    results = model.decode([[], ["<s>", "[X]", "|||"], []], NO_PRUNING, 5)
    assert [model.texts(nbest) for nbest in results] == [[()], [("<s>", "[X]", "|||")], [()]]
    assert model.texts(model.decode([[]], NO_PRUNING, 5)[0]) == [()]
