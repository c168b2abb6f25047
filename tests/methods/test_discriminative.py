import random
from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._methods.discriminative.train import boundaries_of, train_classifier
from reordermt._tables.training.text import Text
from tests.oracles import alignments


def text_of(corpus):
    source, target, links = zip(*corpus, strict=True)
    return Text.of(source, target, Ragged.of(links, LINK))


@given(st.lists(alignments.aligned_pairs(), min_size=1, max_size=3))
def test_boundaries_equal_their_twin(corpus):
    expected, s, t = [], 0, 0
    for source, target, links in corpus:
        for before, after in pairwise(sorted({j for _, j in links})):
            left, right = ([i for i, j in links if j == word] for word in (before, after))
            if max(left) < min(right) or max(right) < min(left):
                expected.append([t + before, t + after, s + max(left), s + min(right)])
        s, t = s + len(source), t + len(target)
    assert np.transpose(boundaries_of(text_of(corpus).bitext.alignment)).tolist() == expected


def swap_probability(model, *words):
    """`words` are the source and target word before a boundary, and those after it."""
    sides = zip(
        words, [model.source, model.target] * 2, ["before"] * 2 + ["after"] * 2, strict=True
    )
    logit = model.bias + sum(side.weights[at][side.words.index(word)] for word, side, at in sides)
    return 1 / (1 + np.exp(-logit))


def test_a_word_that_was_never_seen_at_a_boundary_swaps_as_its_class_does():
    chance, corpus = random.Random(0), [(["adj9"], ["ADJ9"], [(0, 0)])]
    for _ in range(200):
        kind, noun = chance.choice(["adj", "det"]), f"nou{chance.randrange(5)}"
        words = [f"{kind}{chance.randrange(5)}", noun]
        order = [1, 0] if kind == "adj" else [0, 1]
        corpus.append(([words[i] for i in order], [w.upper() for w in words], [*enumerate(order)]))
    classes = ([[word[:3] for word in pair[side]] for pair in corpus] for side in (0, 1))
    model = train_classifier(text_of(corpus), *classes)
    assert swap_probability(model, "adj9", "ADJ9", "nou0", "NOU0") > 0.9
    assert swap_probability(model, "det0", "DET0", "nou0", "NOU0") < 0.1


def test_a_corpus_without_swaps_gives_the_smoothed_share():
    corpus = [(["a", "b"], ["x", "y"], [(0, 0), (1, 1)])] * 8
    model = train_classifier(text_of(corpus), [["c", "c"]] * 8, [["c", "c"]] * 8)
    assert abs(swap_probability(model, "a", "x", "b", "y") - 0.1) < 1e-6
