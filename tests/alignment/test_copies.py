import pytest

from reordermt._alignment.copies import link_copies
from reordermt._core.arrays import NONE, Ragged
from reordermt._corpus.vocabulary import Vocabulary


@pytest.mark.parametrize(
    ("origins", "wanted"),
    [
        ([0, 2, 1, 3], [0, 1, 2, 3]),
        ([0, 1, NONE, 3], [0, 1, 2, 3]),
        ([NONE, 0, 3, NONE], [NONE, 0, 3, NONE]),  # a link to a word that is no copy may be right
    ],
)
def test_only_links_among_copies_change(origins, wanted):
    given_words, words, found = Vocabulary(), Vocabulary(), Ragged.of([[0], origins])
    given = given_words.encode([["Vegas"], ["nach", "Las", "Vegas", "fahren"]])
    predicted = words.encode([["to"], ["to", "Las", "Vegas", "driving"]])
    link_copies(found, given, predicted, given_words, words)
    assert found.lists() == [[0], wanted]
