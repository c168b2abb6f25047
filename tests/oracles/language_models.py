"""Kneser-Ney by recursion, and back-off scoring from a dictionary. Markers are not strings."""

import math
from collections import Counter, defaultdict

START, END, UNKNOWN = 1, 2, 0


def kneser_ney(sentences, order):
    """A function from a context and a word to the word's probability."""
    seen = Counter(
        text[start : start + n]
        for text in ((START, *sentence, END) for sentence in sentences)
        for n in range(1, order + 1)
        for start in range(len(text) - n + 1)
    )
    del seen[(START,)]
    followers = defaultdict(dict)
    for ngram, count in seen.items():
        if len(ngram) < order and ngram[0] != START:
            count = sum(other[1:] == ngram for other in seen)
        followers[ngram[:-1]][ngram[-1]] = count

    def discounts(n):
        t = Counter(c for h, after in followers.items() if len(h) == n - 1 for c in after.values())
        if t[1] and t[2] and t[3]:
            found = [k - (k + 1) * t[1] / (t[1] + 2 * t[2]) * t[k + 1] / t[k] for k in (1, 2, 3)]
            if min(found) > 0:
                return [0, *found]
        return [0, 0.5, 1, 1.5]

    def probability(context, word):
        lower = probability(context[1:], word) if context else 1 / (len(followers[()]) + 1)
        counts = followers.get(context)
        if not counts:
            return lower
        taken = {w: discounts(len(context) + 1)[min(c, 3)] for w, c in counts.items()}
        own = counts.get(word, 0) - taken.get(word, 0)
        return (own + sum(taken.values()) * lower) / sum(counts.values())

    return probability


def sentence_logprob(probability, order, words):
    text = (START, *words, END)
    contexts = (text[max(0, i - order + 1) : i] for i in range(1, len(text)))
    return sum(math.log(probability(*pair)) for pair in zip(contexts, text[1:], strict=True))


def backed_off(entries):
    """Like `kneser_ney`, from {n-gram: (log10 probability, log10 back-off)}."""

    def probability(context, word):
        if (*context, word) in entries:
            return 10 ** entries[(*context, word)][0]
        if not context:
            return 10 ** entries[(UNKNOWN,)][0]
        return 10 ** entries.get(context, (0, 0))[1] * probability(context[1:], word)

    return probability


def random_model(random, words, order):
    """Entries with holes, as in a pruned model: an n-gram's prefix or suffix may be missing."""
    ngrams = {(word,) for word in (UNKNOWN, START, END, *words)}
    for _ in range(12):
        text = (START, *random.choices(words, k=random.randint(0, 5)), END)
        for n in range(2, order + 1):
            ngrams |= {text[i : i + n] for i in range(len(text) - n + 1) if random.random() < 0.6}

    def backoff(ngram):
        return (
            round(random.uniform(-1, 0.3), 3) if len(ngram) < order and random.random() < 0.7 else 0
        )

    return {n: (round(random.uniform(-2, -0.1), 3), backoff(n)) for n in sorted(ngrams, key=str)}


def arpa_text(entries, order):
    spelt = {UNKNOWN: "<unk>", START: "<s>", END: "</s>"}
    counts = Counter(map(len, entries))
    lines = ["\\data\\", *(f"ngram {n}={counts[n]}" for n in range(1, order + 1))]
    for n in range(1, order + 1):
        lines += ["", f"\\{n}-grams:"]
        for ngram, (logprob, backoff) in entries.items():
            if len(ngram) == n:
                words = " ".join(spelt.get(word, word) for word in ngram)
                lines.append(f"{logprob}\t{words}\t{backoff}" if backoff else f"{logprob}\t{words}")
    return "\n".join([*lines, "", "\\end\\", ""])
