"""Models in the forms in which Moses's users have them."""

import gzip
import math
import shutil
import unicodedata

import pytest

from reordermt import InputError, load
from reordermt._moses.loading import import_moses
from tests.commands import reordermt, write
from tests.lm.test_kenlm import FOLDER
from tests.system.test_moses import FILES

INI = """\
[distortion-limit]
6
[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
Distortion
PhraseDictionaryMemory name=TM num-features=1 path=table input-factor=0 output-factor=0
KENLM name=LM factor=0 order=4 path=lm
[weight]
WordPenalty0= -0.7
PhrasePenalty0= 0.2
Distortion0= 0.1
TM= 0.4
LM= 0.5
"""
OLD_INI = """\
[ttable-file]
0 0 0 2 old-table
[ttable-limit]
20
0
[lmodel-file]
0 0 4 lm
[distortion-file]
0-0 msd-bidirectional-fe 6 reordering
[weight-d]
0.1
1
2
3
4
5
6
[weight-l]
0.5
[weight-t]
0.4 0.2
[weight-w]
-0.7
[distortion-limit]
6
"""
PHRASES = {"un": "a", "chat": "cat", "petit": "small", "chat petit": "old dog"}
TEXT = "un chat petit"


@pytest.fixture
def folder(tmp_path):
    shutil.copyfile(FOLDER / "pruned.arpa", tmp_path / "lm")
    write_table(tmp_path / "table", PHRASES)
    (tmp_path / "moses.ini").write_text(INI)
    return tmp_path


def write_table(path, phrases, scores="0.5"):
    write(path, (f"{source} ||| {target} ||| {scores}" for source, target in phrases.items()))


def edited(folder, old="", new="", ini=INI):
    assert old in ini
    (folder / "moses.ini").write_text(ini.replace(old, new, 1))
    return folder / "moses.ini"


def totals(model, text=TEXT):
    return {each.text: pytest.approx(each.score, abs=1e-3) for each in load(model).nbest(text, 20)}


def with_reordering(folder, kind, weights, scores):
    write_table(folder / "reordering", PHRASES, scores)
    if "f" in kind.split("-"):
        write(folder / "reordering", (f"{source} ||| {scores}" for source in PHRASES))
    feature = f"LexicalReordering name=R type={kind} path=reordering"
    return edited(folder, "[weight]", f"{feature}\n[weight]\nR= {weights}")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", "[s]\n500\n[v]\n0\n[threads]\nall\n[mapping]\nT 0\n[output-factors]\n0\n"),
        ("", "[max-phrase-length]\n20\n[drop-unknown]\n0\n[mbr]\nfalse\n[generation-file]\n"),
        ("[distortion-limit]", "[dl]"),
        ("KENLM", "KENLM num-features=1 lazyken=0 oov-feature=0"),
        ("KENLM", "SRILM"),
        ("KENLM", "IRSTLM dub=1000000"),
        ("order=4", "order=2"),
        ("name=TM", "name=TM cache-size=0 tuneable=false filterable=false"),
        ("path=lm", f"path={FOLDER / 'pruned.probing'}"),
        ("path=lm", f"path={FOLDER / 'pruned.array'}"),
    ],
)
def test_what_changes_nothing(folder, caplog, old, new):
    expected = totals(folder / "moses.ini")
    assert totals(edited(folder, old, new)) == expected
    assert not caplog.messages


@pytest.mark.parametrize(
    ("old", "new", "caveat"),
    [
        ("[distortion-limit]\n6", "", "jumps are limited to 62"),
        ("6", "-1", "line 2: jumps are limited to 62"),
        ("6", "100", "jumps are limited to 62"),
        ("", "[n-best-list]\nbest\n100\n", "[n-best-list] has no effect"),
        ("path=table", "path=/home/ana/work/model/table.gz", "there is no file /home/ana"),
        ("path=lm", "path=C:\\smt\\lm", "lm is read"),
    ],
)
def test_what_runs_with_a_caveat(folder, caplog, old, new, caveat):
    expected = totals(folder / "moses.ini")
    assert totals(edited(folder, old, new)) == expected
    assert caveat in caplog.text


def test_defaults_and_limits_that_change_scores(folder, caplog):
    assert totals(edited(folder, "TM= 0.4")) == totals(edited(folder, "TM= 0.4", "TM= 1"))
    assert "TM has no weights" in caplog.text
    assert "a old dog" in totals(edited(folder))
    assert "a old dog" not in totals(edited(folder, "", "[max-phrase-length]\n1\n"))
    shorter = edited(folder, "KENLM name=LM factor=0 order=4", "SRILM name=LM order=1")
    assert totals(shorter) != totals(edited(folder))


