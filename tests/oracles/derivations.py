"""Every derivation of a sentence, by brute force, and its features, computed top-down."""

import math
from functools import cache
from itertools import product
from typing import NamedTuple

from tests.oracles import alignments


class Rule(NamedTuple):
    source: tuple  # words, and the gaps 0 and 1
    target: tuple
    links: tuple
    scores: tuple = (1, 1, 1, 1)
    orientation: tuple = ((1, 1, 1), (1, 1, 1))
    passes: bool = False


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
        rules[source, target] = Rule(source, target, tuple(sorted(links)), scores, orientation)
    return list(rules.values())


def moses_table(rules):
    def side(symbols):
        return " ".join([*(s if isinstance(s, str) else "[X][X]" for s in symbols), "[X]"])

    return "".join(
        f"{side(r.source)} ||| {side(r.target)} ||| {' '.join(map(str, r.scores))} ||| "
        f"{' '.join(f'{s}-{t}' for s, t in r.links)} ||| 1 1 1 ||| ||| {{{{Orientation "
        f"{' '.join(f'{m} {s} {d / 2} {d / 2}' for m, s, d in r.orientation)}}}}}\n"
        for r in rules
    )


def derivations(rules, sentence, max_span):
    """Each derivation as the tuple of X trees that the initial and glue rules line up."""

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
        return found

    def sequences(start):
        if start == len(sentence):
            return [()]
        ends = range(start + 1, min(start + max_span, len(sentence)) + 1)
        return [(t, *rest) for end in ends for rest in sequences(end) for t in trees(start, end)]

    return sequences(0)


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


def orientation_values(derivation):
    """Orients each block in the finished sentence, so it knows nothing of delayed scoring."""
    words, links, placed = lay_out(derivation)
    orient = _orienter(derivation[-1].end, len(words), tuple(links))
    values = [0.0] * 6
    for rule, block in placed:
        for direction, orientation in enumerate(orient(block)):
            values[3 * direction + orientation] += math.log(
                rule.orientation[direction][orientation]
            )
    return values


_orienter = cache(alignments.orienter)


def features(derivation, lm_logprob):
    words, _, placed = lay_out(derivation)
    rules = [rule for rule, _ in placed]
    lengths = [[sum(isinstance(s, str) for s in side) for side in rule[:2]] for rule in rules]

    def at_edge(rule):
        return any(rule.source[i] == rule.target[i] and rule.source[i] in (0, 1) for i in (0, -1))

    return {
        "translation": [sum(math.log(rule.scores[i]) for rule in rules) for i in range(4)],
        "word_penalty": [len(words)],
        "phrase_penalty": [len(rules)],
        "hierarchical": [sum(0 in rule.source for rule in rules)],
        "glue": [len(derivation) - 1],
        "gap_at_edge": [sum(map(at_edge, rules))],
        "count_at_least": [0, 0, 0],
        "length_ratios": [sum(f / e for f, e in lengths), sum(e / f for f, e in lengths)],
        "unknown_word": [sum(rule.passes for rule in rules)],
        "lm": [lm_logprob(words)],
        "orientation": orientation_values(derivation),
    }
