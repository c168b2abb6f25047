"""Simulated experiments in which neither system is better, to count how often tests say one is."""

import random

import numpy as np

from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.scoring import score_output
from reordermt._evaluation.significance import Draws, Resampled, sign_test, wins_and_losses

SCORED = [name for name in METRICS if name != "beer"]  # which needs weights; a mean, as METEOR
LEVEL = 0.05
CANDIDATES = 8
RETUNED = 0.3  # the share of sentences that a run translates in its own way


def made_up_sentences(chance, count, lengths=(4, 20)):
    """Words with frequencies after Zipf's law."""
    words = [f"{a}{b}{c}" for a in "bdfgklmnprst" for b in "aeiou" for c in ("n", "ns", "ning")]
    weights = [1 / rank for rank in range(1, len(words) + 1)]
    return [chance.choices(words, weights, k=chance.randint(*lengths)) for _ in range(count)]


def spoiled(chance, words, vocabulary, rate):
    """The words with some replaced, dropped, added or moved, and the place that each came from."""
    output = []
    for place, word in enumerate(words):
        error = chance.choice(["other", "other", "drop", "add"]) if chance.random() < rate else ""
        if error != "drop":
            output.append((chance.choice(vocabulary) if error == "other" else word, place))
        if error == "add":
            output.append((chance.choice(vocabulary), place))
    for _ in range(len(output)):
        if chance.random() < rate / 4:
            start = chance.randrange(len(output))
            end = start + chance.randint(1, 3)
            block, output[start:end] = output[start:end], []
            to = max(start + chance.randint(-5, 5), 0)
            output[to:to] = block
    return [word for word, _ in output], [place for _, place in output]


def scored_against(references, outputs):
    """`outputs` are results of `spoiled`. The references stand in for the source."""
    return score_output(
        [" ".join(words) for words, _ in outputs],
        [[" ".join(words)] for words in references],
        language="en",
        tokenized=True,
        lowercase=False,
        links=[[(s, t) for t, s in enumerate(places)] for _, places in outputs],
        reference_links=[[(i, i) for i in range(len(words))] for words in references],
        source_lengths=[len(words) for words in references],
    )


def candidate_statistics(sentences):
    """By metric, the statistics of each sentence's candidates, from the lowest BLEU up."""
    chance = random.Random(1)
    references = made_up_sentences(chance, sentences)
    vocabulary = [word for words in references for word in words]
    scored = [
        scored_against(references, [spoiled(chance, r, vocabulary, 0.35) for r in references])
        for _ in range(CANDIDATES)
    ]
    stacked = {m: np.stack([each.statistics[m] for each in scored], axis=1) for m in SCORED}
    order = np.argsort(METRICS["bleu"].sentence_score(stacked["bleu"]), axis=1, kind="stable")
    return {m: np.take_along_axis(rows, order[..., None], axis=1) for m, rows in stacked.items()}


def runs_of_a_system(generator, candidates, runs, luck):
    """Near copies of one random choice. `luck` tilts all of a run's own choices up or down."""
    shape = (runs, len(candidates))
    shared = generator.integers(CANDIDATES, size=len(candidates))
    tilted = generator.random(shape) ** np.exp(generator.normal(0, luck, (runs, 1)))
    own = np.minimum(tilted * CANDIDATES, CANDIDATES - 1).astype(int)
    chosen = np.where(generator.random(shape) < RETUNED, own, shared)
    return candidates[np.arange(len(candidates)), chosen]


def p_values(metric, first, second, draws):
    resampled = Resampled(metric.score, [first.mean(axis=0), second.mean(axis=0)], draws)
    gains = (metric.sentence_score(first) - metric.sentence_score(second)).mean(axis=0)
    return {
        "randomisation": resampled.randomization_p(0, 1),
        "bootstrap": resampled.bootstrap_p(0, 1),
        "sign": sign_test(*wins_and_losses(gains)),
    }


def rejection_rates(
    candidates, metric, runs=1, luck=0.0, trials=2000, resamples=199, tests=p_values
):
    generator, found = np.random.default_rng(1), []
    for trial in range(trials):
        systems = [runs_of_a_system(generator, candidates[metric], runs, luck) for _ in range(2)]
        draws = Draws(len(candidates[metric]), resamples, seed=1000 + trial)
        found.append(tests(METRICS[metric], *systems, draws))
    return {test: sum(each[test] <= LEVEL for each in found) / trials for test in found[0]}
