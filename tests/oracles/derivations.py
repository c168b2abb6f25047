"""Every derivation of a sentence, by brute force, and its features, computed top-down."""

import math
from collections import Counter
from functools import cache
from itertools import pairwise, product
from operator import getitem
from typing import NamedTuple

from tests.oracles import alignments


class Rule(NamedTuple):
    source: tuple  # words, and the gaps 0 and 1
    target: tuple
    links: tuple
    scores: tuple = (1, 1, 1, 1)
    orientation: tuple = ((1, 1, 1), (1, 1, 1))
    occurrences: int = 0
    variants: tuple = ()  # its labellings: (head, the labels of the gaps, probability)
    passes: bool = False

    @property
    def inverted(self):
        return [symbol for symbol in self.target if symbol in (0, 1)] == [1, 0]


SWAP = Rule((0, 1), (1, 0), ((0, 1), (1, 0)))


class Tree(NamedTuple):
    rule: Rule
    start: int
    end: int
    children: tuple


def random_grammar(random, size):
    rules = {}
    while len(rules) < size:
        gaps = list(range(random.choice([0, 0, 1, 1, 2])))
        source = random.choices("abc", k=random.randint(1, 2))
        target = random.choices("wxyz", k=random.randint(1, 2))
        for side in (source, target):
            for _ in gaps:
                side.insert(random.randint(0, len(side)), None)
        numbers, shuffled = iter(gaps), iter(random.sample(gaps, len(gaps)))
        source = tuple(symbol or next(numbers) for symbol in source)
        target = tuple(symbol or next(shuffled) for symbol in target)
        places = [[i for i, s in enumerate(side) if s not in gaps] for side in (source, target)]
        links = {tuple(map(random.choice, places)) for _ in range(random.randint(1, 3))}
        links |= {(source.index(gap), target.index(gap)) for gap in gaps}
        scores = tuple(round(random.uniform(0.05, 1), 3) for _ in range(4))
        shares = [[random.randint(1, 9), random.randint(1, 9)] for _ in range(2)]
        orientation = tuple((m / 20, s / 20, (20 - m - s) / 20) for m, s in shares)
        statistics = scores, orientation, random.randint(1, 5), _random_variants(random, len(gaps))
        rules[source, target] = Rule(source, target, tuple(sorted(links)), *statistics)
    return list(rules.values())


def _random_variants(random, gaps):
    labellings = random.sample(list(product("ABC", repeat=1 + gaps)), random.randint(1, 3))
    counts = [random.randint(1, 9) for _ in labellings]
    return tuple(
        (head, tuple(wanted), count / sum(counts))
        for (head, *wanted), count in zip(labellings, counts, strict=True)
    )


def moses_table(rules):
    def side(symbols):
        return " ".join([*(s if isinstance(s, str) else "[X][X]" for s in symbols), "[X]"])

    return "".join(
        f"{side(r.source)} ||| {side(r.target)} ||| {' '.join(map(str, r.scores))} ||| "
        f"{' '.join(f'{s}-{t}' for s, t in r.links)} ||| 1 1 1 ||| ||| {{{{Orientation "
        f"{' '.join(f'{m} {s} {d / 2} {d / 2}' for m, s, d in r.orientation)}}}}}\n"
        for r in rules
    )


def derivations(rules, sentence, max_span, fits):
    """Each derivation as the tuple of X trees that the initial and glue rules line up.

    `fits` tells whether a tree's rule may take its children.
    """

    def fillings(symbols, start, end):
        if not symbols or start == end:
            return [()] if not symbols and start == end else []
        if isinstance(symbols[0], str):
            return fillings(symbols[1:], start + 1, end) if sentence[start] == symbols[0] else []
        return [
            ((start, middle), *rest)
            for middle in range(start + 1, end + 1)
            for rest in fillings(symbols[1:], middle, end)
        ]

    @cache
    def trees(start, end):
        found = [
            Tree(rule, start, end, children)
            for rule in rules
            for spans in fillings(rule.source, start, end)
            for children in product(*(trees(*span) for span in spans))
        ]
        if not found and end == start + 1:
            word = (sentence[start],)
            return [Tree(Rule(word, word, ((0, 0),), passes=True), start, end, ())]
        return list(filter(fits, found))

    def sequences(start):
        if start == len(sentence):
            return [()]
        ends = range(start + 1, min(start + max_span, len(sentence)) + 1)
        return [(t, *rest) for end in ends for rest in sequences(end) for t in trees(start, end)]

    return sequences(0)


def subtrees(trees):
    return [found for tree in trees for found in (tree, *subtrees(tree.children))]


def lay_out(derivation):
    """The words, the links, and each rule with the block that it covers."""
    words, links, placed = [], [], []

    def walk(tree):
        first, position, starts = len(words), tree.start, []
        for symbol in tree.rule.source:
            starts.append(position)
            position = position + 1 if isinstance(symbol, str) else tree.children[symbol].end
        for j, symbol in enumerate(tree.rule.target):
            if isinstance(symbol, str):
                links.extend((starts[s], len(words)) for s, t in tree.rule.links if t == j)
                words.append(symbol)
            else:
                walk(tree.children[symbol])
        placed.append((tree.rule, (tree.start, tree.end, first, len(words))))

    for tree in derivation:
        walk(tree)
    return words, sorted(links), placed


def orientations(derivation):
    """Orients each block in the finished sentence, so it knows nothing of delayed scoring."""
    words, links, placed = lay_out(derivation)
    orient = _orienter(derivation[-1].end, len(words), tuple(links))
    return [(rule, block, orient(block)) for rule, block in placed]


