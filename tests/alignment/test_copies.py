import pytest

from reordermt._alignment.copies import with_copies_linked


@pytest.mark.parametrize(
    ("links", "wanted"),
    [
        ([(0, 0), (2, 1), (1, 2), (3, 3)], [(0, 0), (1, 1), (2, 2), (3, 3)]),
        ([(0, 0), (1, 1), (3, 3)], [(0, 0), (1, 1), (2, 2), (3, 3)]),
        ([(0, 1), (3, 2)], [(0, 1), (3, 2)]),  # a link to a word that is no copy may be right
    ],
)
def test_only_links_among_copies_change(links, wanted):
    sides = ["nach", "Las", "Vegas", "fahren"], ["to", "Las", "Vegas", "driving"]
    assert sorted(with_copies_linked(links, *sides)) == wanted
