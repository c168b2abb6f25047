from itertools import product

import numpy as np
import pytest
from scipy import stats

from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.significance import Draws, Resampled, holm, ratio_margin, sign_test
from tests.evaluation import trials

TESTED = [name for name in trials.SCORED if METRICS[name].direction]
BLEU = METRICS["bleu"].score


@pytest.fixture(scope="module")
def candidates():
    return trials.candidate_statistics(500)


@pytest.mark.parametrize("metric", TESTED)
def test_identical_systems_get_p_of_one(candidates, metric):
    runs = trials.runs_of_a_system(np.random.default_rng(1), candidates[metric], 3, 0)
    found = trials.p_values(METRICS[metric], runs, runs.copy(), Draws(500, 200, 1))
    assert found == {"randomisation": 1, "bootstrap": 1, "sign": 1}


@pytest.mark.parametrize(
    ("metric", "runs"),
    [
        ("bleu", 1),
        pytest.param("bleu", 3, marks=pytest.mark.slow),
        *(pytest.param(metric, 1, marks=pytest.mark.slow) for metric in TESTED[1:]),
    ],
)
def test_false_alarms_come_at_the_stated_level(candidates, metric, runs):
    rates = trials.rejection_rates(candidates, metric, runs)
    assert max(rates.values()) <= 0.065
    assert min(rates["randomisation"], rates["bootstrap"]) >= 0.035


@pytest.mark.parametrize("metric", TESTED)
def test_every_test_finds_a_real_gain(candidates, metric):
    worst, best = (candidates[metric][None, :, rank] for rank in (0, -1))
    assert max(trials.p_values(METRICS[metric], best, worst, Draws(500, 200, 1)).values()) < 0.01


def test_randomisation_approaches_the_enumeration_of_all_swaps(candidates):
    first, second = candidates["bleu"][:10, 3], candidates["bleu"][:10, 4].copy()
    second[:4] = candidates["bleu"][:4, 1]
    swaps = np.array(list(product([False, True], repeat=10)))[..., None]
    ones, others = np.where(swaps, second, first), np.where(swaps, first, second)
    gaps = np.abs(BLEU(ones.sum(axis=1)) - BLEU(others.sum(axis=1)))
    found = Resampled(BLEU, [first, second], Draws(10, 20_000, 1)).randomization_p(0, 1)
    assert found == pytest.approx(np.mean(gaps >= gaps[0] - 1e-9), abs=0.01)


def test_intervals_are_those_of_scipys_bootstrap(candidates):
    first, second = candidates["bleu"][:200, 5], candidates["bleu"][:200, 4]

    def score(rows):
        return BLEU(first[rows].sum(axis=0))

    def gain(rows):
        return score(rows) - BLEU(second[rows].sum(axis=0))

    resampled, rows = Resampled(BLEU, [first, second], Draws(200, 4000, 1)), np.arange(200)
    found = resampled.interval(0, score(rows)), resampled.gain_interval(0, 1, gain(rows))
    for statistic, interval in zip((score, gain), found, strict=True):
        expected = stats.bootstrap(
            [rows], statistic, n_resamples=4000, method="percentile", random_state=1
        ).confidence_interval
        assert interval == pytest.approx(tuple(expected), abs=0.05 * (expected[1] - expected[0]))


def test_cochrans_margin_agrees_with_the_jackknife(candidates):
    edits, lengths = candidates["ter"][:, 3].T
    without_one = (edits.sum() - edits) / (lengths.sum() - lengths)
    error = np.sqrt((len(edits) - 1) * without_one.var())
    assert ratio_margin(edits, lengths) == pytest.approx(1.96 * error, rel=0.005)
    assert ratio_margin(edits[:1], lengths[:1]) == 0


@pytest.mark.parametrize(("wins", "losses"), [(0, 1), (0, 6), (5, 5), (9, 2), (480, 560)])
def test_sign_test_is_the_binomial_test(wins, losses):
    assert sign_test(wins, losses) == pytest.approx(stats.binomtest(wins, wins + losses).pvalue)


def test_holm_steps_down_and_keeps_the_order():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]
    assert holm([]) == []


def test_draws_follow_the_seed():
    first, again, other = Draws(50, 20, 1), Draws(50, 20, 1), Draws(50, 20, 2)
    assert (first.counts.sum(axis=1) == 50).all()
    assert (first.counts == again.counts).all() and (first.swaps == again.swaps).all()
    assert (first.counts != other.counts).any()
