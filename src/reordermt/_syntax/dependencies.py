"""From dependencies to constituents: each head makes one phrase with its dependents."""

from collections.abc import Sequence

from nltk import Tree

from reordermt._syntax.nodes import failed_tree, limit_depth
from reordermt._syntax.words import ROOT, Word

_PHRASES = {
    **dict.fromkeys(["NOUN", "PROPN", "PRON"], "NP"),
    **dict.fromkeys(["VERB", "AUX"], "VP"),
    **{"ADJ": "ADJP", "ADV": "ADVP", "ADP": "PP", "NUM": "QP", "DET": "DP"},
}
_SUBJECTS = {
    *("nsubj", "csubj", "expl:subj"),  # Universal Dependencies, with any subtype of the first two
    *("nsubjpass", "csubjpass", "xsubj"),  # Stanford's and ClearNLP's: spaCy's English and Chinese
    *("sb", "sp", "ep"),  # TIGER's: spaCy's German. Its `sbp` is the agent of a passive
    *("su", "suj", "subj", "sbj"),  # older treebanks
}


def to_constituents(tokens: Sequence[str], words: Sequence[Word]) -> Tree:
    """A tree over the tokens in their order. Heads that make no tree give a failed parse."""
    heads = _with_one_root([word.head for word in words])
    order = _top_down(heads)
    if not words or len(order) < len(words):
        return failed_tree(tokens)
    dependents = _dependents(_projective(heads, order))
    phrases: dict[int, Tree] = {}
    for head in reversed(order):
        phrases[head] = Tree(words[head].tag, [tokens[head]])
        children = [phrases[child] for child in sorted([head, *dependents[head]])]
        label = _label(words[head], [words[child] for child in dependents[head]])
        phrases[head] = Tree(label, children)
    return limit_depth(phrases[order[0]])


def _label(head: Word, dependents: Sequence[Word]) -> str:
    phrase = _PHRASES.get(head.tag, f"{head.tag}P")
    if _has_subject(dependents):
        phrase = "S"
    elif any(word.relation == "case" and word.tag != "PART" for word in dependents):
        phrase = "PP"
    return phrase if head.head == ROOT else f"{phrase}-{head.relation}"


def _has_subject(dependents: Sequence[Word]) -> bool:
    relations = {word.relation.lower() for word in dependents}
    relations |= {relation.partition(":")[0] for relation in relations}
    # ClearNLP's `there is a cat` has only these two. Elsewhere, `expl` may be a reflexive.
    return not relations.isdisjoint(_SUBJECTS) or relations >= {"expl", "attr"}


def _with_one_root(heads: list[int]) -> list[int]:
    """Later roots hang from the first."""
    first = heads.index(ROOT) if ROOT in heads else ROOT
    return [first if head == ROOT and word != first else head for word, head in enumerate(heads)]


def _dependents(heads: Sequence[int]) -> dict[int, list[int]]:
    dependents: dict[int, list[int]] = {head: [] for head in range(ROOT, len(heads))}
    for word, head in enumerate(heads):
        dependents.setdefault(head, []).append(word)
    return dependents


def _top_down(heads: Sequence[int]) -> list[int]:
    """The words that the root reaches, heads first. A word in a cycle is not among them."""
    dependents = _dependents(heads)
    order = list(dependents[ROOT])
    for head in order:
        order.extend(dependents[head])
    return order


def _projective(heads: Sequence[int], order: Sequence[int]) -> list[int]:
    """Lift each dependent that a stranger parts from its head, until none is parted."""
    lifted, dependents = list(heads), _dependents(heads)
    spans = [(word, word + 1) for word in range(len(heads))]
    for head in reversed(order):
        start, end = spans[head]
        for child in sorted(dependents[head], key=lambda child: abs(child - head)):
            if spans[child][1] == start:
                start = spans[child][0]
            elif spans[child][0] == end:
                end = spans[child][1]
            else:
                lifted[child] = heads[head]
                dependents[heads[head]].append(child)
        spans[head] = start, end
    return lifted
