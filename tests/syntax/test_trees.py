import gzip
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._syntax.nodes import failed_tree, is_failed
from reordermt._syntax.trees import (
    TreeFile,
    as_lists,
    constituents,
    fit_trees,
    read_trees,
    tree_from_line,
    tree_to_line,
    write_trees,
)

CLEAN = "(S (NP-SBJ (D the) (N cat)) (VP (V sleeps)))"
TREE = Tree.fromstring(CLEAN)


@pytest.fixture
def read(tmp_path):
    def read(text, lines=None):
        (tmp_path / "trees").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_trees(tmp_path / "trees", None, lines and ("text", lines))

    return read


def conllu(*rows):
    fields = [row.split() for row in rows]
    return "".join(f"{n}\t{w}\t_\t{t}\t_\t_\t{h}\t{r}\t_\t_\n" for n, w, t, h, r in fields) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        f"( {CLEAN} )",
        f"(ROOT{CLEAN})",
        "(TOP\r\n (S\r\n  (NP-SBJ (D the)\t(N cat))\r\n\r\n  (VP (V sleeps))))\r\n\r\n",
        "(S (NP-SBJ-1 (D the) (N cat)) (VP=2 (V sleeps) (NP (-NONE- *T*-1))))",
        gzip.compress(f"{CLEAN}\n".encode("utf-16"), mtime=0),
    ],
)
def test_penn_dialects_read_alike(read, text):
    assert read(text) == [TREE]


def test_brackets_as_words_and_words_without_tags(read):
    [tree] = read("(S (-LRB- -LRB-) (N f-LRB-x-RRB-) (P () (P )) (NP two words))")
    assert tree.leaves() == ["(", "f(x)", "(", ")", "two", "words"]
    assert [tag for _, tag in tree.pos()] == ["-LRB-", "N", "P", "P", "X", "X"]


@pytest.mark.parametrize("failure", ["(())", "()", "(ROOT)", "", "SENTENCE_SKIPPED_OR_UNPARSABLE"])
def test_a_failed_parse_keeps_its_place_and_is_flat(read, failure):
    trees = read(f"{CLEAN}\n{failure}\n{CLEAN}\n", 3)
    fitted = fit_trees(trees, [TREE.leaves(), ["a", "b"], TREE.leaves()])
    assert [is_failed(tree) for tree in fitted] == [False, True, False]
    assert fitted[1].pos() == [("a", "X"), ("b", "X")]


def test_blank_lines_between_all_trees_only_part_them(read):
    assert read(f"{CLEAN}\n\n{CLEAN}\n\n") == read(f"{CLEAN}\n\n{CLEAN}\n\n", 2) == [TREE, TREE]


def test_conllu_with_comments_multiword_tokens_and_empty_nodes(read):
    rows = ["1 va VERB 0 root", "2-3 au _ _ _", "2 à ADP 4 case", "3 le DET 4 det"]
    rows += ["3.1 grand ADJ _ _", "4 lit NOUN 1 obl"]
    trees = read("# newdoc\n\n# text = va au lit\n" + conllu(*rows) + conllu("1 # X _ _"))
    assert [is_failed(tree) for tree in trees] == [False, True]
    words, surface = fit_trees(trees, [["va", "à", "le", "lit"], ["va", "au", "lit"]], [1, 1])
    assert (1, 4, "PP") in constituents(words)
    assert surface.pos() == [("va", "VERB"), ("au", "ADP"), ("lit", "NOUN")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{CLEAN}\n(S (N a)\n{CLEAN}", "line 2: the tree that starts here is never closed"),
        (f"{CLEAN}\n{CLEAN})", r"line 2: '\)' stands outside"),
        ("the cat sleeps", "line 1: 'the' stands outside"),
        ("# a\n1\tcat\n", "line 2: has 2 of CoNLL-U's ten fields"),
        (conllu("1 a X 0 root", "1 b X 0 root"), "line 2: has word '1' where 2 is due"),
        (conllu("1 a X -1 root"), "line 1: the head '-1' is not a number"),
        (conllu("1 a X one root"), "line 1: is not CoNLL-U .*'head'.*'one'"),
        (CLEAN, r"text has 3 lines, but .*trees has 1 trees"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, 3)


def test_very_deep_trees_are_flattened_below_a_depth(read):
    size = 3000
    chain = conllu(*[f"{n + 1} w NOUN {n} dep" for n in range(size)])
    for text in ("(S (N w) " * size + ")" * size, chain):
        [tree] = fit_trees(read(text), [["w"] * size])
        assert tree_from_line(tree_to_line(tree)) == tree
        assert constituents(tree)[-1][:2] == (0, size)
        assert json.dumps(as_lists(tree)).count('"w"') == size


@pytest.mark.parametrize(
    ("tokens", "expected"),
    [
        ("THE Cat sleeps", "(S (NP-SBJ (D THE) (N Cat)) (VP (V sleeps)))"),
        ("the ca t sleeps", "(S (NP-SBJ (D the) (N ca) (N t)) (VP (V sleeps)))"),
        ("th e catsleeps", "(S (NP-SBJ (D th) (D e) (N catsleeps)))"),
    ],
)
def test_trees_take_our_tokens(tokens, expected):
    assert fit_trees([TREE], [tokens.split()]) == [Tree.fromstring(expected)]


@given(st.lists(st.text(".,-'(▁", min_size=1, max_size=5), max_size=6))
def test_a_fitted_tree_has_exactly_our_tokens(extra):
    tokens = [*extra[:1], "thec", "atsleeps", *(word[0] for word in extra[1:])]
    assert fit_trees([TREE], [tokens])[0].leaves() == tokens


def test_a_tree_of_another_sentence_is_refused():
    with pytest.raises(InputError, match="mine: tree 2 has the 3 words 'the cat sleeps'"):
        fit_trees([TREE, TREE], [["go", "away"]], [2], "mine")
    with pytest.raises(InputError, match="has 2 trees for 1 sentences"):
        fit_trees([TREE, TREE], [TREE.leaves()])


def test_own_files_keep_any_word_and_notice_damage(tmp_path):
    trees = [TREE, failed_tree([]), failed_tree(["(", "-LRB-", "%28", "a)b", "\\", "中"])]
    path = tmp_path / "trees.json"
    write_trees(path, trees)
    assert list(TreeFile(path)) == trees
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="truncated"):
        list(TreeFile(path))


def test_spans_and_lists():
    spans = [(0, 1, "D"), (1, 2, "N"), (0, 2, "NP"), (2, 3, "V"), (2, 3, "VP"), (0, 3, "S")]
    assert constituents(TREE) == spans
    assert as_lists(TREE[0]) == ["NP-SBJ", ["D", "the"], ["N", "cat"]]


def test_a_real_treebank_reads_without_a_failure(data):
    for language in ("en", "zh"):
        trees = read_trees(data / "data" / "pud" / f"{language}.conllu.gz")
        assert (len(trees), sum(map(is_failed, trees))) == (1000, 0)
