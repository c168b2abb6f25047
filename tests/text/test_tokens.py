"""Cutting text into tokens, and joining them."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reordermt._corpus.reading import as_written
from reordermt._corpus.text.casing import Casing
from reordermt._corpus.text.letter_case import LetterCase
from reordermt._corpus.text.moses_style import tokenizer_for
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.text.segmenting import han_segmenter
from reordermt._corpus.text.sentences import sentence_ends
from reordermt._corpus.text.tokenizers import Reversible
from tests.text.samples import SAMPLES


def learnt(language, lines):
    return Reversible.learn(lines, language, han_segmenter(language))


@pytest.mark.parametrize(
    ("language", "text", "tokens"),
    [
        ("en", "Tom's dog, Rex (3.5 kg), didn't!", "Tom 's dog , Rex ( 3.5 kg ) , didn 't !"),
        ("en", 'Mr. Li said "a & b" at 10:30.', 'Mr. Li said " a & b ￭" at 10:30 .'),
        ("fr", "L’eau d’ici est chaude !", "L’ eau d’ ici est chaude !"),
        ("fa", "من می\u200cخواهم.", "من می\u200cخواهم ."),
        ("hch", "T+ri m+ka'+ y+.", "T+ri m+ka'+ y+ ."),
        ("quc", "Le ak' kuk'am le q'aq'.", "Le ak' kuk'am le q'aq' ."),
        ("af", "Sy het ’n kat.", "Sy het ’n kat ."),
        ("ca", "Una pel·lícula il·lustrada.", "Una pel·lícula il·lustrada ."),
        ("sv", "USA:s chef: nej.", "USA:s chef : nej ."),
        ("he", 'זה דו"ח על צ׳יפס.', 'זה דו"ח על צ׳יפס .'),
        ("ff", "𞤐𞤢𞤥𞤢𞤲𞥆𞤢 𞤱𞤮𞤲𞤭.", "𞤐𞤢𞤥𞤢𞤲𞥆𞤢 𞤱𞤮𞤲𞤭 ."),
        ("ko", "부산(항구)은 3개다.", "부산 ( 항구 ) 은 3 개다 ."),
        ("ja", "トムは図書館で本を読んだ。", "トム は 図書 館 で 本 を 読ん だ 。"),
        ("zh-TW", "我們喜歡José的3.5個蘋果。", "我們 喜歡 José 的 3.5 個 蘋果 。"),
        ("th", "เขาไปโรงเรียน แต่ฉันอยู่บ้าน", "เขา ไป โรงเรียน ▁ แต่ ฉัน อยู่ บ้าน"),
        ("km", "ខ្ញុំទៅសាលារៀន។", "ខ្ញុំ ទៅ សាលារៀន ។"),
        ("bo", "ཁྱི་ཆུང་ཆུང་འདུག", "ཁྱི་ ཆུང་ ཆུང་ འདུག"),
        ("en", "See a@b.org or my_file.txt, {0}.", "See a@b.org or my_file.txt , {0} ."),
    ],
)
def test_tokens_and_back(language, text, tokens):
    tokenizer = learnt(language, [text] * 2)
    assert tokenizer.target_tokens(tokenizer.cut(text)) == tokens.split()
    assert tokenizer.written(tokens.split()).text == text


def test_quotes_and_signs_do_not_become_letters():
    lines = ["Hij zei 'ja' en toen ja.", "Zij zei: 'nee', 1+1 en nee.", "Ja en nee en ja en nee."]
    assert learnt("nl", lines).cut("'ja' a+b zei:").words == [*"'", "ja", *"'a+b", "zei", ":"]


def test_spaces_are_those_of_the_training_text():
    tokens = ["«", "Oui", "?", "»", "5", "%"]
    assert learnt("xx", ["Il dit « non ? » à 3 % ici"]).written(tokens).text == "« Oui ? » 5 %"
    assert learnt("xx", ["Il dit «non?» à 3% ici"]).written(tokens).text == "«Oui?» 5%"


def test_a_stray_joint_makes_no_word_of_two():
    assert learnt("en", []).written(["￭", "the", "￭", "dog", "▁", ".", "▁"]).text == "the dog."


@pytest.mark.parametrize(("language", "part"), [("th", "อ่านหนังสือ"), ("ja", "本を読む")])
def test_short_and_long_lines_are_cut_alike(language, part):
    long = {"th": "ทุกคืนน้องชายของฉัน{}ก่อนนอน", "ja": "弟は毎晩寝る前に{}ことが好きだ"}[language]
    alone, within = (learnt(language, []).cut(text).words for text in (part, long.format(part)))
    assert len(alone) > 1
    assert " ".join(alone) in " ".join(within)


PIECES = [*"'’\"«»()-.,:?+·&_*<>{}%$/\\@￭▁␣。“”።།་ \u200b\u200d\u0301", "a", "Mr", "l", "s", "1"]
PIECES += [
    "กิน",
    "猫",
    "は",
    "는",
    "ཀ",
    "%s",
    "{a b}",
    '<a href="x y">',
    "a.org",
    "👨\u200d👧",
    "  ",
]
TEXT = st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=20).map("".join)


@given(st.sampled_from(["en", "fr", "xx", "ja", "th"]), st.lists(TEXT, max_size=4), TEXT)
def test_any_text_comes_back(language, corpus, text):
    tokenizer = learnt(language, list(map(as_written, corpus)))
    for line in map(as_written, [text, *corpus]):
        cut = tokenizer.cut(line)
        assert cut.text == line
        stored = " ".join(tokenizer.target_tokens(cut))
        joined = tokenizer.written(stored.split()).text
        assert joined.replace("\u200b", "") == line.replace("\u200b", "")


@pytest.mark.parametrize("language", SAMPLES)
def test_a_stored_processor_gives_real_text_back(language, tmp_path):
    lines = SAMPLES[language]
    processor = TextProcessor(language, learnt(language, lines[:2]), is_source=False)
    processor = processor.with_case("truecase", map(processor.to_tokens, lines))
    processor.save(tmp_path / "target.json")
    loaded = TextProcessor.load(tmp_path / "target.json")
    assert [loaded.to_text(processor.to_tokens(line)) for line in lines] == lines


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("en", "Mr. Li left at 3.5 p.m. on Monday. ¦Did J. Doe? ¦Yes! ¦It rained... ¦The end"),
        ("en", '"Why? Why not?" he asked. ¦(Nobody knew. Not one.) ¦"Go home." ¦See No. 5 too.'),
        ("de", "Dr. Weber kam am 3. Mai, z. B. mit dem Auto. ¦„Ja. Gut.“ ¦Über Nacht."),
        ("es", "Hola. ¦¿Qué tal? ¦¡Bien!"),
        ("el", "Πού μένεις; ¦Μένω εδώ."),
        ("ka", "წვიმა მოდის. ¦ჩვენ სახლში ვართ."),
        ("hy", "Անձրև է գալիս: ¦Մենք տանն ենք։ ¦Լավ է։"),
        ("am", "ዝናብ ዘነበ፡፡ ¦ቤት ነን። ¦ደህና ነህ?"),
        ("bo", "ཆར་པ་འབབ་ཀྱི་འདུག། ¦ང་ནང་ལ་ཡོད།"),
        ("my", "မိုးရွာတယ်၊ လေတိုက်တယ်။ ¦အိမ်မှာ နေတယ်။"),
        ("ur", "بارش ہو رہی ہے۔ ¦کیا تم گھر پر ہو؟ ¦ہاں۔"),
        ("hi", "पं. नेहरू आए। ¦आप कैसे हैं?"),
        ("yo", "Ọ̀gb. Adé ti dé ilé-ìwé. ¦Mo rí i."),
        ("sw", "Bw. Ali anasoma. ¦Sh. Omari analala."),
        ("ko", "비가 온다. ¦집에 있자.¦그래."),
        ("ja", "1．雨です．¦家にいます．"),
        ("zh", "下雨了.¦我回家."),
        ("am", "ዝናብ ዘነበ:: ¦ቤት ነን::"),
        ("it", "Parla il dott. Bianchi. ¦Ascolta il sig. Ferrari."),
        ("vi", "PGS. Lan sống ở TP. Huế, miền Trung. ¦Trời mưa."),
        ("zh", "你好。¦他说：“走吧。快点！”¦好吗?¦好。"),
        ("ja", "「はい。」と言った。¦そうです。"),
    ],
)
def test_sentences_end_where_they_are_marked(language, marked):
    cut = learnt(language, ["Capital letters."]).cut(marked.replace("¦", ""))
    ends = [0, *sentence_ends(cut, lambda word: False)]
    sentences = [cut.part(a, b).text.strip() for a, b in pairwise(ends)]
    assert sentences == [part.strip() for part in marked.split("¦")]


def test_abbreviations_are_learnt():
    lines = [f"Mwl. {name} yupo. Asha yupo." for name in ("Ali", "Juma", "Neema")]
    assert learnt("xx", lines).cut("Mwl. Ali yupo. Asha").words == [
        "Mwl.",
        "Ali",
        "yupo",
        ".",
        "Asha",
    ]


@pytest.mark.parametrize(
    ("language", "lower", "capitalized", "upper"),
    [
        ("tr", "ilık", "İlık", "İLIK"),
        ("az-Latn", "ışıq", "Işıq", "IŞIQ"),
        ("nl", "ijs", "IJs", "IJS"),
        ("el", "δρόμος", "Δρόμος", "ΔΡΟΜΟΣ"),
        ("el", "τσάι", "Τσάι", "ΤΣΑΪ"),
        ("de", "straße", "Straße", "STRASSE"),
        ("ga", "ngaeilge", "nGaeilge", "nGAEILGE"),
        ("ga", "t-uisce", "tUisce", "tUISCE"),
        ("hy", "տերև", "Տերև", "ՏԵՐԵՎ"),
        ("hr", "ǆep", "ǅep", "ǄEP"),
        ("haw", "ʻōlelo", "ʻŌlelo", "ʻŌLELO"),
        ("ka", "სახლი", "სახლი", "სახლი"),
    ],
)
def test_each_language_has_its_own_capitals(language, lower, capitalized, upper):
    letters = LetterCase.of(language)
    assert (letters.capitalized(lower), letters.upper(lower)) == (capitalized, upper)
    assert letters.lower(capitalized) == lower


def test_a_lithuanian_capital_drops_the_dot_beneath_an_accent():
    letters = LetterCase.of("lt")
    assert (letters.capitalized("i\u0307\u0300r"), letters.upper("i\u0307\u0300r")) == ("Ìr", "ÌR")


CASED = ["The cat saw Tom .", "Tom saw the iPhone .", "A baker saw us in New York , new or new"]


@pytest.mark.parametrize(
    ("words", "tokens"),
    [
        ("The cat ran . Tom ran", "the cat ran . Tom ran"),
        ("THE CAT SAW TOM", "the cat saw Tom"),
        ("The Cat Saw New York", "the cat saw New York"),
        ("tom saw the CAT in the US", "Tom saw the cat in the US"),
        ("Mr. Baker saw Jo Baker , the Baker", "Mr. Baker saw Jo Baker , the baker"),
    ],
)
def test_a_known_word_is_found_in_any_case_but_a_name_is_not(words, tokens):
    casing = Casing("en", "truecase").trained_on(map(str.split, CASED))
    assert casing.known(words.split()) == tokens.split()


def test_capitals_for_search_and_back():
    casing = Casing("el", "truecase").trained_on([["Ο", "σκύλος", "τρέχει"]])
    assert casing.known(["ΣΚΥΛΟΣ", "ΤΡΕΧΕΙ"]) == ["σκύλος", "τρέχει"]
    assert Casing("af", "truecase").capitalized(["'n", "hond", "."]) == ["'n", "Hond", "."]
    assert Casing("tr", "lowercase").recased(["IŞIK", "İki"]) == ["ışık", "iki"]


@pytest.mark.parametrize(
    ("language", "text", "tokens"),
    [
        ("en", "Tom's dog (3.5 kg) didn't bark!", "Tom 's dog ( 3.5 kg ) didn 't bark !"),
        ("sw", "Ng'ombe anakula.", "Ng'ombe anakula ."),
        ("nl", "Auto's kosten 5 € per km/h.", "Auto's kosten 5 € per km / h ."),
        ("de", "Er sagte „ja“ und »nein«.", "Er sagte „ ja “ und » nein « ."),
        ("fr", "Il dit « oui » à l'eau.", "Il dit « oui » à l' eau ."),
        ("hi", "यह घर है।", "यह घर है ।"),
        ("ja", "トムは本を読む。", "トム は 本 を 読 む 。"),
        ("th", "เขาไปโรงเรียนทุกวัน", "เขา ไป โร ง เรี ย น ทุ ก วั น"),
        ("zh", "我们喜欢José的3.5个苹果。", "我们 喜欢 José 的 3.5 个 苹果 。"),
    ],
)
def test_the_tokens_of_the_first_release(language, text, tokens):
    assert tokenizer_for(language).split(text) == tokens.split()
    assert tokenizer_for(language).join(tokens.split()) == text
