"""A made-up language with the verb last and adjectives after nouns, and its English."""

NOUNS = ["cat", "dog", "bird", "fish", "horse", "child", "farmer", "baker", "sailor", "queen"]
ADJECTIVES = ["red", "old", "small", "happy", "quiet", "tall"]
VERBS = ["sees", "likes", "follows", "feeds", "hears", "paints"]


def toy_pairs(chance, count):
    """(source tokens, target tokens, links) for each pair."""

    def phrase():
        return ["the", *chance.sample(ADJECTIVES, chance.randint(0, 1)), chance.choice(NOUNS)]

    pairs = []
    for _ in range(count):
        subject, object_ = phrase(), phrase()
        target = [*subject, chance.choice(VERBS), *object_, "."]
        verb, stop = len(subject), len(target) - 1
        order = [*range(verb - 1, 0, -1), *range(stop - 1, verb + 1, -1), verb, stop]
        source = [target[i][::-1].replace("e", "é") for i in order]
        pairs.append((source, target, list(enumerate(order))))
    return pairs
