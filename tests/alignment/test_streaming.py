"""Links in batches and pieces, against their definitions; and the guards of narrow numbers."""

import random
from itertools import combinations

import numpy as np
import pytest

from reordermt._alignment import bitext
from reordermt._alignment.aligners import align
from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import LINK, format_links, parse_links, read_links, write_links
from reordermt._alignment.monotonicity import before_and_after
from reordermt._core import limits
from reordermt._core.arrays import Ragged, offsets_of
from reordermt._core.errors import InputError
from reordermt._corpus.vocabulary import Vocabulary
from tests.commands import lines_of, write
from tests.toy import toy_pairs


def random_links(chance, places, rows=20):
    cells = [(source, target) for source in places for target in places]
    return [sorted(chance.sample(cells, chance.choice([0, 0, 1, 6]))) for _ in range(rows)]


def test_links_are_written_and_read_as_each_line_alone_is(tmp_path, small_batches):
    links = random_links(random.Random(0), [0, 7, 10, 99, 305, 9999])
    write_links(tmp_path / "links", Ragged.of(links, LINK))
    assert lines_of(tmp_path / "links") == list(map(format_links, links))
    assert read_links(tmp_path / "links").lists() == links


def test_odd_lines_are_read_or_refused_as_each_alone_is(tmp_path, small_batches):
    def outcome(read):
        try:
            return read()
        except InputError as error:
            return str(error)

    chance, path, sound = random.Random(0), tmp_path / "links", 0
    pieces = [*["3-1 ", "0-12 ", "07-0"] * 6, " ", "-", "5", "\t", "x", "12345-1", "٣"]
    for _ in range(200):
        lines = ["".join(chance.choices(pieces, k=chance.randrange(3))) for _ in range(5)]
        write(path, lines)
        wanted = outcome(lambda: [parse_links(x, path, n) for n, x in enumerate(lines_of(path), 1)])
        assert outcome(lambda: read_links(path).lists()) == wanted
        sound += isinstance(wanted, list)
    assert 25 < sound < 175


def test_an_alignment_that_is_laid_out_in_pieces_has_each_link(monkeypatch):
    monkeypatch.setattr(bitext, "_WORDS_AT_A_TIME", 9)
    links = random_links(random.Random(1), range(4))
    found = bitext.Alignment.of(Ragged.of(links, LINK), offsets_of([4] * 20), offsets_of([5] * 20))
    cells = [(4 * n + s, 5 * n + t) for n, own in enumerate(links) for s, t in own]
    sources = [[s for s, t in cells if t == word] for word in range(100)]
    targets = [[t for s, t in cells if s == word] for word in range(80)]
    assert found.sources.lists() == sources
    for reach, linked in ((found.source_reach, targets), (found.target_reach, sources)):
        assert reach.tolist() == [(min(x), max(x) + 1) if x else (bitext.FAR, 0) for x in linked]


def test_crossings_are_those_of_all_pairs_of_links(small_batches):
    links = random_links(random.Random(2), range(4))
    signs = [[(a - c) * (b - d) for (a, b), (c, d) in combinations(own, 2)] for own in links]
    taus = [np.mean([np.sign(sign) for sign in own if sign]) for own in signs if any(own)]
    found = before_and_after(iter(links), iter([[3, 2, 1, 0]] * len(links)))
    assert found["crossings before"] == sum(sign < 0 for own in signs for sign in own)
    assert found["crossings after"] == sum(sign > 0 for own in signs for sign in own)
    assert found["tau before"] == -found["tau after"] == round(np.mean(taus), 3)


def test_held_out_links_do_not_depend_on_the_batches(request):
    chance = random.Random(3)
    sources, targets, _ = zip(*toy_pairs(chance, 60), strict=True)
    noisy = [
        [(chance.randrange(len(source)), place) for place in range(1, len(target))]
        for source, target in zip(sources, targets, strict=True)
    ]
    problem = (sources, targets), Ragged.of(noisy, LINK), sources[:10], targets[:10]
    whole = align_held_out(*problem).lists()
    request.getfixturevalue("small_batches")
    assert align_held_out(*problem).lists() == whole
    assert all(whole)


ONE, LONG = Ragged.of([[0]]), Ragged.of([[0] * 8])


@pytest.mark.parametrize(
    ("size", "work", "what"),
    [
        (4, lambda: Vocabulary().encode(["abcdefgh"]), "8 distinct words"),
        (4, lambda: bitext.Bitext.of(LONG, ONE, Ragged.of([[]], LINK)), "8 source words"),
        (4, lambda: bitext.Bitext.of(ONE, LONG, Ragged.of([[]], LINK)), "8 target words"),
        (4, lambda: align(ONE, LONG, reverse=False, aligner="builtin"), "17 slots"),
        (2, lambda: align(LONG, ONE, reverse=False, aligner="builtin"), "8 words in a sentence"),
        (2, lambda: align_held_out(([], []), Ragged.of([], LINK), ["a"], ["a" * 8]), "8 words in"),
    ],
)
def test_what_narrow_numbers_cannot_hold_is_refused(monkeypatch, size, work, what):
    monkeypatch.setitem(limits.MOST, size, 15)
    with pytest.raises(InputError, match=f"there are {what}.* only 7"):
        work()
