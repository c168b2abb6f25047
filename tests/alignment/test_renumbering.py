from reordermt._alignment.links import LINK
from reordermt._alignment.renumbering import renumbered
from reordermt._core.arrays import Ragged

SOURCES, TARGETS = ["a \u200b b", "c d", "\xad e f"], ["x y", "z", "v w"]


def as_read(links):
    return renumbered(Ragged.of(links, LINK), SOURCES, TARGETS).lists()


def test_links_that_count_invisible_tokens_are_moved_in_every_pair():
    links = [[(0, 0), (1, 0), (2, 1)], [(1, 0)], [(1, 0)]]
    assert as_read(links) == [[(0, 0), (1, 1)], [(1, 0)], [(0, 0)]]


def test_links_that_fit_the_text_as_read_stay():
    links = [[(0, 0), (1, 1)], [(1, 0)], [(1, 0)]]
    assert as_read(links) == links


def test_links_that_fit_in_neither_way_stay_for_the_error():
    links = [[(2, 1)], [], [(7, 0)]]
    assert as_read(links) == links
