import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import Tree

from reordermt._alignment.links import LINK
from reordermt._alignment.monotonicity import before_and_after
from reordermt._core.arrays import Ragged
from reordermt._core.errors import InputError
from reordermt._core.spilling import Budget
from reordermt._methods.sbr import learning
from reordermt._methods.sbr.extraction import main_rules
from reordermt._methods.sbr.nodes import Node
from reordermt._methods.sbr.projection import Projection
from reordermt._methods.sbr.settings import Settings
from reordermt._methods.sbr.swaps import best_swaps, order_after
from reordermt._methods.sbr.table import RuleTable
from reordermt._syntax.nodes import failed_tree

seeds = st.integers(0, 10**6)
SELECTIONS = [
    Settings(),
    Settings(open_phrases=False, folds=0),
    Settings(selection="frequency", min_general_count=1),
    Settings(
        selection="frequency",
        folds=0,
        target_filter=True,
        secondary_rules=True,
        min_general_count=1,
    ),
]


def learn(trees, links, *arguments, **keywords):
    return learning.learn(trees, Ragged.of(links, LINK), *arguments, **keywords)


def random_tree(rng, length):
    if length == 1 and rng.random() < 0.7:
        return Tree(rng.choice("NV"), [rng.choice("abc")])
    cuts = sorted(rng.sample(range(1, length), min(length - 1, rng.randint(1, 3))))
    sizes = [end - start for start, end in zip([0, *cuts], [*cuts, length], strict=True)]
    return Tree(rng.choice("PQ"), [random_tree(rng, size) for size in sizes])


def random_pair(rng):
    """A source tree, links, and a target tree."""
    length = rng.randint(1, 7)
    links = [link for link in enumerate(rng.sample(range(length), length)) if rng.random() < 0.8]
    return random_tree(rng, length), links, random_tree(rng, length)


def adjectives_after_nouns(count, prefix):
    """`noun adjective verb` in the source is `adjective noun verb` in the target."""
    trees = [
        Tree.fromstring(f"(S (NP (N {prefix}n{i}) (A {prefix}a{i})) (VP (V v{i % 7})))")
        for i in range(count)
    ]
    return trees, [[(0, 1), (1, 0), (2, 2)]] * count


@pytest.mark.parametrize("chosen", SELECTIONS)
@settings(max_examples=10)
@given(seeds)
def test_the_output_is_a_permutation_of_the_input(chosen, seed):
    rng = random.Random(seed)
    trees, links, targets = zip(*(random_pair(rng) for _ in range(60)), strict=True)
    learnt = learn(trees, links, chosen, targets)
    for tree, applied in zip(trees, learnt.training, strict=True):
        assert sorted(applied.order) == list(range(len(tree.leaves())))
    unseen = [random_tree(rng, rng.randint(1, 40)) for _ in range(10)]
    for tree, order in zip(unseen, learnt.table.orders(unseen), strict=True):
        words, result = tree.leaves(), learnt.table.apply(tree)
        assert sorted(order) == list(range(len(words)))
        assert result.order == order
        assert result.tree.leaves() == [words[old] for old in order]


@given(seeds)
def test_the_target_filter_only_removes_rules(seed):
    source, links, target = random_pair(random.Random(seed))
    source = Node.of(source)
    projection = Projection(links, source, Node.of(target))
    filtered = set(main_rules(source, projection, Settings(target_filter=True)))
    assert filtered <= set(main_rules(source, projection, Settings()))


@pytest.mark.parametrize("selection", ["crossings", "frequency"])
def test_a_stored_table_reorders_unseen_words(selection, tmp_path):
    learn(*adjectives_after_nouns(200, ""), Settings(selection=selection)).table.save(tmp_path)
    trees, links = adjectives_after_nouns(5, "new")
    table = RuleTable.load(tmp_path)
    assert table.orders(trees) == [[1, 0, 2]] * 5
    assert table.apply(trees[0]).rules[0].startswith("N@0 A@1 -> A@1 N@0")
    measured = before_and_after(links, table.orders(trees))
    assert (measured["crossings before"], measured["crossings after"]) == (5, 0)
    assert (measured["tau before"], measured["tau after"]) == (0.333, 1)


