"""Text that goes through systems which were trained on a few sentences."""

import random
import sys
import time
from xml.etree import ElementTree

import pytest

import reordermt
from reordermt._corpus.text import segmenting
from reordermt._system.lines.numbers import han_numbers_in, numbers_in
from tests.commands import reordermt as command
from tests.commands import write
from tests.text.samples import SAMPLES, SPANISH, pairs_in
from tests.training import toy_system


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return toy_system(tmp_path_factory.mktemp("es"), SPANISH, "en es", alignment={"samplers": 1})


@pytest.fixture(scope="module")
def spanish(folder):
    return reordermt.load(folder)


@pytest.mark.parametrize("language", SAMPLES)
def test_a_system_from_a_language_to_itself_copies_new_text(language, tmp_path):
    lines = SAMPLES[language]
    system = toy_system(
        tmp_path,
        [(line, line) for line in lines[:2]],
        f"{language} {language}",
        search={"distortion_limit": 0},
    )
    for plain in (False, True):
        assert reordermt.load(system, plain=plain).translate("\n".join(lines)).split("\n") == lines


@pytest.mark.parametrize("language", SAMPLES)
def test_a_target_comes_out_as_training_has_it(language, tmp_path):
    sources = [" ".join(f"{word}{n}" for word in "abcdefgh") for n in "wxyz"]
    pairs = list(zip(sources, SAMPLES[language], strict=True))
    system = toy_system(tmp_path, pairs, f"xx {language}", phrases={"max_length": 30})
    assert reordermt.load(system).translate("\n".join(sources)).split("\n") == SAMPLES[language]


def test_a_chinese_source_is_read_in_either_script_and_passes_through_in_its_own(tmp_path):
    pairs = pairs_in("我们学习。 | We study.\n他们学习。 | They study.\n我们说话。 | We speak.")
    translator = reordermt.load(toy_system(tmp_path, pairs, "zh en"))
    assert translator.translate("他們學習。") == "They study."
    assert "龜" in translator.translate("我們學習龜。")
    bound = reordermt.load(
        tmp_path / next(tmp_path.glob("cache/pack/*/system")), glossary={"書": "book"}
    )
    assert "book" in bound.translate("我们学习这本书。")


def test_known_thai_words_are_found_in_a_short_line(tmp_path):
    pairs = pairs_in("""
        ฉันอ่านหนังสือทุกคืน | I read books every night
        แม่อ่านหนังสือทุกคืน | mother read books every night
        ฉันเขียนจดหมายทุกคืน | I write letters every night
        แม่เขียนจดหมาย | mother write letters
        ฉันอ่านหนังสือ | I read books
    """)
    translator = reordermt.load(toy_system(tmp_path, pairs, "th en"))
    assert translator.translate("อ่านหนังสือ") == "read books"


def test_the_target_has_its_own_capitals(tmp_path):
    pairs = pairs_in("""
        We saw two birds. | Biz iki kuş gördük.
        We saw good birds. | Biz iyi kuş gördük.
        two | iki
        birds | kuş
    """)
    translator = reordermt.load(toy_system(tmp_path, pairs, "en tr"))
    assert translator.translate("Two birds\nTWO BIRDS\ntwo birds") == "İki kuş\nİKİ KUŞ\niki kuş"


def test_a_script_that_is_all_capitals_does_not_shout(tmp_path):
    translator = reordermt.load(toy_system(tmp_path, [("ᏪᏌ ᎦᎵᎭ.", "The cat sleeps.")], "chr en"))
    assert translator.translate("ᏪᏌ ᎦᎵᎭ.") == "The cat sleeps."


def test_japanese_without_its_dictionary_names_the_extra(tmp_path, monkeypatch, caplog):
    system = toy_system(tmp_path, [("猫が寝る。", "The cat sleeps.")], "ja en")
    monkeypatch.setitem(sys.modules, "unidic_lite", None)
    segmenting._mecab.cache_clear()
    with pytest.raises(reordermt.InputError, match="pip install fugashi unidic-lite"):
        reordermt.load(system).translate("猫が寝る。")
    (tmp_path / "other").mkdir()
    other = toy_system(tmp_path / "other", [("猫が寝る。", "The cat sleeps.")], "ja en")
    assert reordermt.load(other).nbest("猫が寝る。")[0].source_tokens == [*"猫が寝る。"]
    assert "pip install fugashi unidic-lite" in caplog.text


