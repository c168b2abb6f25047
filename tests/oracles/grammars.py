"""Rule extraction with sets and dictionaries. A gap is its number, 0 or 1, in source order."""

import math
from collections import Counter, defaultdict
from itertools import combinations
from types import SimpleNamespace

from tests.oracles import alignments


def _side(words, span, holes):
    """The symbols of one side, and the place of each kept word and each gap among them."""
    symbols, place = [], {}
    for position in range(*span):
        hole = next((n for n, (start, end) in enumerate(holes) if start <= position < end), None)
        if hole is None or position == holes[hole][0]:
            place[position] = len(symbols)
            symbols.append(words[position] if hole is None else hole)
    return tuple(symbols), place


def _can_cut(block, gaps, links, limits):
    s0, s1, t0, t1 = block
    if gaps and max(s1 - s0, t1 - t0) > limits.max_span:
        return False
    for gap in gaps:
        if not (s0 <= gap[0] and gap[1] <= s1 and t0 <= gap[2] and gap[3] <= t1):
            return False
        if gap[1] - gap[0] < limits.min_gap_words:
            return False
        if limits.tight_gaps and not alignments.is_tight(gap, links):
            return False
    for a, b in combinations(gaps, 2):
        if a[1] >= b[0] or set(range(a[2], a[3])) & set(range(b[2], b[3])):
            return False
    return any(s0 <= s < s1 and not any(g[0] <= s < g[1] for g in gaps) for s, _ in links)


def rules_in(source, target, links, limits):
    """Each block, with the (source, target, links, gaps) of every rule that is cut from it."""
    blocks = alignments.blocks(len(source), len(target), links)
    for block in blocks:
        if limits.tight_phrases and not alignments.is_tight(block, links):
            continue
        rules = []
        for gaps in (g for n in range(limits.max_gaps + 1) for g in combinations(blocks, n)):
            if not _can_cut(block, gaps, links, limits):
                continue
            f, f_at = _side(source, block[:2], [gap[:2] for gap in gaps])
            e, e_at = _side(target, block[2:], [gap[2:] for gap in gaps])
            kept = {
                (f_at[s], e_at[t]) for s, t in links if s in f_at and isinstance(f[f_at[s]], str)
            }
            kept |= {(f_at[gap[0]], e_at[gap[2]]) for gap in gaps}
            longest = (
                (limits.max_source_symbols, limits.max_target_symbols)
                if gaps
                else (limits.max_lexical_source, limits.max_lexical_target)
            )
            if len(f) <= longest[0] and len(e) <= longest[1]:
                rules.append((f, e, frozenset(kept), gaps))
        yield block, rules


def _lexical_weight(words, given, links, pairs):
    weight = 0
    for i, word in enumerate(words):
        if isinstance(word, str):
            linked = [given[j] for k, j in links if k == i] or [None]
            shares = [
                pairs[word, g] / sum(c for (_, o), c in pairs.items() if o == g) for g in linked
            ]
            weight += math.log(sum(shares) / len(shares))
    return weight


def _unordered(side):
    return tuple(symbol if isinstance(symbol, str) else 0 for symbol in side)


def train(corpus, limits):
    """{(source, target): its statistics}. Lexical weights are given for each tied link pattern."""
    found = defaultdict(lambda: SimpleNamespace(links=Counter(), orientations=Counter()))
    pairs = Counter()
    for source, target, links in corpus:
        pairs.update((source[s], target[t]) for s, t in links)
        pairs.update((w, None) for i, w in enumerate(source) if all(i != s for s, _ in links))
        pairs.update((None, w) for i, w in enumerate(target) if all(i != t for _, t in links))
        orient = alignments.orienter(len(source), len(target), links)
        for block, rules in rules_in(source, target, links, limits):
            for f, e, kept, _ in rules:
                found[f, e].links[kept] += 1 / len(rules)
                found[f, e].orientations[orient(block)] += 1
    swapped = Counter({(e, f): count for (f, e), count in pairs.items()})
    by_source, by_target = Counter(), Counter()
    for (f, e), rule in found.items():
        by_source[f] += rule.links.total()
        by_target[_unordered(e)] += rule.links.total()
    for (f, e), rule in found.items():
        rule.source_given_target = math.log(rule.links.total() / by_target[_unordered(e)])
        rule.target_given_source = math.log(rule.links.total() / by_source[f])
        rule.best = [
            k for k, count in rule.links.items() if count > max(rule.links.values()) - 1e-9
        ]
        rule.source_weights = [_lexical_weight(f, e, k, pairs) for k in rule.best]
        rule.target_weights = [
            _lexical_weight(e, f, [(t, s) for s, t in k], swapped) for k in rule.best
        ]
    return dict(found)
