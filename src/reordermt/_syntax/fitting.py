"""Putting our tokens at the leaves of a tree that was made for another tokenisation."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate
from pathlib import Path

from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._corpus.text.segmenting import simplify
from reordermt._corpus.text.spacing import MARKS
from reordermt._syntax.nodes import failed_tree, is_failed, is_word
from reordermt._syntax.spelling import unescape

_LEAST_SIMILARITY = 0.6  # low enough for `au lit` against `à le lit`
_SHOWN = 60


def fit_trees(
    trees: Sequence[Tree],
    sentences: Sequence[Sequence[str]],
    line_numbers: Sequence[int] | None = None,
    path: Path | str | None = None,
) -> list[Tree]:
    """A tree over each sentence. That of `sentences[i]` is number `line_numbers[i]`, from 1."""
    numbers = range(1, len(sentences) + 1) if line_numbers is None else line_numbers
    needed = max(numbers, default=0)
    if len(trees) < needed or (line_numbers is None and len(trees) > needed):
        cause = f"has {len(trees)} trees for {needed} sentences"
        raise InputError(cause, "Give one tree for each line of the text.", path)
    return [
        _fit(trees[number - 1], tokens, number, path)
        for tokens, number in zip(sentences, numbers, strict=True)
    ]


def _fit(tree: Tree, tokens: Sequence[str], number: int, path: Path | str | None) -> Tree:
    if is_failed(tree) or not tokens:
        return failed_tree(tokens)
    leaves = tree.leaves()
    owners = _leaf_of_each_token(leaves, tokens)
    if owners is None:
        raise InputError(
            f"tree {number} has the {len(leaves)} words '{' '.join(leaves)[:_SHOWN]}', but line "
            f"{number} of the text has the {len(tokens)} tokens '{' '.join(tokens)[:_SHOWN]}'",
            "Look for a missing or extra tree at or before this one.",
            path,
        )
    shares: list[list[str]] = [[] for _ in leaves]
    for token, owner in zip(tokens, owners, strict=True):
        shares[owner].append(token)
    return _with_leaves(tree, iter(shares))[0]


def _leaf_of_each_token(leaves: Sequence[str], tokens: Sequence[str]) -> Sequence[int] | None:
    """A token goes to the leaf that holds its first character."""
    if list(leaves) == list(tokens):
        return range(len(tokens))
    theirs, ours = list(map(_spelling, leaves)), list(map(_spelling, tokens))
    their_text, our_text = "".join(theirs), "".join(ours)
    if their_text != our_text and len(leaves) == len(tokens):
        return range(len(tokens))  # the same words, spelt in another way
    places = _places(our_text, their_text)
    if places is None:
        return None
    leaf_at = [leaf for leaf, word in enumerate(theirs) for _ in word]
    starts = accumulate(map(len, ours[:-1]), initial=0)
    return [leaf_at[places[min(start, len(places) - 1)]] for start in starts]


def _places(ours: str, theirs: str) -> Sequence[int] | None:
    """Where each of our characters stands in their text, or None if the texts are unlike."""
    if ours == theirs:
        return range(len(ours))
    matcher = SequenceMatcher(None, ours, theirs, autojunk=False)
    if matcher.ratio() < _LEAST_SIMILARITY:
        return None
    return [
        min(low + step * (high - low) // (end - start), len(theirs) - 1)
        for _, start, end, low, high in matcher.get_opcodes()
        for step in range(end - start)
    ]


def _spelling(word: str) -> str:
    word = unescape(word).strip(MARKS).casefold()
    return word if word.isascii() else simplify(word)


def _with_leaves(node: Tree, shares: Iterator[list[str]]) -> list[Tree]:
    """What takes a node's place: nothing if it gets no token, and a node a token if it is a tag."""
    if is_word(node):
        return [Tree(node.label(), [token]) for token in next(shares)]
    children = [new for child in node for new in _with_leaves(child, shares)]
    return [Tree(node.label(), children)] if children else []
