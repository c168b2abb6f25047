import pytest

from reordermt._core.errors import InputError
from reordermt._syntax.choices import Tool, choose_tagger
from reordermt._syntax.tagging import coarse, load_tagger, make_tagger, read_tags

TRAINING = [["the", "cat", "sleeps"], ["the", "dog", "sleeps"], ["the", "cow", "sleeps"]]
ODD = ["(", ")", "NON", "<<", "@0", "|||", "&amp;", "&nbsp;", "_", "#", "'t", "中", "x" * 5000]


def tagger_for(folder, setting, language):
    make_tagger(folder, choose_tagger(setting, language), language, TRAINING, None, 3)
    return load_tagger(folder)


@pytest.fixture(params=["en", "de", "fr", "no", "udpipe", "spacy"])
def tagger(request, tmp_path):
    if len(request.param) == 2:
        return tagger_for(tmp_path, "auto", request.param)
    model = request.getfixturevalue(f"{request.param}_model")
    return tagger_for(tmp_path, f"{request.param}:{model}", "en")


def test_every_token_gets_one_tag_whatever_the_other_sentences(tagger):
    sentences = [
        ODD,
        [],
        *TRAINING,
        ["STAART", "a"],
        ["the", "cat"] * 300,
        *[[word] for word in ODD],
    ]
    tagged = tagger.tag(sentences)
    assert [len(" ".join(tags).split()) for tags in tagged] == [len(words) for words in sentences]
    assert [tagger.tag([words])[0] for words in reversed(sentences)] == tagged[::-1]


@pytest.mark.parametrize(
    ("language", "sentence", "expected"),
    [
        ("en", "tom &apos;s red and green hat", "NOUN OTHER ADJ CONJ ADJ NOUN"),
        ("en", "dogs don &apos;t like cold water", "NOUN OTHER OTHER OTHER ADJ NOUN"),
        ("de", "das essen und ein kleiner junge", "OTHER NOUN CONJ OTHER ADJ NOUN"),
        ("de", "das Essen und ein kleiner Junge", "OTHER NOUN CONJ OTHER ADJ NOUN"),
        ("fr", "l&apos; oiseau rouge et une pomme verte", "OTHER NOUN ADJ CONJ OTHER NOUN ADJ"),
    ],
)
def test_built_in_taggers_read_lowercased_and_escaped_text(tmp_path, language, sentence, expected):
    [tags] = tagger_for(tmp_path, "auto", language).tag([sentence.split()])
    assert " ".join(map(coarse, tags)) == expected


def test_an_unknown_word_joins_the_most_open_class(tmp_path):
    known, new = tagger_for(tmp_path, "classes", "en").tag([TRAINING[0], ["The", "yak", "sleeps"]])
    assert known == new
    assert len(set(known)) == 3


def test_a_folder_holds_its_own_udpipe_model(tmp_path, udpipe_model):
    original = tmp_path / "mine.udpipe"
    original.write_bytes(udpipe_model.read_bytes())
    make_tagger(tmp_path / "made", Tool("udpipe", str(original)), "en", [], original, 0)
    original.unlink()
    moved = (tmp_path / "made").rename(tmp_path / "moved")
    assert load_tagger(moved).tag(TRAINING[:1]) == [["DET", "NOUN", "VERB"]]


def test_a_missing_or_damaged_udpipe_model_is_refused(tmp_path):
    model = tmp_path / "wrong.udpipe"
    with pytest.raises(InputError, match="is not a file"):
        tagger_for(tmp_path, f"udpipe:{model}", "en")
    model.write_text("no model")
    with pytest.raises(InputError, match="cannot be loaded"):
        tagger_for(tmp_path, f"udpipe:{model}", "en")


def test_given_tags_have_no_tagger(tmp_path):
    make_tagger(tmp_path, Tool("given"), "en", [], None, 0)
    assert load_tagger(tmp_path) is None


def test_given_tags_follow_the_lines_that_cleaning_kept(tmp_path):
    path = tmp_path / "tags"
    path.write_bytes("\ufeffD\tN\r\ndropped\r\nV\r\n".encode())
    assert read_tags(path, None, [["a", "b"], ["c"]], [1, 3]) == [["D", "N"], ["V"]]
    with pytest.raises(InputError, match="line 3: has 1 tags for a sentence of 2 tokens"):
        read_tags(path, None, [["a", "b"]], [3])
