"""Rules on demand, against those that are extracted offline."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reordermt._alignment.links import read_links
from reordermt._core.arrays import Ragged
from reordermt._core.spilling import Budget
from reordermt._corpus.reading import read_tokens
from reordermt._methods.phrases.train import cut_phrases
from reordermt._search.selection import rows_at
from reordermt._tables.lookup import Lookup
from reordermt._tables.on_demand import table as on_demand
from reordermt._tables.on_demand.index import index_corpus
from reordermt._tables.on_demand.sampling import Sampling
from reordermt._tables.on_demand.segments import Segment
from reordermt._tables.on_demand.suffixes import sort_suffixes
from reordermt._tables.on_demand.target_counts import SLOT, add_counts, counts_of
from reordermt._tables.training.gaps import Limits, cut_rules
from reordermt._tables.training.text import Text
from tests.helpers import text_of, train_grammar, train_phrases
from tests.oracles import alignments

DEFAULT = Limits(10, 10, 10, 5, 10, 2, 1, tight_phrases=False, tight_gaps=True)
length = st.integers(2, 6)
limits = st.builds(
    Limits, *[length] * 5, st.integers(0, 2), st.integers(1, 2), st.booleans(), st.booleans()
)
corpora = st.lists(alignments.aligned_pairs(max_words=7), min_size=1, max_size=4)


def table_of(text, limits, size=0, seed=1, cut=None):
    corpus = index_corpus(text, cut or partial(cut_rules, limits), limits, Budget())
    settings = on_demand.Settings(limits, Sampling(size, seed))
    return on_demand.OnDemandTable([Segment(corpus)], settings)


def sources_of(text):
    return Ragged(text.bitext.source, text.bitext.alignment.source_offsets)


def drawn(table, sentences, threads=1):
    with table.looking_up(sentences, Lookup(10, threads)) as sides:
        return described(table, rows_at(table, sides.numbers).values)


def described(table, rows):
    """By a rule's sides: its counts and links, and its scores."""
    records = table.rules[rows]
    sides = table.source_sides(rows).lists(), table.targets.take(records["target"]).lists()
    facts = zip(
        records[["occurrences", "source_length", "target_length", "gaps", "gap_at_edge"]].tolist(),
        table.orientation_counts[records["orientation"]].tolist(),
        table.links.take(records["links"]).lists(),
        strict=True,
    )
    keys = [(tuple(f), tuple(e)) for f, e in zip(*sides, strict=True)]
    assert len(set(keys)) == len(keys)
    return dict(zip(keys, zip(facts, table.scores[rows].tolist(), strict=True), strict=True))


def assert_same_rules(table, text, grammar, forgotten=0.0):
    """The counts of a share of the target sides may have been `forgotten`."""
    ours, whole = drawn(table, sources_of(text)), described(grammar, np.arange(len(grammar.rules)))
    assert ours.keys() == whole.keys()
    assert all(ours[rule][0] == whole[rule][0] for rule in whole)
    differs = np.abs(np.subtract(*([own[r][1] for r in whole] for own in (ours, whole)))) > 1e-4
    differs = differs.reshape(-1, 4)
    assert not differs[:, 1:].any()
    assert differs[:, 0].sum() <= forgotten * len(whole)
    assert (table.orientation_prior == grammar.orientation_prior).all()
    assert table.total_occurrences == grammar.total_occurrences


@given(st.lists(st.integers(0, 3), max_size=30), st.integers(1, 5))
def test_suffixes_are_sorted(words, depth):
    suffixes = sort_suffixes(np.array(words, np.int32), depth)
    assert suffixes.values.tolist() == sorted(range(len(words)), key=lambda i: words[i : i + depth])
    assert all(words[i] == word for word, row in enumerate(suffixes.lists()) for i in row)


@given(corpora, limits | st.just(DEFAULT))
def test_without_sampling_rules_are_those_of_the_grammar(corpus, limits):
    text = text_of(corpus)
    assert_same_rules(table_of(text, limits), text, train_grammar(text, limits)[0])


@given(corpora, length, st.sampled_from(["word", "hierarchical"]))
def test_without_sampling_phrases_are_those_of_the_table(corpus, length, model):
    text, cut = text_of(corpus), partial(cut_phrases, length, model)
    table = table_of(text, Limits.of_phrases(length), cut=cut)
    assert_same_rules(table, text, train_phrases(text, length, model)[0])


@pytest.mark.slow
def test_without_sampling_on_two_thousand_pairs(reference):
    source, target = read_tokens(reference / "train.zh"), read_tokens(reference / "train.en")
    text = Text.of(source, target, read_links(reference / "links.grow-diag-final-and"))
    assert len(source) == 2000
    assert_same_rules(table_of(text, DEFAULT), text, train_grammar(text, DEFAULT)[0], 0.001)


@pytest.fixture(scope="module")
def skewed():
    """`a` is `x` in the first 900 pairs, and `y` in the last 300. Each pair has its own words."""
    links = [(0, 0), (1, 1), (2, 2)]
    return text_of(
        [
            (["a", f"f{n % 40}", "b"], ["xy"[n >= 900], f"e{n % 40}", "z"], links)
            for n in range(1200)
        ]
    )


def test_a_sample_is_spread_over_the_corpus(skewed):
    rules = drawn(table_of(skewed, DEFAULT, size=40), Ragged.of([[0]]))
    of_word = {e: own for (f, e), own in rules.items() if f == (0,)}
    assert sum(facts[0][0] for facts, _ in of_word.values()) == 40
    (_, (given_target, _, given_source, _)) = of_word[0,]
    assert np.exp(given_source) == pytest.approx(0.75, abs=0.05)
    assert np.exp(given_target) == pytest.approx(1, abs=0.1)  # scaled up to the corpus


def test_a_sample_depends_only_on_its_side_and_seed(skewed, monkeypatch):
    sentences = sources_of(skewed).take(np.arange(40))
    together = drawn(table_of(skewed, DEFAULT, size=7), sentences)
    assert drawn(table_of(skewed, DEFAULT, size=7, seed=2), sentences) != together
    monkeypatch.setattr(on_demand, "_FEWEST_SHARED", 1)
    monkeypatch.setattr(on_demand, "_CUTS_AT_A_TIME", 50)
    assert drawn(table_of(skewed, DEFAULT, size=7), sentences, threads=3) == together
    monkeypatch.setattr(on_demand, "MOST_KEPT", 100)
    table, apart = table_of(skewed, DEFAULT, size=7), {}
    for number in reversed(range(40)):
        apart |= drawn(table, sentences.take(np.array([number])))
    assert table.edition > 2
    assert apart == together


def test_a_full_bucket_keeps_its_heaviest_sides():
    codes, buckets = np.random.default_rng(0).integers(2**62, size=100), np.zeros((1, 8), SLOT)
    for _ in range(3):
        add_counts(buckets, codes, np.where(np.arange(100) % 20 == 7, 1, 0.01))
    counts = counts_of(buckets, codes)
    assert counts[7::20].tolist() == [3] * 5
    assert np.delete(counts, np.s_[7::20]).max() <= 0.031