def orientation_values(derivation):
    values = [0.0] * 6
    for rule, _, both in orientations(derivation):
        for direction, orientation in enumerate(both):
            probability = rule.orientation[direction][orientation]
            values[3 * direction + orientation] += math.log(probability)
    return values


def context_values(derivation, logits_of):
    """A span has three logits for each direction, and then one for being a block at all."""
    values, no_block = [0.0] * 6, 0.0
    for _, (start, end, *_), both in orientations(derivation):
        logits = logits_of(start, end)
        no_block += 1 / (1 + math.exp(logits[6]))
        for first, orientation in zip((0, 3), both, strict=True):
            odds = [math.exp(logit) for logit in logits[first : first + 3]]
            values[first + orientation] += math.log(odds[orientation] / sum(odds))
    return {"orientation_context": values, "no_block": [no_block]}


_orienter = cache(alignments.orienter)


def features(derivation, lm_logprob, total_occurrences):
    """The language model, and every stateless feature that needs only the grammar."""
    words, _, placed = lay_out(derivation)
    rules = [rule for rule, _ in placed]
    lengths = [[sum(isinstance(s, str) for s in side) for side in rule[:2]] for rule in rules]
    counts = [rule.occurrences for rule in rules if rule.occurrences]

    def at_edge(rule):
        return any(rule.source[i] == rule.target[i] and rule.source[i] in (0, 1) for i in (0, -1))

    return {
        "translation": [sum(math.log(rule.scores[i]) for rule in rules) for i in range(4)],
        "word_penalty": [len(words)],
        "phrase_penalty": [len(rules)],
        "hierarchical": [sum(0 in rule.source and rule != SWAP for rule in rules)],
        "glue": [len(derivation) - 1],
        "gap_at_edge": [sum(map(at_edge, rules))],
        "count_at_least": [sum(count >= least for count in counts) for least in (2, 3, 4)],
        "length_ratios": [sum(f / e for f, e in lengths if e), sum(e / f for f, e in lengths if f)],
        "unknown_word": [sum(rule.passes for rule in rules)],
        "swap": [rules.count(SWAP)],
        "generative": [sum(math.log(count / total_occurrences) for count in counts)],
        "only_words": [sum(0 not in rule.source for rule in rules)],
        "only_gaps": [lengths.count([0, 0])],
        "words_on_one_side": [
            sum(f > e == 0 for f, e in lengths),
            sum(e > f == 0 for f, e in lengths),
        ],
        "monotone": [sum(not rule.inverted for rule in rules)],
        "rarity": [sum(math.exp(1 - count) for count in counts)],
        "lm": [lm_logprob(words)],
    }


def substitutions(derivation):
    """Soft matching, with each rule's first variant: how often each feature fires, by name."""

    def label(tree):
        return tree.rule.variants[0][0] if tree.rule.variants else "NONE"

    pairs, signatures = [("GLUE", label(tree)) for tree in derivation], []
    for rule, _, _, children in subtrees(derivation):
        head, wanted, _ = rule.variants[0] if rule.variants else (None, ["NONE"] * len(children), 1)
        found = [label(child) for child in children]
        pairs += zip(wanted, found, strict=True)
        if head and children:
            order = ["inverted"] if rule.inverted else []
            signatures.append(" ".join([head, "->", *wanted, *order, "<-", *found]))
    labelled = [gap == block for gap, block in pairs if not {gap, block} & {"NONE", "GLUE"}]
    return {
        "label_match": [labelled.count(True), labelled.count(False)],
        "label_substitution": Counter(f"{gap}<-{block}" for gap, block in pairs),
        "label_signature": Counter(signatures),
    }


def labels_agree(tree):
    """Strict matching, where each rule has one variant. A word that passes through fits any gap."""
    return tree.rule == SWAP or all(
        child.rule.passes or (child.rule != SWAP and child.rule.variants[0][0] == wanted)
        for wanted, child in zip(tree.rule.variants[0][1], tree.children, strict=True)
    )


def soft_syntax_values(derivation, prior):
    values = [0.0, 0]

    def distribution(tree):
        below = [distribution(child) for child in tree.children]
        if not tree.rule.variants:
            return prior
        fitting, own = Counter(), Counter()
        for head, wanted, probability in tree.rule.variants:
            own[head] += probability
            fitting[head] += probability * math.prod(map(getitem, below, wanted))
        if fitting.total() == 0:
            values[1] += 1
            return own
        values[0] += math.log(fitting.total())
        return Counter({head: mass / fitting.total() for head, mass in fitting.items()})

    for tree in derivation:
        distribution(tree)
    return values


def discriminative_value(derivation, sentence, logit):
    """Classifies the neighbouring aligned words of the translation that come from two rules.

    `logit` takes the source and target word before the boundary, and those after it.
    """
    words, links, placed = lay_out(derivation)

    def maker(position):
        """Children are placed before their parents, so the first that covers a word made it."""
        return next((rule, box) for rule, box in placed if box[2] <= position < box[3])

    def pair(source, target):
        return (None, None) if maker(target)[0].passes else (sentence[source], words[target])

    value = 0.0
    for before, after in pairwise(sorted({target for _, target in links})):
        if maker(before) != maker(after):
            last = max(source for source, target in links if target == before)
            first = min(source for source, target in links if target == after)
            swapped = 1 / (1 + math.exp(-logit(*pair(last, before), *pair(first, after))))
            value += math.log(swapped if first < last else 1 - swapped)
    return value
