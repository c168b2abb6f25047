import random
from itertools import permutations

import pytest

from reordermt._alignment.bitext import Alignment
from reordermt._alignment.blocks import find_blocks
from reordermt._alignment.decomposition import alignment_forest
from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged, offsets_of
from reordermt._methods.labels.schemes import reordering_labels
from tests.oracles import decompositions as oracle

# Figures 3, 6 and 8 of Wenniger and Sima'an (2016), reconstructed from their text:
# we should tailor our policy accordingly / darauf müssen wir unsere politik ausrichten
EUROPARL = [(0, 2), (1, 1), (2, 0), (2, 5), (3, 3), (4, 4), (5, 5)]
FIGURE_5 = list(enumerate([2, 1, 5, 0, 3, 4]))


def labels_of(scheme, pairs, lengths):
    """For each pair, {block: label}."""
    sides = [offsets_of(side) for side in zip(*lengths, strict=True)]
    alignment = Alignment.of(Ragged.of(pairs, LINK), *sides)
    blocks = find_blocks(alignment, 20)
    names, label = reordering_labels(scheme, alignment, blocks)
    found = [{} for _ in pairs]
    for (pair, s0, s1, t0, t1, _), number in zip(blocks.tolist(), label.tolist(), strict=True):
        s, t = (int(side[pair]) for side in sides)
        found[pair][s0 - s, s1 - s, t0 - t, t1 - t] = names[number]
    return found


def labels_by_span(scheme, links):
    (found,) = labels_of(scheme, [links], [(6, 6)])
    return {block[:2]: label for block, label in found.items()}


def test_operators_of_the_paper():
    def operators(links):
        return {box[:2]: list(map(str, ways)) for box, ways in alignment_forest(links).items()}

    for links, expected in [
        (FIGURE_5, {(0, 6): ["[2,4,1,3]"], (0, 2): ["[2,1]"], (4, 6): ["[1,2]"]}),
        (EUROPARL, {(0, 6): ["[2,{1,4},3,4]"], (0, 2): ["[2,1]"], (3, 5): ["[1,2]"]}),
    ]:
        assert {
            span: ways for span, ways in operators(links).items() if ways != ["[1]"]
        } == expected


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [
        ("phrase", "COMPLEX INV MONO ATOMIC ATOMIC ATOMIC ATOMIC"),
        ("phrase-itg", "X INV MONO MONO MONO MONO MONO"),
        ("parent", "TOP EFD EFD RBI LBI RBM LBM"),
        ("parent-coarse", "TOP EFD EFD OBI OBI OBM OBM"),
    ],
)
def test_labels_of_figure_8(scheme, expected):
    spans = [(0, 6), (0, 2), (3, 5), (0, 1), (1, 2), (3, 4), (4, 5)]
    assert labels_by_span(scheme, EUROPARL) == dict(zip(spans, expected.split(), strict=True))


def test_labels_of_figure_5():
    assert labels_by_span("phrase", FIGURE_5)[0, 6] == "PERM"
    assert labels_by_span("phrase-itg", FIGURE_5)[0, 6] == "X"
    assert labels_by_span("parent", FIGURE_5)[2, 3] == "EFD"


def assert_equal_to_brute_force(pairs, lengths):
    labels = (labels_of(scheme, pairs, lengths) for scheme in ("phrase", "parent"))
    for links, phrase, parent in zip(pairs, *labels, strict=True):
        trees = oracle.forest(links)
        assert alignment_forest(links) == trees
        assert trees.keys() <= phrase.keys()
        for block in phrase:
            tight = oracle.tightened(links, block)
            assert phrase[block] == oracle.phrase_label(trees, tight)
            assert parent[block] == oracle.parent_label(trees, tight)


@pytest.mark.parametrize("length", range(1, 8))
def test_all_permutations(length):
    pairs = [list(enumerate(order)) for order in permutations(range(length))]
    assert_equal_to_brute_force(pairs, [(length, length)] * len(pairs))


def test_many_to_many_alignments_with_unaligned_words():
    chance, pairs, lengths = random.Random(0), [], []
    while len(pairs) < 800:
        source, target = chance.randint(1, 9), chance.randint(1, 9)
        order = sorted(range(target), key=lambda place: place + chance.gauss(0, 2))
        links = {link for link in zip(range(source), order, strict=False) if chance.random() < 0.85}
        for _ in range(chance.randint(1, 3)):
            links.add((chance.randrange(source), chance.randrange(target)))
        pairs.append(sorted(links))
        lengths.append((source, target))
    assert_equal_to_brute_force(pairs, lengths)
