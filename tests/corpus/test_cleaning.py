from reordermt._corpus.cleaning import reason_to_drop
from reordermt._corpus.splitting import identity_in, split_by_hash
from reordermt._corpus.text.tokenizers import Reversible


def test_cleaning():
    def reason(source, target):
        return reason_to_drop(["w"] * source, ["w"] * target, max_length=10, max_ratio=3)

    assert reason(10, 4) is None
    assert reason(1, 3) is None
    assert reason(0, 1) == "empty"
    assert "10 words" in reason(11, 10)
    assert "3 times" in reason(1, 4)


def test_a_sentence_is_not_too_long_for_being_cut_into_syllables():
    tokens = Reversible.learn([], "bo", "jieba").cut("ང་ཚོ་སང་ཉིན་ཁྲོམ་ལ་འགྲོ་གི་ཡིན། " * 10).words
    assert len(tokens) > 80
    assert reason_to_drop(["w"] * 50, tokens, 80, 9) is None
    assert "80 words" in reason_to_drop(["w"] * 50, tokens * 2, 80, 9)


def test_split_keeps_a_sentence_in_one_set_however_the_corpus_grows():
    pairs = [(f"{script}{n}", f"{script} {n}") for n in range(300) for script in ("们", "們")]
    small, large = (split_by_hash(p, identity_in("zh"), 0.1, 0.2) for p in (pairs[:200], pairs))
    assert small.test.items() <= large.test.items()
    assert small.dev.items() <= large.dev.items()
    assert 40 < len(large.test) < 80
    assert {len(references) for references in large.test.values()} == {2}
    trained = {source[1:] for source, _ in large.train}
    assert not trained & {source[1:] for source in [*large.dev, *large.test]}
