"""Learning orientations from a span's edges. tests/search has its scores, against brute force."""

import random

import numpy as np
from hypothesis import given

from reordermt._methods.orientation import train
from reordermt._methods.orientation.context import BLOCK, END, START, numbered
from tests.helpers import text_of
from tests.oracles import alignments
from tests.toy import ADJECTIVES, NOUNS, toy_pairs


def learnt(corpus):
    text = numbered((source, ["C0"] * len(source)) for source, _, _ in corpus)
    return train.learn(text, text_of(corpus).bitext.alignment)


def slope_by_length(source, target, links):
    """Of the log likelihood at zero weights, where every outcome is as likely as the others."""
    orient = alignments.orienter(len(source), len(target), links)
    linked = {t for _, t in links}
    blocks = alignments.blocks(len(source), len(target), links)
    tight = {block[:2]: block for block in blocks if {block[2], block[3] - 1} <= linked}
    slope = np.zeros((len(source) + 1, BLOCK + 1))
    for start, end in alignments.spans(len(source)):
        if any(start <= s < end for s, _ in links):
            slope[end - start, BLOCK] += ((start, end) in tight) - 1 / 2
        if (start, end) in tight:
            slope[end - start, :BLOCK] += np.eye(3)[list(orient(tight[start, end]))].ravel() - 1 / 3
    return slope


@given(alignments.aligned_pairs())
def test_the_first_step_follows_the_blocks_that_brute_force_finds(pair):
    slope, (model, _) = slope_by_length(*pair), learnt([pair])
    step = train._RATE * slope / np.sqrt(train._FIRST_SQUARES + slope**2)
    np.testing.assert_allclose(model.of_lengths[: len(slope), : BLOCK + 1], step, atol=1e-3)


def test_it_learns_where_words_swap_in_new_sentences():
    model, loss = learnt(toy_pairs(random.Random(0), 300))
    assert loss < 0.3
    found = set()
    for source, target, links in toy_pairs(random.Random(1), 20):
        orient = alignments.orienter(len(source), len(target), links)
        edges = model.at_words(source, ["C0"] * len(source))
        for s, t in (link for link in links if target[link[1]] in [*NOUNS, *ADJECTIVES]):
            logits = edges[s, START] + edges[s, END] + model.of_lengths[1]
            found.add((orient((s, s + 1, t, t + 1))[0], int(logits[:3].argmax())))
    assert found == {(way, way) for way in range(3)}
