"""Every phrase-based derivation of a sentence, by brute force, and its features."""

from itertools import permutations, product
from typing import NamedTuple


class Phrase(NamedTuple):
    source: tuple
    target: tuple  # tokens: "word" or "word tag"
    links: tuple
    scores: tuple = (0, 0, 0, 0)
    row: int | None = None  # None if it passes through


class Option(NamedTuple):
    start: int
    end: int
    parts: tuple  # (start, Phrase) in target order
    template: Phrase | None = None


def tags(tokens):
    return tuple(token.partition(" ")[2] for token in tokens)


def segmentations(start, end):
    if start == end:
        return [()]
    return [
        ((start, m), *rest) for m in range(start + 1, end + 1) for rest in segmentations(m, end)
    ]


def aligned(phrase, word):
    """The target positions of a source word. An unaligned word is aligned to every word."""
    everything = set(range(len(phrase.target)))
    own = {t for s, t in phrase.links if s == word}
    return own | (everything - {t for _, t in phrase.links}) if own else everything


def fills(template, start, parts):
    if tags(token for _, phrase in parts for token in phrase.target) != template.target:
        return False
    position = 0
    for at, phrase in parts:
        for word in range(len(phrase.source)):
            if not {position + t for t in aligned(phrase, word)} & aligned(
                template, at - start + word
            ):
                return False
        position += len(phrase.target)
    return True


def options(sentence, phrases, templates=None):
    def templates_of(source):
        return [t for t in templates if t.source == tags(source)]

    if templates is not None:
        phrases = [p for p in phrases if any(fills(t, 0, [(0, p)]) for t in templates_of(p.source))]

    def at(start, end):
        return [(start, p) for p in phrases if p.source == tuple(sentence[start:end])]

    found = []
    for start in range(len(sentence)):
        if not at(start, start + 1):
            word = (sentence[start],)
            passed = Phrase(word, word, ((0, 0),))
            found.append(Option(start, start + 1, ((start, passed),)))
    passes = {option.start: list(option.parts) for option in found}
    for start in range(len(sentence)):
        for end in range(start + 1, len(sentence) + 1):
            if templates is None:
                found += [Option(start, end, (part,)) for part in at(start, end)]
                continue
            for spans in segmentations(start, end):
                pieces = [
                    at(a, b) or (passes[a] if b == a + 1 and len(spans) > 1 else [])
                    for a, b in spans
                ]
                for chosen, template in product(
                    product(*pieces), templates_of(sentence[start:end])
                ):
                    found += [
                        Option(start, end, parts, template)
                        for parts in permutations(chosen)
                        if fills(template, start, parts)
                    ]
    return found


def derivations(sentence, available, distance, max_jumps):
    def extend(covered, position, jumps):
        if len(covered) == len(sentence):
            return [()]
        gap, found = min(set(range(len(sentence))) - covered), []
        for option in available:
            span, more = set(range(option.start, option.end)), jumps + (option.start != position)
            if span & covered or abs(option.start - position) > distance or 0 < max_jumps < more:
                continue
            if option.start == gap or option.end - gap <= distance:
                found += [(option, *rest) for rest in extend(covered | span, option.end, more)]
        return found

    return extend(set(), 0, 0)


def distortion(spans, position=0):
    ends = [position, *(end for _, end in spans)]
    return -sum(abs(start - end) for (start, _), end in zip(spans, ends, strict=False))


def orientations(spans, hierarchical):
    """For each span but the first's predecessor: the orientation looking back, and looking ahead."""
    found = []
    for i, (start, end) in enumerate(spans):
        # Each unit that the translation so far could be said to end with.
        units = [spans[i - 1] if i else (0, 0)]
        if hierarchical and i:
            units = [_reduced(spans[:i])[-1]]
        back = next((o for a, b in units for o, ok in enumerate((b == start, a == end)) if ok), 2)
        ahead = back
        if hierarchical and i:
            covered, (a, b) = {w for span in spans[:i] for w in range(*span)}, spans[i - 1]
            ahead = 0 if start >= b and b not in covered else 2
            ahead = 1 if end <= a and a - 1 not in covered else ahead
        found.append((back, ahead))
    return found


def _reduced(spans):
    blocks = []
    for start, end in spans:
        while blocks and (blocks[-1][1] == start or blocks[-1][0] == end):
            a, b = blocks.pop()
            start, end = min(a, start), max(b, end)
        blocks.append((start, end))
    return blocks


def lay_out(derivation):
    """The target tokens and the links."""
    tokens, links = [], []
    for start, phrase in (part for option in derivation for part in option.parts):
        links += [(start + s, len(tokens) + t) for s, t in phrase.links]
        tokens += phrase.target
    return tokens, sorted(links)
