import math
import random
from collections import Counter
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from reordermt._syntax.classes import MIN_GAIN, PASSES, induce_classes


def likelihood(sentences, class_of):
    """Of the text under a class bigram model, less the terms that no move changes."""
    rows = [[None, *map(class_of.get, sentence), None] for sentence in sentences if sentence]
    bigrams = Counter(pair for row in rows for pair in pairwise(row))
    unigrams = Counter(label for row in rows for label in row[1:])
    return sum(n * math.log(n / unigrams[a] / unigrams[b]) for (a, b), n in bigrams.items())


def slow_exchange(sentences, classes):
    counts = Counter(word for sentence in sentences for word in sentence)
    words = sorted(counts, key=lambda word: (-counts[word], word))
    class_of = {word: rank % classes for rank, word in enumerate(words)}
    for _ in range(PASSES):
        before = class_of
        for word in words:
            for label in range(min(classes, len(words))):
                moved = {**class_of, word: label}
                if likelihood(sentences, moved) > likelihood(sentences, class_of) + MIN_GAIN:
                    class_of = moved
        if class_of == before:
            break
    return class_of


@given(st.lists(st.lists(st.sampled_from("abcdefg"), max_size=7), max_size=12), st.integers(1, 9))
def test_exchange_equals_its_slow_twin(sentences, classes):
    assert induce_classes(sentences, classes) == slow_exchange(sentences, classes)


def test_classes_recover_the_parts_of_speech_of_a_toy_language():
    parts = [["the", "a"], ["cat", "dog", "cow", "owl"], ["sleeps", "eats", "runs"]]
    rng = random.Random(1)
    class_of = induce_classes([[rng.choice(part) for part in parts] for _ in range(200)], 3)
    assert sorted(sorted({class_of[word] for word in part}) for part in parts) == [[0], [1], [2]]
