"""English trees from HanTa's C5 tags: base chunks, then phrases nested from right to left."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from nltk import RegexpParser, Tree

from reordermt._syntax.hanta import HantaTagger
from reordermt._syntax.nodes import category, failed_tree, is_word, limit_depth, word_nodes

_BASE_CHUNKS = """
NP: {<DT0>?<AT0|DPS|DT0|DTQ>?(<AV0>?<AJ.|ORD|CRD><CJC>?)*<NN.?|NP0|UNC|ZZ0>+}
    {<AT0|DPS>(<AV0>?<AJ.|ORD|CRD|DT0|PNI>)+}
    {<PNP|PNI|PNX|EX0|DT0>}
    {<CRD>+}
ADJP: {<AV0>*<AJ.|ORD>(<CJC><AJ.>)?}
ADVP: {<AV0>+}
"""
_WINDOW = 12  # how many nodes a rule sees, which keeps the time linear


class _Rule(NamedTuple):
    label: str
    children: re.Pattern[str]
    unless_after: re.Pattern[str]  # the first child belongs to something on its left


def _rule(label: str, children: str, unless_after: str = "<never>") -> _Rule:
    def compiled(pattern: str) -> re.Pattern[str]:
        grouped = pattern.replace("<", "(?:<(?:").replace(">", ")>)")
        return re.compile(grouped.replace(".", "[^<>]"))

    return _Rule(label, compiled(children), compiled(f"({unless_after})$"))


_PP = "PP|PP-of"
_PARTS = f"<AVP|ADVP|ADJP|NP|{_PP}|VP|VP-to|SBAR|XX0>"
_TAIL = f"{_PARTS}*<S>?"
_FINITE = "<V.[BDZ]|VM0>"
_RULES = (  # the first that matches applies
    _rule("NP", "<NP><POS><NP>", "<POS>"),
    _rule("NP", "<NP><PP-of>", "<POS>"),
    _rule("NP", "<NP><SBAR-wh>", "<POS>"),
    _rule("NP", "<NP><CJC><NP>", "<POS>"),
    _rule("NP", "<NP><PP|VP>+(?=<VP-finite>)", "<POS|PRP|PRF>"),
    _rule("PP-of", "<PRF><NP|VP|SBAR-wh>"),
    _rule("PP", "<PRP><NP|VP|PP|PP-of|SBAR-wh>"),
    _rule("ADJP", "<ADJP><PP-of|VP-to>"),
    _rule("VP-to", "<TO0><ADVP>?<VP|VP-finite>"),
    _rule("SQ", "<V[BDH][BDZ]|VM0><XX0>?<NP><ADVP>?<VP|ADJP|NP|PP>", "<NP|ADVP|CJC|TO0>"),
    _rule("VP-finite", f"{_FINITE}({_PARTS}+<S>?|<S|SBAR-wh>?)"),
    _rule("VP", f"<V.[GIN]>(<SBAR-wh>|{_TAIL})"),
    _rule("VP-finite", "<VP-finite><CJC><VP-finite>"),
    _rule("VP", "<VP><CJC><VP>"),
    _rule("S", "<NP><ADVP>?<VP-finite>", "<POS|PRP|PRF>|^<NP><CJC>"),
    _rule("SBAR-wh", "<PNQ|DTQ|AVQ><S|VP-finite|VP-to>|<CJT><VP-finite>"),
    _rule("SBAR", "<CJS|CJT><S|VP>"),
)


class ChunkParser:
    def __init__(self) -> None:
        self._tagger = HantaTagger("en")
        self._chunker = RegexpParser(_BASE_CHUNKS)

    def parse(
        self, sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[str]] | None = None
    ) -> list[Tree]:
        return list(map(self._parse_one, sentences, self._tagger.tag(sentences)))

    def _parse_one(self, tokens: Sequence[str], tags: Sequence[str]) -> Tree:
        if not tokens:
            return failed_tree(tokens)
        nodes = _nest(list(self._chunker.parse(Tree("S", word_nodes(tokens, tags)))))
        # The last mark belongs to the main clause.
        opened = [*nodes[0], *nodes[1:]] if len(nodes) <= 2 and nodes[0].label() == "S" else nodes
        tree = limit_depth(Tree("S", opened))
        for phrase in tree.subtrees(lambda node: not is_word(node)):
            phrase.set_label(category(phrase.label()))
        return tree


def _nest(nodes: list[Tree]) -> list[Tree]:
    """English branches to the right, so a phrase's complements are whole when it is reached."""
    for start in reversed(range(len(nodes))):
        before = _spelt(nodes[max(start - 3, 0) : start])
        while found := _first_match(before, _spelt(nodes[start : start + _WINDOW])):
            label, size = found
            nodes[start : start + size] = [Tree(label, nodes[start : start + size])]
    return nodes


def _first_match(before: str, labels: str) -> tuple[str, int] | None:
    for rule in _RULES:
        if (match := rule.children.match(labels)) and not rule.unless_after.search(before):
            return rule.label, match[0].count("<")
    return None


def _spelt(nodes: Sequence[Tree]) -> str:
    return "".join([f"<{node.label()}>" for node in nodes])