def test_a_tree_of_folders_that_was_moved(folder):
    expected = totals(folder / "moses.ini")
    for name in ("lms", "work/train/model", "work/mert"):
        (folder / name).mkdir(parents=True)
    (folder / "lm").rename(folder / "lms/lm")
    table = gzip.compress((folder / "table").read_bytes())
    (folder / "work/train/model/table.gz").write_bytes(table)
    ini = INI.replace("=lm", "=/u/bo/lms/lm").replace("=table", "=/u/bo/work/train/model/table")
    assert totals(edited(folder / "work/mert", ini=ini)) == expected


@pytest.mark.parametrize("table_line", ["0 0 0 2 old", "0 0 2 old"])
def test_the_old_style_equals_the_new(folder, table_line):
    scores = "0.6 0.1 0.3 0.5 0.3 0.2"
    expected = totals(with_reordering(folder, "wbe-msd-bidirectional-fe", "1 2 3 4 5 6", scores))
    write_table(folder / "old-table", PHRASES, "(0) ||| (0) ||| 0.5 2.71828")
    old = edited(folder, "0 0 0 2 old", table_line, OLD_INI)
    assert totals(old) == expected
    import_moses(old, folder / "imported")
    (folder / "old-table").unlink()
    assert totals(folder / "imported") == expected


