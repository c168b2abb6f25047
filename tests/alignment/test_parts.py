from collections import Counter

import pytest

from reordermt._alignment.parts import Parts


@pytest.mark.parametrize(("pairs", "limit"), [(1, 5), (5, 5), (6, 5), (7, 1), (12_345, 2000)])
def test_parts_are_even_and_gather_to_the_corpus(pairs, limit):
    parts = Parts.of(pairs, limit)
    dealt = [list(parts.dealt(range(pairs), part)) for part in range(parts.number)]
    assert (parts.number - 1) * limit < pairs <= parts.number * limit
    assert max(map(len, dealt)) - min(map(len, dealt)) <= max(1, limit / 100)
    assert list(parts.gathered(list(map(iter, dealt)))) == list(range(pairs))


def test_each_part_has_its_share_of_a_dictionary_at_the_end():
    parts, kinds = Parts.of(3000, 1000), ["sentence"] * 2700 + ["word"] * 300
    assert [Counter(parts.dealt(kinds, part))["word"] for part in range(3)] == [100] * 3


@pytest.mark.parametrize("pairs", [1, 90, 1000, 20_000])
def test_the_schedule_is_eflomals_own(pairs):
    model = pytest.importorskip("thot.alignment").EflomalAlignmentModel()
    from reordermt._alignment.thot_models import eflomal_schedule

    for _ in range(pairs):
        model.add_sentence_pair(["a"], ["b"])
    model.start_training()
    assert eflomal_schedule(pairs) == model.get_iterations()
