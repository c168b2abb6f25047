import numpy as np
import pytest

from reordermt._search import decoder, workspaces
from reordermt._search.algorithms import ALGORITHMS
from reordermt._search.beam import Beam
from reordermt._search.decoder import MAX_WORDS
from reordermt._search.derivation import Step, word_links
from reordermt._tables.features import as_vector, by_name
from tests.oracles import derivations as oracle
from tests.oracles.derivations import Rule
from tests.search.chart_models import Model

NO_PRUNING = Beam(0, 0)
BOTH_WAYS = {"orientation": "bidirectional"}
SWAP = {"swap_rule": True, "swap_feature": True}
SOFT = {"labels": "parent", "features": "wenniger"}
STRICT = SOFT | {"label_matching": "strict"}
RICH = {
    "discriminative_reordering": True,
    "soft_syntax": True,
    "word_lexicons": ["dwl", "triplets"],
}
SYSTEMS = {
    "plain": {},
    "left-to-right": {"orientation": "left-to-right"},
    "bidirectional": BOTH_WAYS,
    "swap": SWAP,
    "swap-orientation": SWAP | BOTH_WAYS,
    "context": SWAP | BOTH_WAYS | {"orientation_context": True},
    "basic-labels": SOFT | {"label_features": "basic"},
    "sparse-labels": SOFT,
    "strict-labels": STRICT,
    "discriminative": {"discriminative_reordering": True},
    "soft-syntax": {"soft_syntax": True},
    "all-soft": SOFT | SWAP | BOTH_WAYS | RICH,
    "all-strict": STRICT | SWAP | BOTH_WAYS | RICH,
}


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("seed", range(10))
def test_search_without_pruning_equals_brute_force(tmp_path, seed, system):
    model = Model(tmp_path, seed, SYSTEMS[system])
    sentences = [model.tractable_sentence(most) for most in (10, 100, 300)]
    lists = [model.decode(sentences, Beam(0, 0, algorithm), 60) for algorithm in ALGORITHMS]
    for sentence, *of_each in zip(sentences, *lists, strict=True):
        everything = model.all_derivations(sentence)
        best = sorted(max(score for score, *_ in found) for found in everything.values())
        for nbest in of_each:
            np.testing.assert_allclose(nbest.scores, best[::-1][:60], atol=1e-4)
            model.assert_real(nbest, everything)


@pytest.mark.parametrize("system", ["bidirectional", "all-soft", "all-strict"])
@pytest.mark.parametrize("seed", range(4))
def test_pruned_search_still_scores_exactly(tmp_path, seed, system):
    model = Model(tmp_path, seed, SYSTEMS[system])
    sentence = model.tractable_sentence(300)
    everything = model.all_derivations(sentence)
    for algorithm in ALGORITHMS:
        (nbest,) = model.decode([sentence], Beam(4, 2, algorithm), 50)
        assert np.all(np.diff(nbest.scores) <= 0)
        model.assert_real(nbest, everything)


@pytest.mark.parametrize("seed", range(0, 24, 4))
def test_without_context_the_survey_keeps_the_best_even_for_the_narrowest_beam(tmp_path, seed):
    model = Model(tmp_path, seed, {})  # of unigrams
    sentences = [model.sentence(length) for length in range(1, 12)]
    narrow, wide = (model.decode(sentences, beam, 1) for beam in (Beam(1, 0), NO_PRUNING))
    np.testing.assert_allclose(
        [n.scores[0] for n in narrow], [n.scores[0] for n in wide], atol=1e-4
    )


@pytest.mark.parametrize("seed", range(6))
def test_soft_matching_with_zero_label_weights_is_hiero(tmp_path, seed):
    hiero = Model(tmp_path / "hiero", seed, {"features": "wenniger"})
    soft = Model(tmp_path / "soft", seed, SOFT)
    unused = {"label_match": [0, 0], "label_substitution": {}, "label_signature": {}}
    named = by_name(hiero.decoder.features, hiero.weights) | unused
    soft.weights = as_vector(soft.decoder.features, named)
    sentences = [hiero.sentence(length) for length in range(1, 7)]
    lists = [model.decode(sentences, NO_PRUNING, 20) for model in (hiero, soft)]
    for plain, labelled in zip(*lists, strict=True):
        np.testing.assert_allclose(labelled.scores, plain.scores, atol=1e-9)
        assert soft.texts(labelled)[0] == hiero.texts(plain)[0]


