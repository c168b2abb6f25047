import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from reordermt._core.arrays import Ragged, offsets_of
from reordermt._core.interner import Interner
from reordermt._search.selection import best_of_groups, weighted_sum

rows = st.lists(st.lists(st.integers(-2, 2), max_size=4), max_size=40)


@given(st.lists(rows, max_size=4))
def test_interner_numbers_like_a_dictionary(batches):
    interner, expected = Interner(), {}
    for batch in batches:
        ids = interner.add(Ragged.of(batch))
        assert ids.tolist() == [expected.setdefault(tuple(row), len(expected)) for row in batch]
    assert interner.sequences.lists() == [list(row) for row in expected]


@given(rows, st.randoms())
def test_ragged_takes_rows_like_a_list(listed, random):
    chosen = [random.randrange(len(listed)) for _ in listed]
    assert Ragged.of(listed).take(np.array(chosen, int)).lists() == [listed[i] for i in chosen]


@given(st.lists(st.lists(st.integers(0, 5), max_size=30), max_size=5), st.integers(0, 8))
def test_heap_selects_like_a_stable_sort(groups, limit):
    scores, offsets = Ragged.of(groups, float).values, offsets_of([len(g) for g in groups])
    expected = [
        sorted(range(start, end), key=lambda i: -scores[i])[: limit or None]
        for start, end in itertools.pairwise(offsets)
    ]
    assert best_of_groups(scores, offsets, limit).lists() == expected


def test_weighted_sum_is_a_matrix_product():
    table = np.random.default_rng(0).normal(size=(4, 50)).astype(np.float32)
    weights = np.array([0.5, 0, -2, 1])
    np.testing.assert_allclose(weighted_sum(table, weights), weights @ table)
