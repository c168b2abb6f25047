import pytest
import sacrebleu

from reordermt._evaluation.metrics import score

OUTPUTS = ["The cat sat on the mat.", "A dog barked twice at me."]
FIRST, SECOND = ["The cat sat on a mat.", "A dog barked at me."], ["the cat sat on the mat.", None]
RAW = {"language": "en", "tokenized": False, "lowercase": False}


def test_scores_are_those_of_sacrebleu_with_a_varying_number_of_references():
    scores = score(OUTPUTS, [[FIRST[0], SECOND[0]], [FIRST[1]]], **RAW)
    expected = sacrebleu.corpus_bleu(OUTPUTS, [FIRST, SECOND])
    assert scores["bleu"] == expected.score
    assert scores["length_ratio"] == expected.sys_len / expected.ref_len
    assert scores["ter"] == sacrebleu.corpus_ter(OUTPUTS, [FIRST, SECOND]).score
    assert scores["chrf"] == sacrebleu.corpus_chrf(OUTPUTS, [FIRST, SECOND]).score
    assert scores["bleu_signature"].startswith("nrefs:var|case:mixed|eff:no|tok:13a")


@pytest.mark.parametrize(
    ("change", "signature"),
    [
        ({"tokenized": True}, "tok:none"),
        ({"language": "zh"}, "tok:zh"),
        ({"lowercase": True}, "case:lc"),
    ],
)
def test_signature_follows_the_corpus(change, signature):
    assert signature in score(OUTPUTS, [[line] for line in FIRST], **RAW | change)["bleu_signature"]


def test_output_without_a_reference_counts_as_wrong():
    scores = score(["a b c d", "e f g h"], [["a b c d"], [""]], **RAW)
    assert scores["bleu"] == pytest.approx(50)
    assert scores["length_ratio"] == 2


def test_unequal_lengths_are_never_cut():
    with pytest.raises(ValueError, match="2 outputs for 1"):
        score(OUTPUTS, [["x"]], **RAW)
