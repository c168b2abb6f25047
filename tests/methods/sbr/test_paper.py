"""The worked examples of Khalilov et al. (2009). The trees are reconstructed from its prose."""

from nltk import Tree

from reordermt._methods.sbr.extraction import Instance, main_rules, secondary_rules
from reordermt._methods.sbr.frequency import select_rules, without_contradictions
from reordermt._methods.sbr.matching import FrequencySelection
from reordermt._methods.sbr.nodes import Node
from reordermt._methods.sbr.projection import Projection, projection_matrix
from reordermt._methods.sbr.rules import ANY, Rule, masked, masks
from reordermt._methods.sbr.settings import Settings
from reordermt._methods.sbr.table import RuleTable

PAPER = Settings(selection="frequency", target_filter=True, secondary_rules=True)
FIGURE_2 = "(IP (NP (PN 这)) (VP (ADVP (AD 都)) (VP (VV 包括) (AS 了))) (PU 。))"
FIGURE_2_LINKS = [(1, 1), (2, 0)]


def node(text):
    return Node.of(Tree.fromstring(text))


def spelt(instances):
    return {str(Rule(*instance, 1.0)).removesuffix(" | 1") for instance in instances}


def rule(labels, order, words=None, probability=0.5):
    labels = tuple(labels.split())
    return Rule(labels, words or (ANY,) * len(labels), order, probability)


def reordered(text, *rules, secondary=()):
    table = RuleTable(FrequencySelection(rules, secondary))
    return " ".join(table.apply(Tree.fromstring(text)).tree.leaves())


def test_figure_2_projection_matrix():
    assert projection_matrix(FIGURE_2_LINKS, 5, 2) == [[0, 0, 2, 0, 0], [0, 1, 0, 0, 0]]


def test_figure_2_alignment_strings_and_a_rule_for_each_level_of_a_unary_chain():
    source, target = node(FIGURE_2), node("(VP (VBZ includes) (NP (NN everything)))")
    projection = Projection(FIGURE_2_LINKS, source, target)
    assert projection.source.spelt(source.children[1]) == "1 2"
    assert projection.target.spelt(target) == "2 1"
    assert spelt(main_rules(source, projection, PAPER)) == {
        "ADVP@0 VP@1 -> VP@1 ADVP@0 | ADVP@0 << 都 >> VP@1 << 包括 了 >>",
        "AD@0 VP@1 -> VP@1 AD@0 | AD@0 << 都 >> VP@1 << 包括 了 >>",
    }


def test_figure_3_closed_subsequence():
    source = node("(IP (NP (PN 我)) (VP (VV 要) (NP (NN 茶))))")
    assert Projection([(0, 0), (1, 1), (2, 2)], source).source.spelt(source) == "1 (2 3)"


def test_figure_4_secondary_rules_and_the_rule_that_the_target_forbids():
    source = node(
        "(IP (CP (NP (DT 这个) (NN 季节)) (ADJP (JJ 最新) (DEC 的)))"
        " (VP (VC 是) (NP (DP (DT 什么)) (NP (NN 颜色)))))"
    )
    target = node("(S (WP what) (SQ (NN color) (VP (VBZ is) (NP (DT this) (NN season)))))")
    projection = Projection([(0, 3), (1, 4), (5, 0), (6, 1)], source, target)
    assert projection.source.spelt(source) == "(1 2) (3 4)"
    assert spelt(secondary_rules(source, projection, PAPER)) == {
        f"{a}@0 {b}@1 {c}@2 -> {b}@1 {c}@2 {a}@0 | "
        f"{a}@0 << {words} >> {b}@1 << 什么 >> {c}@2 << 颜色 >>"
        for a, words in [("NP", "这个 季节"), ("CP", "这个 季节 最新 的")]
        for b in ("DP", "DT")
        for c in ("NP", "NN")
    }

    def swaps_the_top(settings):
        found = main_rules(source, projection, settings)
        return any((each.labels, each.order) == (("CP", "VP"), (1, 0)) for each in found)

    assert swaps_the_top(PAPER.model_copy(update={"target_filter": False}))
    assert not swaps_the_top(PAPER)


