"""Putting our tokens at the leaves of a tree that was made for another tokenisation."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile
from operator import eq
from pathlib import Path

from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._syntax.likeness import are_one_sentence, places_in, spellings
from reordermt._syntax.nodes import failed_tree, is_failed, is_word
from reordermt._syntax.words import Part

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
        theirs, ours = _where_they_part(leaves, tokens)
        raise InputError(
            f"tree {number} has the {len(leaves)} words '{theirs}', but line {number} of the text "
            f"has the {len(tokens)} tokens '{ours}'",
            "Look for a missing or extra tree at or before this one, or parse this line again.",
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
    ours = spellings(tokens)
    theirs = _fitting_spelling(leaves, ours)
    if theirs is None:
        return None
    leaf_at = [leaf for leaf, word in enumerate(theirs) for _ in word]
    if not (leaf_at and any(ours)):  # a side has only invisible characters
        return [0] * len(tokens)
    places = places_in("".join(ours), "".join(theirs))
    starts = accumulate(map(len, ours[:-1]), initial=0)
    return [leaf_at[places[min(start, len(places) - 1)]] for start in starts]


def _fitting_spelling(leaves: Sequence[str], ours: Sequence[str]) -> list[str] | None:
    """The text may have multiword tokens as they are written, or their words."""
    words = spellings(leaves)
    written = [
        leaf.written if isinstance(leaf, Part) else word
        for leaf, word in zip(leaves, words, strict=True)
    ]
    ways = [words] if written == words else [written, words]
    exact = (way for way in ways if "".join(way) == "".join(ours))
    return next(exact, None) or next((way for way in ways if are_one_sentence(ours, way)), None)


def _where_they_part(leaves: Sequence[str], tokens: Sequence[str]) -> tuple[str, str]:
    """Some of each. If they are long, it begins just before their first difference."""
    same = sum(takewhile(bool, map(eq, spellings(leaves), spellings(tokens))))
    start = max(0, same - 2) if len(" ".join(leaves)) > _SHOWN else 0
    theirs, ours = ("... " * bool(start) + " ".join(side[start:]) for side in (leaves, tokens))
    return theirs[:_SHOWN], ours[:_SHOWN]


def _with_leaves(node: Tree, shares: Iterator[list[str]]) -> list[Tree]:
    """What takes a node's place: nothing if it gets no token, and a node a token if it is a tag."""
    if is_word(node):
        return [Tree(node.label(), [token]) for token in next(shares)]
    children = [new for child in node for new in _with_leaves(child, shares)]
    return [Tree(node.label(), children)] if children else []
