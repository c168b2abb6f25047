import json
import random
from itertools import chain
from pathlib import Path

import jsonschema
import pytest
import yaml

from reordermt._cli import main as cli
from reordermt._config.loading import load_config
from reordermt._corpus.reading import read_lines
from tests.commands import write


@pytest.fixture
def init(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "tune_interpreter", lambda: None)

    def init(*arguments, status=0):
        assert cli.main(["init", *map(str, arguments)]) == status
        return "".join(capsys.readouterr())

    return init


def pairs_of(count):
    chance = random.Random(0)
    lengths = (chance.randint(1, 20) for _ in range(count))
    return [(f"{'wort ' * k}{n}", f"{'word ' * k}{n}") for n, k in enumerate(lengths)]


def write_sides(pairs, names=("text.de", "text.en")):
    for name, lines in zip(names, zip(*pairs, strict=True), strict=True):
        write(Path(name), lines)
    return names


def sets_of(path="config.yaml"):
    corpus = load_config(Path(path)).corpus

    def pairs(source, targets):
        both = (zip(read_lines(source), read_lines(target), strict=True) for target in targets)
        return [pair for own in both for pair in own if pair[1]]

    held_out = (pairs(files.source, files.target) for files in (corpus.dev, corpus.test["test"]))
    return pairs(corpus.train.source, [corpus.train.target]), *held_out


def test_every_pair_goes_to_one_set_with_its_source_s_other_translations(init):
    pairs = pairs_of(300)
    pairs += [(source, f"other {target}") for source, target in pairs]
    output = init(*write_sides(pairs))
    train, dev, test = sets_of()
    assert sorted(train + dev + test) == sorted(pairs)
    assert [len(dict(own)) for own in (train, dev, test)] == [240, 30, 30]
    assert "480 training pairs, 30 dev and 30 test" in output
    assert "reordermt translate results/de-en/systems/best" in output


def test_the_config_names_a_schema_that_accepts_it_with_its_comments_taken_in(init):
    init(*write_sides(pairs_of(30)))
    text = Path("config.yaml").read_text("utf-8")
    schema = json.loads(Path(text.split("\n")[0].partition("$schema=")[2]).read_text("utf-8"))
    for key in ("extra", "dictionary", "lm", "phrase"):
        text = text.replace(f"# {key}:", f"{key}:")
    content = yaml.safe_load(text)
    jsonschema.validate(content, schema)
    assert (len(content["corpus"]), len(content["systems"])) == (6, 2)


def test_a_table_gives_what_two_files_give(init):
    init(*write_sides(pairs_of(50)))
    write(Path("pairs.tsv"), ["English\tGerman", *(f"{t}\t{s}" for s, t in pairs_of(50))])
    output = init("pairs.tsv", "--languages", "de", "en", "--config", "it's {ü}.yaml")
    assert "columns 2 and 1, under a header" in output
    assert sets_of("it's {ü}.yaml") == sets_of()


@pytest.mark.parametrize(
    ("names", "word", "languages"),
    [
        (("corpus.no-en.no", "corpus.no-en.en"), "a", ["no", "en"]),
        (("my_text.quy.txt", "my_text.spa.txt"), "a", ["quy", "es"]),
        (("Swahili.txt", "English.txt"), "a", ["sw", "en"]),
        (("source.txt", "target.txt"), "a", ["src", "tgt"]),
        (("a.txt", "b.txt"), "これは本です", ["ja", "tgt"]),
    ],
)
def test_languages_are_read_from_names_and_scripts(init, names, word, languages):
    output = init(*write_sides([(f"{word} {n}", f"b {n}") for n in range(9)], names))
    assert [code for _, code in load_config(Path("config.yaml")).languages] == languages
    assert ("language is not known" in output) == ("tgt" in languages)


@pytest.mark.parametrize(
    ("name", "languages"),
    [
        ("my_corpus_en.tsv", ["src", "tgt"]),
        ("as_is.en-lg.tsv", ["en", "lg"]),
        ("de_to_en", ["de", "en"]),
    ],
)
def test_languages_are_read_from_a_table_s_name(init, name, languages):
    write(Path(name), map("\t".join, pairs_of(30)))
    init(name)
    assert [code for _, code in load_config(Path("config.yaml")).languages] == languages