def test_figure_5_expansion():
    initial = Instance(("QP", "CP", "NP"), ("个", "不错", "夜总会"), (0, 1, 2))
    expanded = spelt(initial._replace(lexicon=masked(initial.lexicon, m)) for m in masks(3, 4))
    assert len(expanded) == 8
    assert "QP@0 CP@1 NP@2 -> QP@0 CP@1 NP@2" in expanded
    assert (
        "QP@0 CP@1 NP@2 -> QP@0 CP@1 NP@2 | QP@0 << NON >> CP@1 << 不错 >> NP@2 << NON >>"
        in expanded
    )
    counts = select_rules([[initial]], PAPER)[1]
    assert counts == {"lexicalised": 1, "partly lexicalised": 2**3 - 2, "general": 1}


def test_counted_by_pairs_one_sentence_is_too_little_for_a_general_rule():
    def has_general_rule(sentences, counts):
        rules, _ = select_rules(sentences, PAPER.model_copy(update={"counts": counts}))
        return (ANY, ANY) in [each.lexicon for each in rules]

    swaps = [Instance(("A", "B"), ("a", word), (1, 0)) for word in "bcd"]
    assert has_general_rule([swaps], "occurrences")
    assert not has_general_rule([swaps], "pairs")
    assert has_general_rule([[swap] for swap in swaps], "pairs")


def test_section_4_4_prunes_only_general_rules_and_keeps_the_most_probable():
    def kept(swaps, stays=0):
        orders = [(1, 0)] * swaps + [(0, 1)] * stays
        rules = select_rules([[Instance(("A", "B"), ("a", "b"), o)] for o in orders], PAPER)[0]
        return {each.lexicon: (each.order, each.probability) for each in rules}

    assert set(kept(2)) == {("a", "b"), ("a", ANY), (ANY, "b")}
    assert kept(3, 1)[ANY, ANY] == ((1, 0), 0.75)
    assert kept(3, 9) == {(ANY, ANY): ((0, 1), 0.75)}


def test_a_rare_rule_with_words_can_be_pruned_too():
    seen = [("a", "b"), ("a", "c"), ("a", "b"), ("d", "e")]
    instances = [[Instance(("A", "B"), words, (1, 0))] for words in seen]
    rules, _ = select_rules(instances, PAPER.model_copy(update={"min_lexical_count": 3}))
    assert {each.lexicon for each in rules} == {(ANY, ANY), ("a", ANY)}


def test_section_4_4_removes_the_less_probable_of_a_recurring_contradiction():
    likelier, other = rule("NP VP", (1, 0), None, 0.8), rule("VP NP", (1, 0), None, 0.6)
    with_words = rule("VP NP", (1, 0), ("v", "n"), 0.6)
    assert without_contradictions([other, likelier, with_words]) == [likelier, with_words]


def test_section_4_5_applies_the_longest_rule():
    tree, short = "(X (NN n) (JJ j) (RB r))", rule("NN JJ", (1, 0), ("n", "j"), 1.0)
    assert reordered(tree, short) == "j n r"
    assert reordered(tree, short, rule("NN JJ RB", (2, 0, 1))) == "r n j"


def test_section_4_5_applies_the_most_lexical_rule():
    tree = "(X (A a) (B b) (C c))"
    general = rule("A B C", (2, 1, 0), None, 0.9)
    partly = rule("A B C", (1, 0, 2), ("a", ANY, ANY), 0.7)
    fully = rule("A B C", (0, 2, 1), ("a", "b", "c"), 0.5)
    assert reordered(tree, general) == "c b a"
    assert reordered(tree, general, partly) == "b a c"
    assert reordered(tree, general, partly, fully) == "a c b"
    assert reordered("(X (A z) (B b) (C c))", general, partly, fully) == "c b z"


def test_figure_6_reordered_tree():
    table = RuleTable(FrequencySelection([rule("ADVP VP", (1, 0), ("都", "包括 了"))]))
    result = table.apply(Tree.fromstring(FIGURE_2))
    assert result.order == [0, 2, 3, 1, 4]
    assert result.tree == Tree.fromstring(
        "(IP (NP (PN 这)) (VP (VP (VV 包括) (AS 了)) (ADVP (AD 都))) (PU 。))"
    )


def test_a_secondary_rule_moves_nodes_from_different_phrases():
    tree = "(IP (NP (NN season)) (VP (VC is) (NP (DT what) (NN color))))"
    deep = rule("NP DT NN", (1, 2, 0))
    assert reordered(tree, deep) == "season is what color"
    assert reordered(tree, secondary=[deep]) == "what color season is"


def test_a_failed_parse_stays_though_a_rule_fits():
    swap = rule("X X", (1, 0))
    assert reordered("(S (X a) (X b))", swap) == "b a"
    assert reordered("(FAILED (X a) (X b))", swap) == "a b"
