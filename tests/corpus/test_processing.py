import pytest

from reordermt._corpus.cleaning import reason_to_drop
from reordermt._corpus.processing import TextProcessor
from reordermt._corpus.splitting import identity_in, split_by_hash
from reordermt._corpus.tokenizing import tokenizer_for


@pytest.mark.parametrize(
    ("language", "text", "tokens"),
    [
        (
            "en",
            "Tom's dog, Rex (3.5 kg), didn't bark!",
            "Tom 's dog , Rex ( 3.5 kg ) , didn 't bark !",
        ),
        ("en-GB", 'Mr. Li said "a & b".', 'Mr. Li said " a & b " .'),
        ("fr", "l'eau est chaude", "l' eau est chaude"),
        ("fa", "من می\u200cخواهم.", "من می\u200cخواهم ."),
        ("hi", "मैं हिन्दी बोलता हूँ?", "मैं हिन्दी बोलता हूँ ?"),
        ("sw", "Ng'ombe anakula.", "Ng'ombe anakula ."),
        ("nl", "Auto's kosten 5 € per km/h.", "Auto's kosten 5 € per km / h ."),
        ("en", "He said “hello”, ‘hi’ and $5.", "He said “ hello ” , ‘ hi ’ and $ 5 ."),
        ("de", "Er sagte „ja“ und »nein«.", "Er sagte „ ja “ und » nein « ."),
        ("ru", "Он сказал «привет».", "Он сказал « привет » ."),
        ("fr", "Il dit « oui ».", "Il dit « oui » ."),
        ("hi", "यह घर है।", "यह घर है ।"),
        ("ar", "نعم، لماذا؟", "نعم ، لماذا ؟"),
        ("ja", "トムは本を読む。", "トム は 本 を 読 む 。"),
        ("th", "เขาไปโรงเรียนทุกวัน", "เขา ไป โร ง เรี ย น ทุ ก วั น"),
        ("no", "Blåbær er godt.", "Blåbær er godt ."),
        ("zh", "我们喜欢José的3.5个苹果。", "我们 喜欢 José 的 3.5 个 苹果 。"),
    ],
)
def test_tokens_and_back(language, text, tokens):
    assert tokenizer_for(language).split(text) == tokens.split()
    assert tokenizer_for(language).join(tokens.split()) == text


def test_chinese_scripts_merge_unless_told_not_to():
    assert "".join(TextProcessor("zh", False).to_tokens("我們試試")) == "我们试试"
    assert "".join(TextProcessor("zh", False, simplify_chinese=False).to_tokens("我們")) == "我們"


def test_truecasing(tmp_path):
    text = ["The cat saw Tom .", "Tom saw the iPhone .", "The end . Then I slept"]
    trained = TextProcessor("en", False, "truecase").trained_on([line.split() for line in text])
    trained.save(tmp_path / "en.json")
    processor = TextProcessor.load(tmp_path / "en.json")
    tokens = processor.to_tokens('"The Cat" ran. Tom ran. IPhone Xyz')
    assert " ".join(tokens) == '" the Cat " ran . Tom ran . iPhone Xyz'
    assert processor.to_text(tokens) == '"The Cat" ran. Tom ran. iPhone Xyz'


def test_lowercasing():
    assert TextProcessor("de", False, "lowercase").to_tokens("Die Übung.") == ["die", "übung", "."]


def test_cleaning():
    def reason(source, target):
        return reason_to_drop(["w"] * source, ["w"] * target, max_length=10, max_ratio=3)

    assert reason(10, 4) is None
    assert reason(1, 3) is None
    assert reason(0, 1) == "empty"
    assert "10 words" in reason(11, 10)
    assert "3 times" in reason(1, 4)


def test_split_keeps_a_sentence_in_one_set_however_the_corpus_grows():
    pairs = [(f"{script}{n}", f"{script} {n}") for n in range(300) for script in ("们", "們")]
    small, large = (split_by_hash(p, identity_in("zh"), 0.1, 0.2) for p in (pairs[:200], pairs))
    assert small.test.items() <= large.test.items()
    assert small.dev.items() <= large.dev.items()
    assert 40 < len(large.test) < 80
    assert {len(references) for references in large.test.values()} == {2}
    trained = {source[1:] for source, _ in large.train}
    assert not trained & {source[1:] for source in [*large.dev, *large.test]}