def test_a_user_s_keys_win_over_the_preset(init):
    init(*write_sides(pairs_of(30)))
    with Path("config.yaml").open("a") as config:
        config.write("  own: {model: best, class_lm: {classes: 9}, orientation: none}\n")
        config.write("class_lm: {classes: 50, order: 3}\n")
    best, own = map(load_config(Path("config.yaml")).system, ("best", "own"))
    assert (best.class_lm.classes, best.orientation) == ([50], "bidirectional")
    assert (own.class_lm.classes, own.class_lm.order, own.orientation) == ([9], 3, "none")


def test_doubts_name_their_lines(init):
    pairs = pairs_of(1500)
    assert "unrelated" not in init(*write_sides(pairs), "--config", "sound.yaml")
    pairs[1:5] = ("", "a"), ("a " * 90, "a"), ("same", "same"), ("cafÃ©", "a")
    sources, targets = zip(*pairs, strict=True)
    slipped = zip(sources, targets[:800] + targets[801:], strict=False)
    output = init(*write_sides(list(slipped)))
    for doubt in ("drops (line 2)", "drops (line 3)", "sides (line 4)", "Ã© (line 5)", "line 801,"):
        assert doubt in output


def test_nothing_is_overwritten_or_left_half_done(init):
    names = write_sides(pairs_of(2))
    assert "under three distinct sentences" in init(*names, status=1)
    assert "same text" in init(names[0], names[0], status=1)
    write_sides(pairs_of(20))
    assert "not a language code" in init(*names, "--languages", "../x", "en", status=1)
    assert sorted(path.name for path in Path().iterdir()) == list(names)
    write(Path("config.yaml"), ["mine"])
    assert "--config FILE" in init(*names, status=1)
    assert read_lines(Path("config.yaml")) == ["mine"]


def test_sample_folders(init, data):
    def start(folder, *options, status=0):
        files = folder / "train.de", folder / "train.en"
        return init(*files, "--config", f"{folder.name}.yaml", *options, status=status)

    inputs = data / "inputs"
    readable = [f for f in inputs.iterdir() if f.is_dir() and not f.name.startswith("refuse-")]
    assert "has 4 lines, but" in start(inputs / "refuse-unequal", status=1)
    legacy = inputs / "refuse-cp1252-undeclared"
    assert "--encoding" in start(legacy, status=1)
    start(legacy, "--encoding", "cp1252")
    for folder in readable:
        start(folder)
    for folder in [*readable, legacy]:
        assert sets_of(f"{folder.name}.yaml") == sets_of("clean.yaml"), folder.name


TOKENS = [(f"das ist &quot; Nr{n} &quot; , gut .", f"it isn &apos;t no{n} .") for n in range(20)]


def test_tokenised_and_escaped_text_is_noticed(init):
    said = init(*write_sides(TOKENS))
    assert "tokenised already" in said
    assert "escapes such as &apos; in 20 lines" in said
    assert load_config(Path("config.yaml")).corpus.tokenized
    assert ('das ist " Nr1 " , gut .', "it isn 't no1 .") in chain(*sets_of())


def test_unless_the_user_calls_it_raw(init):
    assert "tokenised" not in init(*write_sides(TOKENS), "--raw")
    assert not load_config(Path("config.yaml")).corpus.tokenized
    assert sorted(chain(*sets_of())) == sorted(TOKENS)


@pytest.mark.parametrize(
    ("source", "is_told"),
    [("Est-ce le {} ? Oui, <b>a &amp; b</b>.", False), ("le {} , oui .", True)],
)
def test_one_raw_side_keeps_the_corpus_raw(init, source, is_told):
    said = init(*write_sides([(source.format(n), f"Yes, {n} is.") for n in range(20)]))
    assert ("tokenised already" in said, "escapes" in said) == (is_told, False)
    assert not load_config(Path("config.yaml")).corpus.tokenized
