import random

from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from tests.toy import toy_pairs


def test_held_out_pairs_get_the_links_that_made_them():
    pairs = toy_pairs(random.Random(0), 350)
    *training, links = zip(*pairs[:300], strict=True)
    unambiguous = [pair for pair in pairs[300:] if len(set(pair[0])) == len(pair[0])]
    sources, targets, true = zip(*unambiguous, ([], ["x"], []), (["x"], [], []), strict=True)
    found = align_held_out(training, Ragged.of(links, LINK), sources, targets).lists()
    assert found == list(true)