def test_folds_keep_a_sentence_from_being_reordered_by_its_own_rules():
    trees, links = adjectives_after_nouns(30, "")
    trees.append(Tree.fromstring("(S (X x) (Y y))"))
    links.append([(0, 1), (1, 0)])
    orders = {
        folds: list(learn(trees, links, Settings(selection="frequency", folds=folds)).training)[
            -1
        ].order
        for folds in (0, 3)
    }
    assert orders == {0: [1, 0], 3: [0, 1]}


@pytest.mark.parametrize("selection", ["crossings", "frequency"])
def test_a_failed_parse_stays_in_place(selection):
    trees, links = adjectives_after_nouns(50, "")
    trees[3] = failed_tree(trees[3].leaves())
    learnt = learn(trees, links, Settings(selection=selection))
    orders = [applied.order for applied in learnt.training]
    assert orders[2:5] == learnt.table.orders(trees[2:5]) == [[1, 0, 2], [0, 1, 2], [1, 0, 2]]


def test_the_budget_changes_neither_weights_nor_orders(tmp_path):
    rng = random.Random(0)
    trees = [random_tree(rng, rng.randint(20, 40)) for _ in range(700)]  # more than one block
    # Each `a` moves behind the next word.
    places = [[i + 1.5 * (w == "a") for i, w in enumerate(tree.leaves())] for tree in trees]
    links = [list(enumerate(np.argsort(np.argsort(own)).tolist())) for own in places]
    roomy, tight = (
        learn(trees, links, Settings(), budget=Budget(mb, tmp_path)) for mb in (99, 0.1)
    )
    assert roomy.table.selection.weights.tobytes() == tight.table.selection.weights.tobytes()
    orders = [applied.order for applied in tight.training]
    assert orders == [applied.order for applied in roomy.training]
    assert before_and_after(links, orders)["% removed"] > 90


def test_links_outside_their_tree_are_refused():
    trees, _ = adjectives_after_nouns(1, "")
    with pytest.raises(InputError, match="3-0 lies outside tree 1"):
        learn(trees, [[(3, 0)]], Settings())


def nested_swaps(start, end):
    """Every order that nested swaps of neighbouring blocks give, with its number of swaps."""
    if end - start == 1:
        yield (start,), 0
    for middle in range(start + 1, end):
        for left, a in nested_swaps(start, middle):
            for right, b in nested_swaps(middle, end):
                yield left + right, a + b
                yield right + left, a + b + 1


@settings(max_examples=40)
@given(seeds)
def test_the_chart_finds_the_best_swaps(seed):
    rng = random.Random(seed)
    length = rng.randint(1, 6)
    gains = np.random.default_rng(seed).uniform(-1, 1, (length, length))

    def worth(order, swaps):
        return sum(gains[b, a - b] for a, b in combinations(order, 2) if a > b) - 0.2 * swaps

    found = best_swaps(Node.of(random_tree(rng, length)), gains, 0.2, open_phrases=True)
    best = max(worth(*candidate) for candidate in nested_swaps(0, length))
    assert worth(order_after(found, length), len(found)) == pytest.approx(best)


@given(seeds)
def test_closed_phrases_keep_their_words_together(seed):
    rng = random.Random(seed)
    tree = Node.of(random_tree(rng, rng.randint(1, 9)))
    gains = np.random.default_rng(seed).uniform(-1, 1, (tree.end, tree.end))
    order = order_after(best_swaps(tree, gains, 0.0, open_phrases=False), tree.end)
    for phrase in tree.descendants():
        places = [order.index(word) for word in range(phrase.start, phrase.end)]
        assert max(places) - min(places) == len(places) - 1
