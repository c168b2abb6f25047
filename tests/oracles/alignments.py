"""Blocks, orientations and symmetrisation, straight from their definitions."""

from itertools import combinations

from hypothesis import strategies as st


@st.composite
def aligned_pairs(draw, max_words=6):
    """Source words, target words and links: mostly near one to one, which gives many blocks."""
    source = draw(st.lists(st.sampled_from("abc"), min_size=1, max_size=max_words))
    target = draw(st.lists(st.sampled_from("xyz"), min_size=1, max_size=max_words))
    matching = zip(range(len(source)), draw(st.permutations(range(len(target)))), strict=False)
    link = st.tuples(st.integers(0, len(source) - 1), st.integers(0, len(target) - 1))
    return source, target, sorted(set(matching) ^ draw(st.sets(link, max_size=3)))


def spans(length):
    return combinations(range(length + 1), 2)


def blocks(source_length, target_length, links):
    """Equation 3 of Huck et al. (2013). A block is (source start, end, target start, end)."""
    return [
        (s0, s1, t0, t1)
        for s0, s1 in spans(source_length)
        for t0, t1 in spans(target_length)
        if any(s0 <= s < s1 for s, _ in links)
        and all((s0 <= s < s1) == (t0 <= t < t1) for s, t in links)
    ]


def is_tight(block, links):
    s0, s1, t0, t1 = block
    return {s0, s1 - 1} <= {s for s, _ in links} and {t0, t1 - 1} <= {t for _, t in links}


def orienter(source_length, target_length, links):
    """Section 5: a function from a block to its two orientations, by the corners of all blocks.

    The sentence's start and end count as aligned words. M, S and D are 0, 1 and 2.
    """
    framed = [(0, 0), *((s + 1, t + 1) for s, t in links), (source_length + 1, target_length + 1)]
    found = [[n - 1 for n in b] for b in blocks(source_length + 2, target_length + 2, framed)]
    bottom_right = {(s1, t1) for _, s1, _, t1 in found}
    bottom_left = {(s0, t1) for s0, _, _, t1 in found}
    top_left = {(s0, t0) for s0, _, t0, _ in found}
    top_right = {(s1, t0) for _, s1, t0, _ in found}

    def orient(block):
        s0, s1, t0, t1 = block
        left_to_right = 0 if (s0, t0) in bottom_right else 1 if (s1, t0) in bottom_left else 2
        right_to_left = 0 if (s1, t1) in top_left else 1 if (s0, t1) in top_right else 2
        return left_to_right, right_to_left

    return orient


def symmetrize(forward, reverse, heuristic):
    union, chosen = set(forward) | set(reverse), set(forward) & set(reverse)
    if heuristic in ("union", "intersect"):
        return sorted(union if heuristic == "union" else chosen)

    def free(s, t):
        return [all(s != a for a, _ in chosen), all(t != b for _, b in chosen)]

    size = None
    while size != len(chosen):
        size = len(chosen)
        for s, t in sorted(union):
            if any(free(s, t)) and any(abs(s - a) <= 1 and abs(t - b) <= 1 for a, b in chosen):
                chosen.add((s, t))
    if "final" in heuristic:
        for link in [*sorted(forward), *sorted(reverse)]:
            if (all if heuristic.endswith("and") else any)(free(*link)):
                chosen.add(link)
    return sorted(chosen)
