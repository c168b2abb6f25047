import random
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reordermt._alignment.blocks import BLOCK
from reordermt._alignment.links import LINK
from reordermt._core.arrays import NONE, Ragged
from reordermt._methods.labels.samt import samt_labels
from reordermt._methods.labels.schemes import reordering_labels
from reordermt._methods.labels.train import soft_labels, strict_labels
from reordermt._methods.soft_syntax.train import closest_labels, preference_labels
from reordermt._stages._parses import Parses
from reordermt._tables.labels import BlockLabels
from reordermt._tables.training.labelling import count_variants
from reordermt._tables.training.text import Text
from tests.helpers import MOSES_LIMITS, rows_by_sides, train_grammar
from tests.oracles import alignments, decompositions
from tests.oracles import labels as oracle

PREFERENCE = ["EFM", "LBM", "RBM", "EFI", "LBI", "RBI", "EFD", "TOP"]
corpora = st.lists(alignments.aligned_pairs(5).filter(lambda pair: pair[2]), min_size=1, max_size=4)


def parent_label(links, block):
    tight = decompositions.tightened(links, block)
    return decompositions.parent_label(decompositions.forest(links), tight)


def scores_by_variant(labels, grammar):
    """{(source, target, head, labels of the gaps): scores}"""
    found = {}
    for (f, e), row in rows_by_sides(grammar).items():
        for variant in range(*labels.first_variant[row : row + 2]):
            head, gaps, inverted = labels.signatures[labels.signature[variant]]
            assert inverted == ([s for s in e if s in (0, 1)] == [1, 0])
            wanted = tuple(labels.names[gap] for gap in gaps if gap != NONE)
            found[f, e, labels.names[head], wanted] = labels.scores[variant].tolist()
    assert len(found) == len(labels.signature)
    return found


@settings(max_examples=40)
@given(corpora)
def test_labelled_rules_equal_their_twins(corpus):
    source, target, links = zip(*corpus, strict=True)
    text = Text.of(source, target, Ragged.of(links, LINK))
    grammar, occurrences = train_grammar(text, MOSES_LIMITS)
    blocks = reordering_labels("parent", text.bitext.alignment, occurrences.blocks)
    variants = count_variants(blocks, occurrences)
    counts = oracle.count_variants(corpus, MOSES_LIMITS, parent_label)
    of_rule = defaultdict(list)
    for variant in counts:
        of_rule[variant[:2]].append(variant)

    def assert_close(labels, expected):
        found = scores_by_variant(labels, grammar)
        assert found.keys() == expected.keys()
        np.testing.assert_allclose([found[v] for v in expected], [*expected.values()], atol=1e-5)

    def rank(variant):
        return -round(counts[variant], 9), list(map(PREFERENCE.index, (variant[2], *variant[3])))

    shares = {v: [count / sum(counts[o] for o in of_rule[v[:2]])] for v, count in counts.items()}
    assert_close(strict_labels(variants, grammar), oracle.strict_scores(counts))
    assert_close(preference_labels(variants), shares)
    assert_close(soft_labels(variants), {min(own, key=rank): [] for own in of_rule.values()})


def labels_of_spans(scheme, sentences):
    """{(sentence, start, end): label} for every span."""
    parses = Parses.of(sentences)
    lengths = np.diff(parses.sentence_offsets).tolist()
    spans = [(i, *span) for i, length in enumerate(lengths) for span in alignments.spans(length)]
    blocks = np.zeros(len(spans), BLOCK)
    blocks["pair"], start, end = np.transpose(spans)
    first = parses.sentence_offsets[blocks["pair"]]
    blocks["target_start"], blocks["target_end"] = first + start, first + end
    names, label = scheme(parses, blocks)
    return {span: names[number] for span, number in zip(spans, label, strict=True)}


def test_samt_labels_of_a_worked_sentence():
    # (S (NP (PRP she)) (VP (VB saw) (NP (DT the) (JJ old) (JJ red) (NN house))) (. .))
    tags = [(i, i + 1, tag) for i, tag in enumerate(["PRP", "VB", "DT", "JJ", "JJ", "NN", "."])]
    parse = [*tags, (0, 1, "NP"), (2, 6, "NP"), (1, 6, "VP"), (0, 7, "S")]
    found = labels_of_spans(samt_labels, [parse])
    expected = {(0, 1): "NP", (0, 2): "NP+VB", (2, 5): "NP/NN", (3, 6): "DT\\NP", (1, 5): "VP/NN"}
    assert {span: found[0, *span] for span in expected} == expected
    assert found[0, 0, 3] == "X"  # NP+VB+DT would need two operators


@pytest.mark.parametrize(
    ("scheme", "twin"), [(samt_labels, oracle.samt_label), (closest_labels, oracle.closest_label)]
)
def test_labels_from_parses_equal_their_twins(scheme, twin):
    chance = random.Random(0)
    sentences = [oracle.random_constituents(chance, 0, chance.randint(1, 10)) for _ in range(80)]
    for (sentence, start, end), label in labels_of_spans(scheme, sentences).items():
        assert label == twin(sentences[sentence], start, end)


def test_rare_labels_merge_beyond_a_limit():
    blocks = BlockLabels(list("abcd"), np.array([3, 1, 1, 0, 3, 2, 3], np.int32))
    names, label = blocks.at_most(3)
    assert [names[number] for number in label] == ["d", "b", "b", "OTHER", "d", "OTHER", "d"]
