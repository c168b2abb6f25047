"""Where a sentence is cut that is too long to take whole."""

from collections.abc import Sequence

from reordermt._corpus.factors import word_of

_BREAKS = (set(".!?。！？؟।"), set(";:；："), set(",，、،"))  # best first


def cut_points(sentence: Sequence[str], most_words: int) -> list[int]:
    """Where pieces begin and end: after the last strong punctuation that fits, if there is any."""
    cuts = [0]
    while len(sentence) - cuts[-1] > most_words:
        ends = range(cuts[-1] + most_words, cuts[-1], -1)
        marked = (end for marks in _BREAKS for end in ends if word_of(sentence[end - 1]) in marks)
        cuts.append(next(marked, ends[0]))
    return [*cuts, len(sentence)] if sentence else cuts
