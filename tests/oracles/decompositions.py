"""Hierarchical alignment trees and their labels, from the definitions.

A box is (source start, source end, target start, target end).
"""

from itertools import combinations

_STRAIGHT, _INVERTED = ((1,), (2,)), ((2,), (1,))


def tight_blocks(links):
    """The bounding box of the links of each source span, if no other link enters it."""
    boxes = set()
    for start, end in combinations(range(max(s for s, _ in links) + 2), 2):
        inside = [(s, t) for s, t in links if start <= s < end]
        if inside:
            sources, targets = zip(*inside, strict=True)
            box = (min(sources), max(sources) + 1, min(targets), max(targets) + 1)
            if sum(box[2] <= t < box[3] for _, t in links) == len(inside):
                boxes.add(box)
    return sorted(boxes)


def forest(links):
    """{block: [(children, operator)]}: every split in two, or else the largest blocks inside."""
    blocks, aligned = tight_blocks(links), {s for s, _ in links}
    words = {box: aligned & set(range(box[0], box[1])) for box in blocks}
    found = {}
    for box in blocks:
        smaller = [other for other in blocks if words[other] < words[box]]
        ways = [(a, b) for a, b in combinations(smaller, 2) if words[box] - words[a] == words[b]]
        ways = ways or [tuple(a for a in smaller if not any(words[a] < words[b] for b in smaller))]
        found[box] = [(children, _operator(links, box, children)) for children in ways]
    return found


def _operator(links, box, children):
    """For each child or other word of the source, the numbers of those that it is linked to."""
    pairs = {(child[0], child[2]) for child in children} | {
        (s, t)
        for s, t in links
        if box[0] <= s < box[1] and not any(child[0] <= s < child[1] for child in children)
    }
    sources, targets = (sorted(set(side)) for side in zip(*pairs, strict=True))
    return tuple(tuple(n for n, t in enumerate(targets, 1) if (s, t) in pairs) for s in sources)


def phrase_label(trees, box):
    children, operator = trees[box][0]
    if not children:
        return "ATOMIC"
    if len(operator) > len(children):
        return "COMPLEX"
    return {_STRAIGHT: "MONO", _INVERTED: "INV"}.get(operator, "PERM")


def parent_label(trees, box):
    """Over every parent in every tree, in the order of preference of section 3.2."""
    parents = [way for ways in trees.values() for way in ways if box in way[0]]
    for letter, order in (("M", _STRAIGHT), ("I", _INVERTED)):
        places = {
            two.index(box) for two, operator in parents if operator == order and len(two) == 2
        }
        if places:
            return ("EF" if len(places) == 2 else "LB" if places == {1} else "RB") + letter
    return "EFD" if parents else "TOP"


def tightened(links, box):
    sources, targets = zip(*((s, t) for s, t in links if box[0] <= s < box[1]), strict=True)
    return min(sources), max(sources) + 1, min(targets), max(targets) + 1
