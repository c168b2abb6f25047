import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reordermt._alignment.links import read_links
from reordermt._corpus.reading import read_tokens
from reordermt._methods.hiero.score import count_at_least
from reordermt._tables.grammar import Grammar
from reordermt._tables.moses_rules import read_rule_table
from reordermt._tables.rules import extracted_rules
from reordermt._tables.training.gaps import Limits
from reordermt._tables.training.text import Text
from tests.helpers import MOSES_LIMITS, grammar_of, rows_by_sides, train_grammar
from tests.oracles import alignments, grammars

length = st.integers(2, 6)
limits = st.builds(
    Limits, *[length] * 5, st.integers(0, 2), st.integers(1, 2), st.booleans(), st.booleans()
)


@given(st.lists(alignments.aligned_pairs(), min_size=1, max_size=3), limits | st.just(MOSES_LIMITS))
def test_grammar_equals_its_twin(corpus, limits):
    grammar, expected = grammar_of(corpus, limits), grammars.train(corpus, limits)
    rows = rows_by_sides(grammar)
    assert len(rows) == len(grammar.rules)
    assert rows.keys() == expected.keys()
    for sides, rule in expected.items():
        record, scores = grammar.rules[rows[sides]], grammar.scores[rows[sides]]
        assert abs(scores[0] - rule.source_given_target) < 1e-5
        assert abs(scores[2] - rule.target_given_source) < 1e-5
        chosen = rule.best.index(frozenset(grammar.links.row(record["links"]).tolist()))
        assert abs(scores[3] - rule.target_weights[chosen]) < 1e-5
        assert min(abs(scores[1] - weight) for weight in rule.source_weights) < 1e-5
        assert record["occurrences"] == rule.orientations.total()
        assert grammar.orientation_counts[record["orientation"]].tolist() == [
            [sum(n for both, n in rule.orientations.items() if both[way] == o) for o in range(3)]
            for way in range(2)
        ]


def test_grammar_equals_moses(reference):
    source, target = read_tokens(reference / "train.zh"), read_tokens(reference / "train.en")
    links = read_links(reference / "links.grow-diag-final-and")
    ours, _ = train_grammar(Text.of(source, target, links), MOSES_LIMITS, threads=2)
    moses = read_rule_table(reference / "rule-table.gz", 4, orientation=False)
    our_rows, moses_rows = rows_by_sides(ours), rows_by_sides(moses)
    assert len(our_rows) == 456_505
    assert our_rows.keys() == moses_rows.keys()
    difference = abs(ours.scores[[our_rows[sides] for sides in moses_rows]] - moses.scores)
    # Moses sums counts as six-digit text, and rounds word probabilities to seven decimals.
    differing = [sides for sides, row in moses_rows.items() if difference[row].max() > 2e-3]
    # It also mixes up four pairs of rules that differ only in the order of gaps (docs/moses.md).
    assert len(differing) <= 8
    for f, e in differing:
        twin = moses_rows[f, tuple(s if isinstance(s, str) else 1 - s for s in e)]
        mixed = [*moses.scores[twin, :3], moses.scores[moses_rows[f, e], 3]]
        np.testing.assert_allclose(ours.scores[our_rows[f, e]], mixed, atol=2e-3)


def test_count_features_fire_from_two_three_and_four_occurrences():
    corpus = [([f"f{n}"], ["e"], [(0, 0)]) for n in range(1, 6) for _ in range(n)]
    grammar = grammar_of(corpus)
    rows = np.array([rows_by_sides(grammar)[(f"f{n}",), ("e",)] for n in range(1, 6)])
    values = count_at_least.values(extracted_rules(grammar, rows))
    assert values.tolist() == [[0, 0, 0], [1, 0, 0], [1, 1, 0], [1, 1, 1], [1, 1, 1]]


@pytest.mark.parametrize("word", ["[X]", "[X,1]", "|||", "NULL", "<s>", "@0", "nan"])
def test_odd_tokens_are_ordinary_words_on_disk(tmp_path, word):
    def corpus(w):
        return [([w, "b", "c"], ["x", w, "z"], [(0, 1), (1, 0)]), (["b"], [w], [])]

    grammar_of(corpus(word)).save(tmp_path)
    loaded = Grammar.load(tmp_path)
    assert ((word,), (word,)) in rows_by_sides(loaded)
    np.testing.assert_array_equal(loaded.scores, grammar_of(corpus("plain")).scores)