def test_the_old_hierarchical_style_counts_to_base_10(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    expected = totals(edited(tmp_path, "0= 0.2", "0= 0", FILES["moses.ini"]), "das ist Bob")
    old = (
        "[search-algorithm]\n3\n[ttable-file]\n6 0 0 1 rule table\n6 0 0 1 glue\n[lmodel-file]\n"
        f"8 0 1 lm\n[weight-t]\n1\n-1\n[weight-l]\n{math.log(10) / 2}\n[weight-w]\n{-math.log(10)}"
    )
    assert totals(edited(tmp_path, ini=old), "das ist Bob") == expected


@pytest.mark.parametrize(("words", "is_whole"), [(20, True), (21, False)])
def test_rules_span_20_words_by_default(tmp_path, words, is_whole):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    text = " ".join(f"w{n}" for n in range(words))
    write(tmp_path / "rule table", [f"{text} [X] ||| all [X] ||| 1 ||| 0-0"])
    assert ("all" in totals(tmp_path / "moses.ini", text)) == is_whole


@pytest.mark.parametrize(
    ("kind", "weights", "scores", "all_weights", "all_scores"),
    [
        ("msd-fe", "1 2 3", ".6 .1 .3", "1 2 3 0 0 0", ".6 .1 .3 1 1 1"),
        ("msd-forward-fe", "1 2 3", ".6 .1 .3", "0 0 0 1 2 3", "1 1 1 .6 .1 .3"),
        ("msd-backward-f", "1 2 3", ".6 .1 .3", "1 2 3 0 0 0", ".6 .1 .3 1 1 1"),
        ("msd-fe-collapseff", "2", ".6 .1 .3", "2 2 2 0 0 0", ".6 .1 .3 1 1 1"),
        (
            "monotonicity-bidirectional-fe",
            "1 2 3 4",
            ".6 .4 .9 .1",
            "1 2 2 3 4 4",
            ".6 .4 .4 .9 .1 .1",
        ),
    ],
)
def test_other_types_of_reordering(folder, kind, weights, scores, all_weights, all_scores):
    expected = totals(with_reordering(folder, "msd-bidirectional-fe", all_weights, all_scores))
    assert totals(with_reordering(folder, kind, weights, scores)) == expected


@pytest.mark.parametrize(
    ("old", "new", "file", "message"),
    [
        ("Memory", "Compact", "", "a compact phrase table.*processPhraseTableMin.*train-model"),
        ("Memory", "OnDisk", "", "an OnDisk table.*CreateOnDiskPt"),
        ("PhraseDictionaryMemory", "ProbingPT", "", "a ProbingPT table"),
        ("=table", "=pt", "pt.binphr.idx", "pt is a binarised phrase table"),
        ("=table", "=/far/pt.minphr", "pt.minphr", "is a compact phrase table"),
        ("KENLM", "RANDLM", "", "RANDLM is not supported.*lmplz"),
        ("output-factor=0", "output-factor=0,1", "", "-translation-factors 0-0"),
        ("KENLM", "KENLM oov-feature=1", "", "oov-feature=1 is not supported"),
        ("TM= 0.4", "TN= 0.4", "", "TM needs 1 weights"),
        ("", "[weight-t]\n1\n", "", r"mixes \[feature\] with the old style's \[weight-t\]"),
        ("", "[mp]\n", "", r"\[monotone-at-punctuation\] is not supported"),
    ],
)
def test_one_problem_is_refused_by_name(folder, old, new, file, message):
    (folder / (file or "other")).touch()
    with pytest.raises(InputError, match=message) as refusal:
        load(edited(folder, old, new))
    assert " problems." not in str(refusal.value)


def test_all_problems_are_listed_at_once(folder):
    write(folder / "lm", ["iARPA"])
    (folder / "reordering.minlexr").touch()
    ini = OLD_INI.replace("0 0 0 2", "12 0 0 3").replace("msd", "mslr") + "[drop-unknown]\n"
    _, errors = reordermt("translate", edited(folder, ini=ini), status=1)
    causes = ["[weight-t] lacks", "compact phrase", "iARPA", "mslr", "compact reord", "[drop-unk"]
    assert "has 6 problems" in errors
    assert all(cause in errors for cause in causes)


@pytest.mark.parametrize("word", ["Vie\u0323\u0302t", "\u095b\u0930\u093e", "sil\xadbe"])
def test_a_table_that_is_not_normalised_matches(folder, word):
    write_table(folder / "table", {word: "cat"})
    for text in (word, unicodedata.normalize("NFC", word)):
        assert list(totals(folder / "moses.ini", text)) == ["cat"]


CUTS = [
    ("de", "gibt's", "gibt &apos; s"),
    ("de", "gibt’s", "gibt &apos; s"),
    ("de", "gibt's", "gibt &apos;s"),
    ("de", "gibt's", "gibt&apos;s"),
    ("de", "gibt's", "gibt ' s"),
    ("de", '"ja" & [so]', "&quot; ja &quot; &amp; &#91; so &#93;"),
    ("de", "„ja“", "&quot; ja &quot;"),
    ("de", "ja | so", "ja &bar; so"),
    ("de", "rot-grün - ja", "rot @-@ grün - ja"),
    ("de", "rot-grün", "rot-grün"),
    ("ca", "d'aigua", "d&apos; aigua"),
    ("ca", "pel·li", "pel·li"),
    ("ca", "pel·li", "pel · li"),
    ("fi", "YK:n", "YK:n"),
    ("fr", "l’eau", "l&apos; eau"),
    ("fr", "l’eau", "l ’ eau"),
    ("fr", "l'eau", "l &apos;eau"),
    ("en", "isn't", "isn &apos;t"),
    ("hi", "नमस्ते", "नमस ् ते"),
    ("hi", "नमस्ते", "नमस्ते"),
    ("hi", "लड़का", "लड ़ का"),
]


@pytest.mark.parametrize(("language", "text", "tokens"), CUTS)
def test_raw_text_is_cut_as_the_vocabulary_shows(folder, language, text, tokens):
    write_table(folder / "table", {tokens: "cat"})
    (best,) = load(folder / "moses.ini", languages=(language, "en")).nbest(text, 1)
    assert best.text.lower() == "cat"


@pytest.mark.parametrize(
    ("language", "tokens", "text"),
    [
        ("en", "well @-@ fed cat &apos;s &quot; x &quot;", 'well-fed cat\'s "x"'),
        ("de", "so gibt &apos; s", "so gibt's"),
        ("de", "ein &apos; guter &apos; tag", "ein 'guter' tag"),
        ("ca", "d&apos; aigua", "d'aigua"),
        ("hi", "नमस ् ते लड ़ का", "नमस्ते लड़का"),
    ],
)
def test_raw_output_is_put_together(folder, language, tokens, text):
    write_table(folder / "table", {"chat": tokens})
    import_moses(folder / "moses.ini", folder / "imported", ("fr", language))
    (best,) = load(folder / "imported").nbest("chat", 1)
    assert best.text.lower() == text


def test_an_unknown_name_is_not_cut(folder):
    write_table(folder / "table", {"&apos;": "a", "@-@": "cat"})
    (best,) = load(folder / "moses.ini", languages=("de", "en")).nbest("O'Neil-Ray", 1)
    assert best.text == "O'Neil-Ray"
