from reordermt._evaluation.patterns import reordered_cases, share_in_order

SWAP, STRAIGHT = [(0, 0), (1, 2), (2, 1)], [(0, 0), (1, 1), (2, 2)]


def test_only_matches_that_the_reference_reorders_count():
    tags = [["DT", "NN", "JJ"]] * 4 + [["DT", "JJ", "NN"]]
    cases = reordered_cases(["NOUN", "JJ"], tags, [SWAP, SWAP, SWAP, STRAIGHT, SWAP])
    assert [(case.sentence, case.order) for case in cases] == [(n, [2, 1]) for n in range(3)]
    dropped = SWAP[:2]
    assert share_in_order(cases, [SWAP, STRAIGHT, dropped, SWAP, SWAP]) == 1 / 3
