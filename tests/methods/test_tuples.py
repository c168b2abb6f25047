from hypothesis import given
from hypothesis import strategies as st

from reordermt._alignment.links import LINK
from reordermt._core.arrays import NONE, Ragged
from reordermt._methods.tuples.train import segment, train_tuples, tuple_statistics, unfold
from tests.helpers import rows_by_sides, text_of
from tests.oracles import alignments

corpora = st.lists(alignments.aligned_pairs(), min_size=1, max_size=3)


def links_of(corpus):
    return Ragged.of((links for *_, links in corpus), LINK)


def tuples_of(text):
    """For each pair, its tuples as two lists of words."""
    found = [[] for _ in text.bitext.alignment.source_offsets[1:]]
    for block in segment(text.bitext.alignment):
        sides = (
            [vocabulary.words[i] for i in ids[block[f"{side}_start"] : block[f"{side}_end"]]]
            for side, vocabulary, ids in zip(
                ("source", "target"), text[:2], text.bitext[:2], strict=True
            )
        )
        found[block["pair"]].append(tuple(sides))
    return found


@given(corpora)
def test_tuples_concatenate_to_their_pair_and_none_can_be_split(corpus):
    for (source, target, links), tuples in zip(corpus, tuples_of(text_of(corpus)), strict=True):
        assert [word for f, _ in tuples for word in f] == source
        assert [word for _, e in tuples for word in e] == target
        start = target_start = 0
        for f, e in tuples:
            end, target_end = start + len(f), target_start + len(e)
            assert f
            assert all((s < end) == (t < target_end) for s, t in links)
            for cut in range(start + 1, end):
                for other in range(target_start, target_end + 1):
                    assert not all((s < cut) == (t < other) for s, t in links)
            start, target_start = end, target_end


def test_unaligned_words():
    corpus = [(["a", "b", "c"], ["w", "x", "y", "z"], [(0, 0), (2, 2)])]
    assert tuples_of(text_of(corpus)) == [[(["a"], ["w"]), (["b"], []), (["c"], ["x", "y", "z"])]]


SWAPPED = [(["le", "chat", "noir"], ["the", "black", "cat"], [(0, 0), (1, 2), (2, 1)])]


def test_embedded_words_get_tuples_that_the_model_has_not_seen():
    tuples, stream = train_tuples(text_of(SWAPPED), links_of(SWAPPED))
    known = {sides: tuples.ids[row] != NONE for sides, row in rows_by_sides(tuples.table).items()}
    assert known == {
        (("le",), ("the",)): True,
        (("chat", "noir"), ("black", "cat")): True,
        (("chat",), ("cat",)): False,
        (("noir",), ("black",)): False,
    }
    assert list(tuple_statistics(tuples, stream).values()) == [2, 2, 1.5, 2]


@given(corpora)
def test_no_link_leaves_its_tuple(corpus):
    table = train_tuples(text_of(corpus), links_of(corpus))[0].table
    for (source, target), row in rows_by_sides(table).items():
        links = table.links.row(table.rules[row]["links"]).tolist()
        assert all(0 <= s < len(source) and t < len(target) for s, t in links)


def test_unfolding_undoes_a_swap():
    text, links = unfold(text_of(SWAPPED), links_of(SWAPPED), links_of(SWAPPED))
    assert tuples_of(text) == [[(["le"], ["the"]), (["noir"], ["black"]), (["chat"], ["cat"])]]
    assert links.lists() == [[(0, 0), (1, 1), (2, 2)]]


@given(corpora)
def test_unfolding_keeps_every_word_and_what_it_is_linked_to(corpus):
    text, moved = unfold(text_of(corpus), links_of(corpus), links_of(corpus))
    for (source, _, links), tuples, new in zip(corpus, tuples_of(text), moved.lists(), strict=True):
        words = [word for f, _ in tuples for word in f]
        assert sorted(words) == sorted(source)
        assert sorted((words[s], t) for s, t in new) == sorted((source[s], t) for s, t in links)
