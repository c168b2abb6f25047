"""Labelled rules and their probabilities, and labels from parses, with dictionaries."""

import math
from collections import Counter
from itertools import pairwise

from tests.oracles import grammars


def count_variants(corpus, limits, label_of):
    """{(source, target, head, labels of the gaps): count}. `label_of` takes links and a block."""
    counts = Counter()
    for source, target, links in corpus:
        for block, rules in grammars.rules_in(source, target, links, limits):
            for f, e, _, gaps in rules:
                wanted = tuple(label_of(links, gap) for gap in gaps)
                counts[f, e, label_of(links, block), wanted] += 1 / len(rules)
    return counts


def strict_scores(counts):
    """Section 5.1 of Wenniger and Sima'an (2016). The order of gaps belongs to the source side."""

    def views(f, e, head, wanted):
        def spelt(side, labels):
            return tuple(s if isinstance(s, str) else (labels[s],) for s in side)

        return {
            "src": spelt(f, wanted),
            "tgt": (head, spelt(e, wanted)),
            "un(src)": f,
            "un(tgt)": spelt(e, "XX"),
            "head": head,
            "order": tuple(s for s in e if not isinstance(s, str)),
        }

    def probability(predicted, given):
        joint, marginal = Counter(), Counter()
        keys = {}
        for variant, count in counts.items():
            view = views(*variant)
            keys[variant] = tuple(view[name] for name in (given, "order", *predicted.split()))
            joint[keys[variant]] += count
            marginal[view[given]] += count
        return {v: math.log(joint[key] / marginal[key[0]]) for v, key in keys.items()}

    columns = [
        probability("tgt", "src"),
        probability("src", "tgt"),
        probability("tgt", "un(src)"),
        probability("un(src)", "tgt"),
        probability("un(tgt)", "src"),
        probability("src", "un(tgt)"),
        probability("src tgt", "head"),
    ]
    return {variant: [column[variant] for column in columns] for variant in counts}


def random_constituents(chance, start, end):
    """(start, end, label), children first. Some nodes have one child, and some have three."""
    if end - start == 1:
        return [(start, end, label) for label in ["tag", "NP"][: chance.randint(1, 2)]]
    cuts = chance.sample(range(start + 1, end), min(chance.randint(1, 3), end - start - 1))
    edges = sorted([start, *cuts, end])
    spans = pairwise(edges)
    below = [found for span in spans for found in random_constituents(chance, *span)]
    return [*below, (start, end, chance.choice(["S", "NP", "VP", "PP"]))]


def samt_label(constituents, start, end):
    """Of several wholes that a span is part of, the shortest."""
    label = {(a, b): name for a, b, name in constituents}
    length = max(b for _, b in label)
    formulas = [
        ("{}", [(start, end)]),
        *(("{}+{}", [(start, i), (i, end)]) for i in range(start + 1, end)),
        *(("{}/{}", [(start, i), (end, i)]) for i in range(end + 1, length + 1)),
        *(("{}\\{}", [(i, start), (i, end)]) for i in reversed(range(start))),
        ("X", []),
    ]
    spelling, spans = next(found for found in formulas if set(found[1]) <= label.keys())
    return spelling.format(*(label[span] for span in spans))


def closest_label(constituents, start, end):
    label = {(a, b): name for a, b, name in constituents}
    words = set(range(start, end))
    touching = [span for span in label if words & set(range(*span))]
    return label[min(touching, key=lambda s: (len(words ^ set(range(*s))), s[0] - s[1], s[0]))]
