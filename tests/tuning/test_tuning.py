import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu.metrics import BLEU

from reordermt._core.arrays import Ragged, offsets_of
from reordermt._decoding.decoder import Batch, Beam
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel
from reordermt._system.hiero import hiero_decoder
from reordermt._tuning.bleu import References, bleu, statistics
from reordermt._tuning.loop import Tuning, best_iteration, tune
from reordermt._tuning.mert import Lines, line_search, mert
from reordermt._tuning.mira import mira
from reordermt._tuning.pool import Candidates
from tests.helpers import grammar_of
from tests.toy import toy_pairs

words = st.lists(st.integers(0, 2), max_size=9)
OPTIMIZERS = {
    "mert": lambda *args: mert(*args, restarts=2, directions=2),
    "mira": lambda *args: mira(*args, epochs=30, max_step=0.1),
}


def text(ids):
    return " ".join(map(str, ids))


@given(words, st.lists(words, min_size=1, max_size=3))
def test_statistics_equal_sacrebleu(hypothesis, references):
    given_ = References(Ragged.of(references), offsets_of([len(references)]))
    (row,) = statistics(Ragged.of([hypothesis]), np.zeros(1, np.int32), given_)
    expected = BLEU(tokenize="none").corpus_score(
        [text(hypothesis)], [[text(r)] for r in references]
    )
    assert row.tolist() == [*expected.counts, *expected.totals, expected.ref_len]
    if all(expected.counts):
        assert 100 * bleu(row) == pytest.approx(expected.score)


def random_candidates(seed, sentences=12, each=6):
    """Feature 0 counts errors, 1 and 2 are noise in whole numbers, and 3 never varies."""
    chance = np.random.default_rng(seed)
    references = chance.integers(0, 9, (sentences, 8)).astype(np.int32)
    wrong = chance.random((sentences * each, 8)) < chance.random((sentences * each, 1)) * 0.7
    wrong[::each] = False
    hypotheses = np.where(wrong, np.int32(99), np.repeat(references, each, axis=0))
    sentence = np.repeat(np.arange(sentences, dtype=np.int32), each)
    given_ = References(Ragged.of_matrix(references), np.arange(sentences + 1))
    values = np.column_stack([wrong.sum(axis=1), chance.integers(-3, 4, (len(wrong), 2)), sentence])
    rows = statistics(Ragged.of_matrix(hypotheses), sentence, given_)
    return Candidates(values.astype(np.float32), rows, np.arange(sentences + 1) * each)


def bleu_of(candidates, scores):
    best = [start + scores[start:end].argmax() for start, end in pairwise(candidates.offsets)]
    return bleu(candidates.statistics[best].sum(axis=0))


@pytest.mark.parametrize("seed", range(30))
def test_line_search_equals_trying_every_interval(seed):
    candidates, chance = random_candidates(seed), np.random.default_rng(seed)
    intercepts = chance.normal(size=len(candidates.values))
    slopes = (
        candidates.values[:, 1].astype(float) if seed % 2 else chance.normal(size=len(intercepts))
    )
    crossings = sorted(
        (intercepts[i] - intercepts[j]) / (slopes[j] - slopes[i])
        for start, end in pairwise(candidates.offsets)
        for i, j in combinations(range(start, end), 2)
        if slopes[i] != slopes[j]
    )
    steps = [(a + b) / 2 for a, b in pairwise([crossings[0] - 1, *crossings, crossings[-1] + 1])]
    step, score = line_search(candidates, Lines(intercepts, slopes))
    assert score == pytest.approx(max(bleu_of(candidates, intercepts + s * slopes) for s in steps))
    assert bleu_of(candidates, intercepts + step * slopes) == pytest.approx(score)


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
def test_optimiser_finds_the_telling_feature(optimizer):
    candidates, start = random_candidates(0, sentences=40), np.array([0.5, 1, -1, 0.7])
    one, two = (
        OPTIMIZERS[optimizer](candidates, start, np.random.default_rng(1), n) for n in (1, 2)
    )
    assert one.tolist() == two.tolist()
    assert bleu_of(candidates, candidates.values @ start) < 0.6
    assert bleu_of(candidates, candidates.values @ one) > 0.97
    assert one[3] == pytest.approx(0.7)


def test_mira_equals_its_twin():
    candidates, start = random_candidates(3), np.array([0.5, 1, -1, 0.7])
    values, rows = candidates.values.astype(float), candidates.statistics
    weights, background, visited = start.copy(), np.ones(9), []
    for sentence in np.random.default_rng(5).permutation(12):
        own = range(*candidates.offsets[sentence : sentence + 2])
        gain = {i: bleu(background + rows[i]) * (background + rows[i])[-1] for i in own}
        hope, fear = (
            own[np.argmax([values[i] @ weights + s * gain[i] for i in own])] for s in (1, -1)
        )
        difference = values[hope] - values[fear]
        loss = gain[hope] - gain[fear] - difference @ weights
        if loss > 0 and difference.any():
            weights = weights + min(0.1, loss / (difference @ difference)) * difference
        if hope != fear:
            background = 0.999 * background + rows[hope]
        visited.append(weights)
    found = mira(candidates, start, np.random.default_rng(5), 1, epochs=1, max_step=0.1)
    np.testing.assert_allclose(found, np.mean(visited, axis=0))


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("dev_size", [1, 30])
def test_loop_keeps_the_best_decoded_iteration(optimizer, dev_size):
    train, dev = toy_pairs(random.Random(0), 25), toy_pairs(random.Random(1), dev_size)
    lm = LanguageModel.of(estimate([target for _, target, _ in train], 3))
    decoder = hiero_decoder(grammar_of(train), lm, {"max_span": 10, "orientation": "none"})
    sources, references = [pair[0] for pair in dev], [[pair[1]] for pair in dev]
    settings = Tuning(optimizer, 3, 20, 1, 1, 1, 10, 0.01)
    history = tune(decoder, Beam(20, 5), sources, references, settings, threads=1)
    best = best_iteration(history)
    assert all(np.isfinite(iteration.weights).all() for iteration in history)
    assert best.bleu == max(iteration.bleu for iteration in history)
    if dev_size > 1:
        assert best.bleu > history[0].bleu
        lists = Batch(decoder, sources).decode(best.weights, Beam(20, 5), 1, 1)
        outputs = [text(decoder.vocabulary.words[i] for i in n.words.row(0)) for n in lists]
        expected = BLEU(tokenize="none").corpus_score(outputs, [[text(r) for (r,) in references]])
        assert best.bleu == pytest.approx(expected.score)
