import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._syntax.choices import Tool, choose_parser
from reordermt._syntax.dependencies import to_constituents
from reordermt._syntax.nodes import MAX_DEPTH, is_word
from reordermt._syntax.parsing import is_failed, load_parser, make_parser
from reordermt._syntax.trees import constituents, tree_from_line, tree_to_line
from reordermt._syntax.words import ROOT, Word

ODD = ["(", ")", "-LRB-", "NON", "<<", "@0", "|||", "&amp;", "%28", "\\", "'t", "中", "x" * 500]
TAGS = [["D", "N", "V", "D", "N"], ["D", "N", "V"], ["V", "V"], ["N", "N"]]


def parser_for(folder, setting, language="en"):
    make_parser(folder, choose_parser(setting, language), language, TAGS, None)
    return load_parser(folder)


@pytest.fixture(params=["builtin", "shallow", "udpipe", "spacy"])
def parser(request, tmp_path):
    if request.param in ("builtin", "shallow"):
        return parser_for(tmp_path, request.param)
    model = request.getfixturevalue(f"{request.param}_model")
    return parser_for(tmp_path, f"{request.param}:{model}")


def test_a_tree_has_our_tokens_whatever_the_other_sentences(parser):
    sentences = [ODD, [], ["the", "cat", "sleeps"], ["of", "cats"] * 400, *[[w] for w in ODD]]
    tags = [["DNV"[n % 3] for n in range(len(words))] for words in sentences]
    trees = parser.parse(sentences, tags)
    assert [tree.leaves() for tree in trees] == sentences
    assert parser.parse(sentences[::-1], tags[::-1]) == trees[::-1]
    for tree in trees:
        assert tree.height() <= MAX_DEPTH + 1
        assert tree_from_line(tree_to_line(tree)) == tree


@pytest.mark.parametrize(
    ("sentence", "phrases"),
    [
        (
            "the man in the red hat is reading a book .",
            ["NP the man in the red hat", "PP in the red hat", "VP is reading a book", "NP a book"],
        ),
        (
            "tom &apos;s sister said that she wants to buy a cup of tea .",
            ["NP tom &apos;s sister", "SBAR that she wants to buy a cup of tea", "NP a cup of tea"],
        ),
        ("cats and dogs don &apos;t swim", ["NP cats and dogs", "VP don &apos;t swim"]),
    ],
)
def test_english_phrases_nest(tmp_path, sentence, phrases):
    words = sentence.split()
    [tree] = parser_for(tmp_path, "auto").parse([words], None)
    found = [" ".join([label, *words[start:end]]) for start, end, label in constituents(tree)]
    assert set(phrases) <= set(found)


def test_shallow_phrases_join_the_tags_that_attract_each_other(tmp_path):
    [tree] = parser_for(tmp_path, "auto", "fi").parse([list("abcde")], TAGS[:1])
    assert {(0, 2, "D..N"), (3, 5, "D..N")} <= set(constituents(tree))


def test_a_udpipe_model_parses(tmp_path, udpipe_model):
    [tree] = parser_for(tmp_path, f"udpipe:{udpipe_model}").parse([["the", "cat", "sleeps"]], None)
    assert tree == Tree.fromstring("(S (NP-nsubj (DP-det (DET the)) (NOUN cat)) (VERB sleeps))")


def test_a_udpipe_model_without_a_parser_is_refused(tmp_path, udpipe_tagger_only):
    with pytest.raises(InputError, match="UDPipe cannot use it"):
        parser_for(tmp_path, f"udpipe:{udpipe_tagger_only}").parse([["cat"]], None)


def test_given_trees_have_no_parser(tmp_path):
    make_parser(tmp_path, Tool("given"), "en", None, None)
    assert load_parser(tmp_path) is None


def converted(heads):
    words = [Word(str(n), "T", head, "dep") for n, head in enumerate(heads)]
    return to_constituents([word.form for word in words], words)


def heads_in(tree, above=ROOT):
    [head] = [int(child[0]) for child in tree if is_word(child)]
    heads = {head: above}
    for child in tree:
        heads |= {} if is_word(child) else heads_in(child, head)
    return heads


def ancestors(heads, word):
    return [] if word == ROOT else [word, *ancestors(heads, heads[word])]


@given(st.integers(1, 9).flatmap(lambda size: st.permutations(range(size))), st.randoms())
def test_crossing_arcs_are_lifted_and_a_projective_tree_is_kept(order, rng):
    heads = [ROOT] * len(order)
    for rank, word in enumerate(order[1:], 1):
        heads[word] = rng.choice(order[:rank])
    tree = converted(heads)
    assert tree.leaves() == [str(word) for word in range(len(heads))]
    lifted = heads_in(tree)
    assert all(lifted[word] in ancestors(heads, heads[word]) for word in order[1:])
    projective = all(
        heads[word] in ancestors(heads, between)
        for word in order[1:]
        for between in range(*sorted([word, heads[word]]))
    )
    assert (lifted == dict(enumerate(heads))) == projective


@pytest.mark.parametrize(
    ("heads", "failed"), [([1, 0], True), ([ROOT, 1], True), ([ROOT, 7], True), ([ROOT] * 2, False)]
)
def test_heads_that_make_no_tree_fail_but_several_roots_do_not(heads, failed):
    tree = converted(heads)
    assert (tree.leaves(), is_failed(tree)) == (["0", "1"], failed)
