"""Other people's trees are fitted to our tokens by their characters."""

import pytest
from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._syntax.nodes import category
from reordermt._syntax.trees import fit_trees, trees_in

LONG = "the old ferry that leaves the northern harbour at dawn carries mail and bread to the island"


def conllu(*rows):
    """Each row is `ID FORM`, and for a word also `TAG HEAD RELATION`."""
    fields = ([*row.split(), "_", "_", "_"][:5] for row in rows)
    return trees_in([f"{n}\t{w}\t_\t{t}\t_\t_\t{h}\t{r}\t_\t_" for n, w, t, h, r in fields], "x")


def flat(words):
    """Each word's tag is its position."""
    return [Tree("S", [Tree(str(n), [word]) for n, word in enumerate(words.split())])]


def tags(trees, text):
    [tree] = fit_trees(trees, [text.split()])
    assert tree.leaves() == text.split()
    assert {type(leaf) for leaf in tree.leaves()} == {str}
    return " ".join(tag for _, tag in tree.pos())


MARKET = conllu(
    *("1-2 Au", "1 À ADP 3 case", "2 le DET 3 det", "3 marché NOUN 0 root"),
    *("4-5 des", "4 de ADP 6 case", "5 les DET 6 det", "6 presqu'îles NOUN 3 nmod"),
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("au marché des presqu'îles", "ADP NOUN ADP NOUN"),
        ("au marché des presqu ' îles", "ADP NOUN ADP NOUN NOUN NOUN"),  # as many as the words
        ("à le marché de les presqu'îles", "ADP DET NOUN ADP DET NOUN"),
        ("à le marché des presqu'îles", "ADP DET NOUN ADP NOUN"),
    ],
)
def test_multiword_tokens_fit_as_written_or_as_words(text, expected):
    assert tags(MARKET, text) == expected


def test_a_multiword_token_need_not_look_like_its_words():
    trees = conllu("1-3 Dáselo", "1 Da VERB 0 root", "2 él PRON 1 iobj", "3 él DET 1 obj")
    assert tags(trees, "dáselo") == "VERB"
    assert tags(conllu("1-2 ò", "1 a ADP 2 case", "2 el DET 0 root"), "ò") == "ADP"
    with pytest.raises(InputError, match="tree 1 has"):
        tags(trees, "tómalo")


def test_tokens_that_cut_a_multiword_token_go_to_its_words():
    trees = conllu("1-2 won't", "1 will AUX 3 aux", "2 not PART 3 advmod", "3 go VERB 0 root")
    assert tags(trees, "wo n't go") == "AUX PART VERB"


@pytest.mark.parametrize("row", ["1-9 xy", "7-8 xy", "1-2 _", "1-2 ￭"])
def test_an_odd_range_line_does_no_harm(row):
    assert tags(conllu(row, "1 a X 0 root", "2 b Y 1 dep"), "A B") == "X Y"


@pytest.mark.parametrize(
    ("theirs", "ours", "expected"),
    [
        ("`` Go ''", '"￭ go ￭"', "0 1 2"),
        ('" Go "', "&quot; go &quot;", "0 1 2"),
        ("“ Go ”", "« go »", "0 1 2"),
        ("-LRB- a -rrb-", "( a )", "0 1 2"),
        ("1\\/2 -- R&amp;D ...", "1/2 — r&d …", "0 1 2 3"),
        ("well-read man", "well @-@ read man", "0 0 0 1"),
        ("他們 來 了 。", "他们 来了 。", "0 1 3"),
        ("憑 藉 它", "凭借 它", "0 2"),
        ("看著 我", "看 着 我", "0 0 1"),
        ("ＡＢ １２", "ab 12", "0 1"),
        ("STRASSE IŞIK Ecole", "straße ışık école", "0 1 2"),
        ("10_000 km", "10␣000 ▁ km", "0 1 1"),
        ("my colour", "my color", "0 1"),
        ("it rains", "it rains .", "0 1 1"),
        ("I ca n't re-enter", "i can't re - enter", "0 1 3 3 3"),
        ("de le porte-clé", "du porte - clé", "0 2 2 2"),  # no range line says so
        ("a b", "a b ▁", "0 1 1"),
        ("▁", "!", "0"),
    ],
)
def test_respellings_fit(theirs, ours, expected):
    assert tags(flat(theirs), ours) == expected


def test_a_long_sentence_may_lose_a_word():
    assert tags(flat(LONG.replace("old ", "")), LONG).endswith("13 14 15")


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("birds sing loudly", "we eat rice"),
        ("the cat sleeps .", "the dog sleeps ."),
        ("the cat sleeps", "the cat never sleeps"),
        ("Tom saw Mary", "Mary saw Tom"),
        ("yes", "no"),
        ("!", "no"),
        ("我 喜欢 猫 。", "我 喜欢 狗 。"),
        (LONG, LONG.replace("mail and bread", "soldiers or tourists")),
    ],
)
def test_another_sentence_is_refused_however_many_words_it_has(theirs, ours):
    with pytest.raises(InputError, match=r"mine: tree 1 has .* but line 1 of the text"):
        fit_trees(flat(theirs), [ours.split()], path="mine")


def test_the_refusal_shows_where_long_sentences_part():
    with pytest.raises(InputError, match=r"'\.\.\. dawn carries mail.*'\.\.\. dawn carries no"):
        tags(flat(LONG), LONG.replace("mail and bread", "no passengers at all"))


def label(*relations):
    rows = (f"{n} w NOUN 1 {relation}" for n, relation in enumerate(relations, 2))
    return category(conllu("1 v VERB 0 ROOT", *rows)[0].label())


@pytest.mark.parametrize(
    "relations",
    ["nsubj", "nsubj:pass", "nsubjpass", "csubjpass", "sb", "SB", "ep", "expl:subj", "expl attr"],
)
def test_a_subject_in_any_scheme_makes_a_clause(relations):
    assert label(*relations.split()) == "S"


@pytest.mark.parametrize("relation", ["obj", "oa", "sbp", "agent", "expl", "expl:pv"])
def test_other_relations_do_not(relation):
    assert label(relation) == "VP"