@pytest.mark.parametrize("seed", range(6))
def test_strict_matching_always_gives_a_translation(tmp_path, seed):
    model = Model(tmp_path, seed, STRICT | SWAP)
    sentences = [model.sentence(length) for length in range(1, 30)]
    for sentence, nbest in zip(sentences, model.decode(sentences, Beam(1, 1), 1), strict=True):
        (top,) = model.decoder.explain(nbest, 0)
        assert (top.start, top.end) == (0, len(sentence))
        assert np.isfinite(nbest.scores[0]) and model.texts(nbest)[0]


@pytest.mark.parametrize("system", ["all-soft", "all-strict"])
@pytest.mark.parametrize("seed", range(4))
def test_steps_are_explained_by_their_labels_and_orientations(tmp_path, seed, system):
    def listed(step):
        below = [found for part in step.target if isinstance(part, Step) for found in listed(part)]
        return [*below, (step.start, step.end, step.label)] if step.label else below

    def expected(rule, block, both):
        label = [rule.variants[0][0]] if rule.variants else []
        return *block[:2], " ".join([*label, "/".join("MSD"[way] for way in both)])

    model = Model(tmp_path, seed, SYSTEMS[system])
    sentence = model.tractable_sentence(100)
    (nbest,) = model.decode([sentence], NO_PRUNING, 20)
    true = [[expected(*at) for at in oracle.orientations(d)] for d in model.derivations(sentence)]
    for rank in range(len(nbest.scores)):
        assert listed(*model.decoder.explain(nbest, rank)) in true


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
    model = Model(tmp_path, 0, BOTH_WAYS, [rule("a", "w", ((0, 0),), probabilities), *upper])
    (nbest,) = model.decode([list(outer.format(inner))], NO_PRUNING, 100)
    values = by_name(model.decoder.features, nbest.values[model.texts(nbest).index(tuple("ywx"))])
    outcome = "MSD".index(outcomes["MSD".index(top)])
    expected = np.zeros(3)
    expected[outcome] += np.log(probabilities[outcome])
    expected["MSD".index(top)] += np.log(1 / 3)  # the middle rule, as the top one places it
    expected[0] += np.log(1 / 3)  # the top rule, which spans the sentence
    np.testing.assert_allclose(values["orientation"][:3], expected, atol=1e-6)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_output_depends_on_neither_threads_nor_batch_nor_room(tmp_path, monkeypatch, algorithm):
    monkeypatch.setattr(decoder, "_LEAST_GROUP_WORDS", 10)
    model, beam = Model(tmp_path, 3, SYSTEMS["all-soft"]), Beam(20, 5, algorithm)
    sentences = [model.sentence(n % 12) for n in range(40)]

    def summary(results):
        return [
            (model.texts(n), n.scores.tolist(), n.values.tolist(), n.fired.lists()) for n in results
        ]

    expected = summary(model.decode(sentences, beam, 10))
    monkeypatch.setattr(workspaces, "_FIRST_ROOM", 2)
    model = Model(tmp_path, 3, SYSTEMS["all-soft"])  # without the room that it has made
    assert summary(model.decode(sentences, beam, 10, threads=3)) == expected
    assert summary(model.decode([s], beam, 10)[0] for s in sentences) == expected


def test_long_sentence_is_translated_in_pieces_cut_at_punctuation(tmp_path):
    model = Model(tmp_path, 2, BOTH_WAYS)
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
    model = Model(tmp_path, 1, SOFT | BOTH_WAYS | RICH)
    results = model.decode([[], ["<s>", "[X]", "|||"], []], NO_PRUNING, 5)
    assert [model.texts(nbest) for nbest in results] == [[()], [("<s>", "[X]", "|||")], [()]]
    assert model.texts(model.decode([[]], NO_PRUNING, 5)[0]) == [()]
