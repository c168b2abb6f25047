import math
from collections import Counter
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reordermt._alignment.links import read_links
from reordermt._core.spilling import Budget
from reordermt._corpus.factors import with_tags, word_of
from reordermt._corpus.reading import read_tokens
from reordermt._methods.phrases.score import add_alpha
from reordermt._methods.phrases.train import cut_phrases, pool_orientations
from reordermt._tables.moses_rules import ReorderingTable, read_phrase_table
from reordermt._tables.training.extracting import extract
from reordermt._tables.training.smoothing import Smoother, counts_of_counts
from reordermt._tables.training.text import Text
from tests.helpers import rows_by_sides, text_of, train_phrases
from tests.oracles import alignments

corpora = st.lists(alignments.aligned_pairs(), min_size=1, max_size=3)


def by_links(links, source_length, target_length):
    """Koehn et al. (2005): a link at one corner of a block, and none at the other."""
    framed = {*links, (-1, -1), (source_length, target_length)}

    def orient(block):
        s0, s1, t0, t1 = block
        corners = [((s0 - 1, t0 - 1), (s1, t0 - 1)), ((s1, t1), (s0 - 1, t1))]
        seen = [(straight in framed, swapped in framed) for straight, swapped in corners]
        return [{(True, False): 0, (False, True): 1}.get(pair, 2) for pair in seen]

    return orient


def occurrences(corpus, max_length, model):
    for source, target, links in corpus:
        lengths = len(source), len(target)
        orient = (
            by_links(links, *lengths) if model == "word" else alignments.orienter(*lengths, links)
        )
        for block in alignments.blocks(*lengths, links):
            s0, s1, t0, t1 = block
            if max(s1 - s0, t1 - t0) <= max_length:
                yield (tuple(source[s0:s1]), tuple(target[t0:t1])), orient(block)


@given(corpora, st.integers(1, 6))
def test_a_table_and_its_orientations_equal_their_twin(corpus, max_length):
    table, _ = train_phrases(text_of(corpus), max_length)
    found, rows = list(occurrences(corpus, max_length, "word")), rows_by_sides(table)
    pairs = Counter(sides for sides, _ in found)
    sources, targets = (Counter(sides[side] for sides, _ in found) for side in (0, 1))
    assert rows.keys() == pairs.keys()
    for (f, e), row in rows.items():
        expected = [math.log(pairs[f, e] / total) for total in (targets[e], sources[f])]
        assert table.scores[row, ::2] == pytest.approx(expected, abs=1e-5)
        own = [both for sides, both in found if sides == (f, e)]
        counts = [[sum(both[way] == o for both in own) for o in range(3)] for way in range(2)]
        assert table.orientation_counts[table.rules[row]["orientation"]].tolist() == counts


def test_hierarchical_orientation_sees_a_swap_with_a_long_block():
    corpus = [(["a", "b", "c"], ["x", "y", "z"], [(0, 2), (1, 0), (2, 1)])]

    def counts(model, sides):
        table, _ = train_phrases(text_of(corpus), 1, model=model)
        return table.orientation_counts[table.rules[rows_by_sides(table)[sides]]["orientation"]]

    assert counts("word", (("a",), ("z",)))[0].tolist() == [0, 0, 1]
    assert counts("hierarchical", (("a",), ("z",)))[0].tolist() == [0, 1, 0]


@given(corpora, st.randoms())
def test_pooling_a_joint_table_by_word_gives_the_counts_of_a_word_table(corpus, chance):
    def tagged(words):
        return with_tags(words, chance.choices("PQ", k=len(words)))

    text = text_of([(tagged(source), tagged(target), links) for source, target, links in corpus])
    (joint, found), (plain, _) = train_phrases(text, 4), train_phrases(text_of(corpus), 4)
    extracted = extract(text, partial(cut_phrases, 4, "word"), Budget())
    (pool, counts), plain_rows = (
        pool_orientations(extracted, found, "word", "occurrences"),
        rows_by_sides(plain),
    )
    for sides, row in rows_by_sides(joint).items():
        rule = plain.rules[plain_rows[tuple(tuple(map(word_of, side)) for side in sides)]]
        assert counts[pool[row]].tolist() == plain.orientation_counts[rule["orientation"]].tolist()


@pytest.mark.parametrize(("name", "model"), [("wbe", "word"), ("hier", "moses-hierarchical")])
def test_tables_equal_moses(reference, name, model):
    source, target = read_tokens(reference / "train.zh"), read_tokens(reference / "train.en")
    text = Text.of(source, target, read_links(reference / "links.grow-diag-final-and"))
    ours, _ = train_phrases(text, 7, model=model)
    reordering = reference / f"reordering-table.{name}-msd-bidirectional-fe.gz"
    others = [ReorderingTable(reordering, by_target=True, columns=range(6))]
    moses, (logprobs,) = read_phrase_table(reference / "phrase-table.gz", 4, others)
    our_rows, moses_rows = rows_by_sides(ours), rows_by_sides(moses)
    assert our_rows.keys() == moses_rows.keys()
    rows = [our_rows[sides] for sides in moses_rows]
    np.testing.assert_allclose(ours.scores[rows], moses.scores, atol=2e-3)
    counts = ours.orientation_counts[ours.rules["orientation"][rows]]
    np.testing.assert_allclose(add_alpha(counts, 0.5), logprobs, atol=1e-4)


def test_smoothing_worked_by_hand():
    # Six rules seen once, two twice, one three times and one four times.
    count = np.array([1, 1, 1, 1, 1, 1, 2, 2, 3, 4])
    source, target = np.array([0, 1, 2, 3, 4, 5, 6, 7, 8, 0]), np.array([0] * 9 + [1])

    def conditional(method, fraction=1.0):
        smoother = Smoother(method, counts_of_counts([count[:4], count[4:]]))
        return smoother.discount(fraction * count, count, source).probability(
            np.bincount(target)[target] / 10
        )

    turing = conditional("good-turing")
    assert turing[[1, 9]] == pytest.approx([2 * 2.1 / 6.1, 4 / 5])
    once, often = 1 - 2 * 0.6 * 2 / 6, 3 - 4 * 0.6 * 1 / 1  # Y = 6 / (6 + 2 * 2)
    ney = conditional("kneser-ney")
    assert ney[0] == pytest.approx((1 - once + (once + often) * 9 / 10) / 5)
    assert conditional("kneser-ney", fraction=0.1) == pytest.approx(ney)
    assert ney[0] + ney[9] == pytest.approx(1)  # the source has every target