@pytest.mark.parametrize(
    ("line", "wanted"),
    pairs_in(r"""
        Close The Window | Cerrar La Ventana
        CLOSE THE WINDOW {name} | CERRAR LA VENTANA {name}
        The BLACK cat sleeps. | El gato NEGRO duerme.
        The <b>black</b> cat sleeps. | El gato <b>negro</b> duerme.
        The <i><b>black</b> cat</i> sleeps. | El <i>gato <b>negro</b></i> duerme.
        The <b>black </b>cat sleeps. | El gato <b>negro</b> duerme.
        The <g id="1">black</g> <x id="2"/> cat. | @
        The <bx id="1"/>black<ex id="1"/> cat sleeps. | El gato <bx id="1"/>negro<ex id="1"/> duerme.
        <p>The <b>cat eats. A horse</b> runs.</p><p>Cat</p> | <p>El <b>gato come. Un caballo</b> corre.</p><p>Gato</p>
        > The **black** *cat* sleeps. | > El *gato* **negro** duerme.
        The [black](http://a.org/b_c) cat sleeps. | El gato [negro](http://a.org/b_c) duerme.
        &Close the _window. | &Cerrar la _ventana.
        Close the wi&ndow. | Cerrar la &ventana.
        \v 12 The cat sleeps. | \v 12 El gato duerme.
        The cat eats.\nThe horse eats. | El gato come.\nEl caballo come.
        Close cat_window.txt. | Cerrar cat_window.txt.
        00:01:02,000 --> 00:01:04,500 | 00:01:02,000 --> 00:01:04,500
        <b>both</b> | <b>ambos &amp; otros</b>
        The cat has five. | El gato tiene 5.
        The <a download>black</a> cat sleeps. | El gato <a download>negro</a> duerme.
        The <a @b = "c<d">black</a> cat sleeps. | El gato <a @b = "c<d">negro</a> duerme.
        The <Em2>black</em2> cat sleeps. | El gato <Em2>negro</em2> duerme.
        The <color=red>black</color> cat sleeps. | El gato <color=red>negro</color> duerme.
        The &lt;b&gt;black&lt;/b&gt; cat sleeps. | El gato &lt;b&gt;negro&lt;/b&gt; duerme.
        The {i}black{/i} [B]cat[/B] sleeps. | El [B]gato[/B] {i}negro{/i} duerme.
        The [black][1] cat sleeps. | El gato [negro][1] duerme.
        The [![black](a.png)](b) cat sleeps. | El gato [![negro](a.png)](b) duerme.
        The <i>black</i><b>cat</b> sleeps. | El <b>gato</b> <i>negro</i> duerme.
        Close the door<sup>1</sup> | Cerrar la puerta <sup>1</sup>
        Close the&nbsp;door. | Cerrar la&nbsp;puerta.
        The cat eats.The horse eats. | El gato come. El caballo come.
        The cat eats. the horse eats. | El gato come. El caballo come.
    """),  # noqa: E501
)
def test_markup_capitals_and_literals(spanish, line, wanted):
    output = spanish.translate(line)
    if wanted == "@":  # where search puts a placeholder is its choice
        assert '<g id="1">negro</g>' in output
        assert output.count('<x id="2"/>') == 1
    else:
        assert output == wanted


def test_no_number_is_invented(folder, spanish):
    assert "1950" in reordermt.load(folder, plain=True).translate("The horse was born.")
    assert "1950" not in spanish.translate("The horse was born.")
    for each in spanish.nbest("The horse was born in 2031.", 5):
        assert numbers_in(each.text) == ["2031"]
    assert spanish.translate("The cat was born in 1950.") == "El gato nació en 1950."


def test_numbers_are_compared_by_value():
    assert numbers_in("1,000 1.000 ١٠٠٠ 3,5 3.5 07:00") == ["1000"] * 3 + ["3.5"] * 2 + ["7"]
    assert [*han_numbers_in("第十五條，二〇〇一年，三萬二千零五")] == ["15", "2001", "32005"]


def test_any_nesting_of_tags_stays_well_formed_and_around_words(spanish):
    chance, empty = random.Random(1), []

    def tagged(words, depth):
        if len(words) > 1 and chance.random() < 0.8:
            cut = chance.randrange(1, len(words))
            text = f"{tagged(words[:cut], depth + 1)} {tagged(words[cut:], depth + 1)}"
        else:
            text = " ".join(words)
        return f"<g id='{chance.random()}'>{text}</g>" if chance.random() < 0.3 else text

    for _ in range(100):
        words = " ".join(source for source, _ in chance.sample(SPANISH[:10], 2)).split()
        line = tagged(words, 0)
        before, after = (
            ElementTree.fromstring(f"<a>{x}</a>") for x in (line, spanish.translate(line))
        )

        def parents(root):
            return {child.get("id"): parent.get("id") for parent in root.iter() for child in parent}

        assert parents(after) == parents(before)
        assert "".join(after.itertext()) == spanish.translate(" ".join(words))
        empty += [not "".join(element.itertext()) for element in after.iter()]
    assert sum(empty) < 0.02 * len(empty)


