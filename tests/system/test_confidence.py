from reordermt._system.confidence import Confidence


def test_words_with_tone_numbers_are_unknown_but_numbers_and_codes_are_not():
    words = ["ka3ta3", "tsi2ni3", "12", "A320", "3rd", "."]
    assert Confidence({"tsi2ni3": 1}, [], [], [], 0).unknown(words) == [0]
