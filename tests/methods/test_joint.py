"""The joint model in both searches, against scoring each finished translation in plain numpy."""

import random
from functools import reduce

import numpy as np
import pytest

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged, offsets_of
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel
from reordermt._methods.joint.affiliation import affiliations
from reordermt._methods.joint.examples import Examples, Side
from reordermt._methods.joint.guessing import guessed_gains
from reordermt._methods.joint.learning import _multiply, learn
from reordermt._methods.joint.network import BEGIN, END, HIDDEN_UNIT, OUTPUT_UNIT, UNSEEN, Network
from reordermt._methods.joint.train import fit
from reordermt._search.beam import Beam
from reordermt._search.decoder import Batch
from reordermt._search.derivation import Step
from reordermt._tables.features import by_name, initial_weights
from tests.helpers import decoder_of, grammar_of, text_of, train_phrases
from tests.toy import toy_pairs

WINDOW = 5
CORPUS = [  # `the` is linked to two words in some pairs, and unaligned in the others
    (source, target, sorted({*links, (0, 0), (1, 0)} if number % 3 else links))
    for number, (source, target, links) in enumerate(toy_pairs(random.Random(0), 400))
]


def affiliated(links, words):
    """Of each of some places, as the paper words it."""
    linked = {t: sorted(s for s, own in links if own == t) for _, t in links}
    nearest = [min(linked, key=lambda t: (abs(t - place), t < place)) for place in words]
    return [linked[t][(len(linked[t]) - 1) // 2] for t in nearest]


def test_affiliation():
    chance = random.Random(0)
    lengths = [chance.randint(1, 7) for _ in range(100)]
    links = [
        sorted({(chance.randrange(7), chance.randrange(n)) for _ in range(5)}) for n in lengths
    ]
    expected = [s for own, n in zip(links, lengths, strict=True) for s in affiliated(own, range(n))]
    found = affiliations(Ragged.of([*links, []], LINK), offsets_of([*lengths, 2]))
    assert found.tolist() == [*expected, 0, 0]


def test_a_product_is_one_chain_of_fused_steps():
    chance, product = np.random.default_rng(0), np.empty((8, 64), np.float32)
    left, right = (chance.normal(size=shape).astype(np.float32) for shape in [(8, 37), (37, 64)])
    _multiply(left, right, product)
    terms = map(np.outer, left.T.astype(np.float64), right)  # exact, as they are inside a step
    assert (product == reduce(lambda total, term: np.float32(total + term), terms, 0)).all()


@pytest.fixture(scope="module")
def trained():
    source, target, bitext = text_of(CORPUS)
    texts = [
        Ragged(bitext.source, bitext.alignment.source_offsets),
        Ragged(bitext.target, bitext.alignment.target_offsets),
    ]
    sides = [Side.of(v, t, t.values % 3, 22) for v, t in zip((source, target), texts, strict=True)]
    links = Ragged.of([links for *_, links in CORPUS], LINK)
    examples = Examples.of(sides[0].text, sides[1].text, links, WINDOW // 2)
    layers = learn(examples._replace(places=examples.places[:-200]), sides, WINDOW, 32, 20, seed=1)
    return Network(sides[0].words, sides[1].words, layers, -2.0), examples


def test_it_predicts_new_pairs_without_normalising(trained):
    network, examples = trained
    row = fit(network.layers, examples, examples.places[-200:])
    assert row["perplexity"] < 1.5  # by frequency alone it is 14
    assert row["mean |log Z|"] < 0.5


def test_a_rule_out_of_context_is_seen_as_far_as_its_gaps_and_edges(trained):
    window, history, output = (layer.astype(float) for layer in trained[0].layers)
    sources, targets = Ragged.of([[5, 6, UNSEEN, 7], []]), Ragged.of([[8, 9, -1, 10], [11]])
    u = UNSEEN
    words = [
        [
            ([u, 5, 6, u, u], [u, u, u], 8),
            ([u, u, 5, 6, u], [8, u, u], 9),
            ([u, u, 7, u, u], [u] * 3, 10),
        ],
        [([u] * WINDOW, [u] * 3, 11)],
    ]

    def plain(seen, before, row):
        hidden = window[range(WINDOW), seen].sum(axis=0) + history[range(3), before].sum(axis=0)
        return np.maximum(hidden, 0) @ output[row] * HIDDEN_UNIT * OUTPUT_UNIT

    found = guessed_gains(trained[0].layers, sources, targets, np.array([1, 0, 0, 3, 0]))
    assert found == pytest.approx([sum(plain(*word) for word in own) for own in words])


def words_with_centres(step, words):
    """Each rule's own links decide."""
    own = [place for place, part in enumerate(step.target) if not isinstance(part, Step)]
    centres = iter(affiliated(step.links, own))
    for part in step.target:
        if isinstance(part, Step):
            yield from words_with_centres(part, words)
        else:
            yield words[part], next(centres)


def plain_score(network, source, words):
    window, history, output = (layer.astype(float) for layer in network.layers)
    padded = [BEGIN, BEGIN, *network.source.rows[network.source.numbers(source)], END, END]
    numbers = network.target.numbers([word for word, _ in words])
    rows = [BEGIN] * 3 + [*network.target.rows[numbers], END]
    total = network.target.logprobs[numbers].sum() + network.end_logprob
    for place, centre in enumerate([*(centre for _, centre in words), len(source) - 1]):
        hidden = sum(window[k, padded[centre + k]] for k in range(WINDOW))
        hidden += sum(history[k, rows[place + 2 - k]] for k in range(3))
        total += np.maximum(hidden, 0) @ output[rows[place + 3]] * HIDDEN_UNIT * OUTPUT_UNIT
    return total


@pytest.mark.parametrize("model", ["hiero", "phrase"])
def test_feature_values_are_the_scores_of_whole_sentences(trained, tmp_path, model):
    network, some = trained[0], CORPUS[:30]
    network.save(tmp_path / "joint_model")
    grammar_of(some).save(tmp_path / "grammar")
    train_phrases(text_of(some), 3)[0].save(tmp_path / "phrases")
    LanguageModel.of(estimate([target for _, target, _ in some], 2)).save(tmp_path / "lm")
    parts = {path.name: path for path in tmp_path.iterdir()}
    decoder = decoder_of(parts, {"model": model, "joint_model": {"epochs": 1}})
    sentences = [source for source, *_ in toy_pairs(random.Random(1), 6)]
    sentences += [["tac"], ["new", *sentences[0], *sentences[1]]]
    weights = initial_weights(decoder.features)
    lists = Batch(decoder, sentences).decode(weights, Beam(50, 10), 30, threads=1)
    for source, nbest in zip(sentences, lists, strict=True):
        assert nbest.values @ weights == pytest.approx(nbest.scores, abs=1e-3)
        for rank, values in enumerate(nbest.values):
            steps = decoder.explain(nbest, rank)
            words = [
                w for step in steps for w in words_with_centres(step, decoder.vocabulary.words)
            ]
            found = by_name(decoder.features, values)["joint_model"]
            assert found == pytest.approx([plain_score(network, source, words)], abs=1e-3)