def test_unbalanced_tags_are_named_and_kept(folder):
    text = "The cat eats.\nThe <b>cat eats.\nThe cat</i> eats.\n"
    output, errors = command("translate", folder, text=text)
    assert output.splitlines()[1:] == ["El <b>gato come.", "El gato</i> come."]
    assert "line 2: <b> is not closed" in errors
    assert "line 3: </i> closes nothing" in errors


def test_a_glossary_binds(folder, tmp_path):
    write(tmp_path / "terms.tsv", ["en\tes", "black\tazabache", "Close\tSellar", "ice rink\tpista"])
    text = "The black cat sleeps.\nClose the ice rink.\nclose the door\n"
    output, _ = command("translate", folder, "--glossary", tmp_path / "terms.tsv", text=text)
    assert output.splitlines()[:2] == ["El gato azabache duerme.", "Sellar la pista."]
    assert "Sellar" not in output.splitlines()[2]


def test_a_term_may_hold_a_stop(folder):
    terms = {"Dr.": "Doctor", "Hurrah! Post": "Correo", "horse": "EE. UU."}
    translator = reordermt.load(folder, glossary=terms)
    assert "Doctor" in translator.translate("The Dr. Li eats.")
    assert translator.translate("Close Hurrah! Post.") == "Cerrar Correo."
    assert translator.translate("The horse eats.") == "El EE. UU. come."


def test_a_sign_stands_for_no_number_even_in_first_place(tmp_path):
    system = toy_system(tmp_path, [("/", "20"), ("cat", "gato")], "en es")
    assert "20" in reordermt.load(system, plain=True).translate("cat /")
    assert "20" not in reordermt.load(system).translate("cat /")


@pytest.mark.parametrize(
    "unit", ["{a,b{", "!?", "a/", "*cat* ", "<u>cat</u>" + "</i>" * 49 + "<b>"]
)
def test_a_repetitive_line_takes_linear_time(spanish, unit):
    line, start = unit * (20_000 // len(unit)), time.process_time()
    assert len(spanish.translate(line)) >= len(line) - 1
    assert time.process_time() - start < 10


def test_a_long_plain_line_keeps_its_terms(folder):
    translator = reordermt.load(folder, plain=True, glossary={"cat": "minino"})
    assert translator.translate("cat " * 1000).lower().split() == ["minino"] * 1000


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["cat\tminino", "horse\t", "door\tportal"], "line 2: 'horse' has no translation"),
        (["cat\tminino", "door\tportal", "just some words"], "line 3: 'just some words' has no"),
        (["cat\tminino", "cat\tmichi"], "line 2: 'cat' has another translation on line 1"),
        ([], "is empty"),
    ],
)
def test_a_malformed_glossary_is_refused(folder, tmp_path, lines, message):
    write(tmp_path / "terms.tsv", lines)
    with pytest.raises(reordermt.InputError, match=f"terms.tsv.*{message}"):
        reordermt.load(folder, glossary=tmp_path / "terms.tsv")


def test_own_tags_keep_the_tokens_that_they_were_made_for(tmp_path):
    write(tmp_path / "tags", ["N P N P"] * 5)
    corpus = {"train": {"source": "train.source", "target": "train.target", "tags": "tags"}}
    system = toy_system(tmp_path, [("p+ta.", "Cat.")], "xx en", corpus)
    assert reordermt.load(system).nbest("p+ta.")[0].source_tokens == ["p", "+", "ta", "."]


def test_a_corpus_without_capitals_still_knows_words_that_have_them(tmp_path):
    pairs = [("the cat sleeps.", "El gato duerme."), ("the horse eats.", "El caballo come.")]
    translator = reordermt.load(toy_system(tmp_path, pairs, "en es"))
    assert (
        translator.translate("The cat sleeps.\nthe cat sleeps.")
        == "El gato duerme.\nEl gato duerme."
    )


def test_placeholders_that_a_program_fills_in_turn_keep_their_order(tmp_path):
    pairs = [("%s of %d", "%d no %s"), ("{0} of {1}", "{1} no {0}")]
    translator = reordermt.load(toy_system(tmp_path, pairs, "en xx"))
    assert translator.translate("%s of %d\n{0} of {1}") == "%s no %d\n{1} no {0}"
