import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu.metrics.lib_ter import translation_edit_rate

from reordermt._evaluation.ter import count_edits
from tests.evaluation.trials import made_up_sentences, spoiled

WORDS = st.lists(st.sampled_from("abcd"), max_size=10)


def assert_as_sacrebleu(output, reference):
    assert count_edits(output, reference) == translation_edit_rate(output, reference)[0]


@given(WORDS, WORDS)
def test_short_sentences_full_of_ties(output, reference):
    assert_as_sacrebleu(output, reference)


@pytest.mark.parametrize("count", [100, pytest.param(3000, marks=pytest.mark.slow)])
def test_spoiled_sentences(count):
    chance = random.Random(1)
    for reference in made_up_sentences(chance, count, (1, 25)):
        assert_as_sacrebleu(spoiled(chance, reference, reference, 0.5)[0], reference)


@pytest.mark.parametrize("lengths", [(1, 130), (2, 120), (130, 2), (8, 70), (70, 8)])
def test_lengths_that_strain_the_beam(lengths):
    chance = random.Random(1)
    assert_as_sacrebleu(*(chance.choices("abcdefghijklmnop", k=length) for length in lengths))


@pytest.mark.parametrize(("length", "block"), [(30, 12), (52, 2), (53, 2), (56, 26)])
def test_blocks_at_the_limits_of_size_and_distance(length, block):
    reference = [str(number) for number in range(length)]
    assert_as_sacrebleu(reference[block:] + reference[:block], reference)
    assert_as_sacrebleu(reference[-block:] + reference[:-block], reference)


def test_search_that_runs_out_of_trials():
    chance = random.Random(1)
    assert_as_sacrebleu(chance.choices("ab", k=40), chance.choices("ab", k=40))
