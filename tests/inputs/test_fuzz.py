"""Each parser, on damaged samples: a value or our own error, and nothing else."""

import random
import re

import pytest

import reordermt
from reordermt._alignment.links import read_links
from reordermt._config.loading import load_config
from reordermt._core.errors import InputError
from reordermt._corpus.files.documents import open_document
from reordermt._corpus.files.segments import Wanted
from reordermt._corpus.pairs import read_pairs, read_two_files
from reordermt._syntax.trees import fit_trees, read_trees, tree_from_line, tree_to_line

ARPA = """\\data\\
ngram 1=4
ngram 2=2
ngram 3=1

\\1-grams:
-1\t<s>\t-0.5
-1\t</s>
-1\ta\t-0.2
-1\tb

\\2-grams:
-0.3\t<s> a\t-0.1
-0.4\ta b

\\3-grams:
-0.1\t<s> a b

\\end\\
"""
_FEATURES = """[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
KENLM name=LM order=3 path=lm
PhraseDictionaryMemory name=TM num-features=2 table-limit=20 path=table
"""
_WEIGHTS = "[weight]\nWordPenalty0= -1\nPhrasePenalty0= 0.2\nTM= 0.2 0.2\nLM= 0.5\n"
PHRASE_MODEL = {
    "lm": ARPA,
    "table": "x ||| a ||| 0.5 0.5 ||| 0-0\nx y ||| b a ||| 0.5 1 ||| 0-1 1-0 ||| 1 1 1\n",
    "reordering": "x ||| a ||| 0.2 0.2 0.6 0.2 0.2 0.6\n",
    "moses.ini": f"[distortion-limit]\n6\n{_FEATURES}Distortion\nLexicalReordering name=LR "
    "num-features=6 type=wbe-msd-bidirectional-fe-allff path=reordering\n"
    f"{_WEIGHTS}Distortion0= 0.3\nLR= 0.1 0.1 0.1 0.1 0.1 0.1\n",
}
RULE_MODEL = {
    "lm": ARPA,
    "table": "x [X] ||| a [X] ||| 0.5 0.5 ||| 0-0\n"
    "[X][X] y [X][X] [X] ||| [X][X] b [X][X] [X] ||| 0.5 1 ||| 0-2 1-1 2-0\n",
    "glue": "<s> [X] ||| <s> [S] ||| 1 ||| ||| 0\n"
    "[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 ||| 0\n"
    "[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 2.718 ||| 0-0 1-1 ||| 0\n",
    "moses.ini": "[search-algorithm]\n3\n[max-chart-span]\n10\n1000\n[cube-pruning-pop-limit]\n9\n"
    f"{_FEATURES}PhraseDictionaryMemory name=Glue num-features=1 path=glue\n{_WEIGHTS}Glue= 1\n",
}
PENN = "( (S (NP-1 (DT the) (NN -LRB-))\n (VP (V ran) (NP (-NONE- *)))))\n(())\n"
CONLLU = (
    "# text = the ( ran\n1-2\tthe(\t_\t_\t_\t_\t_\t_\t_\t_\n1\tthe\t_\tDET\t_\t_\t3\tdet\t_\t_\n"
    "2\t(\t_\tNOUN\t_\t_\t0\troot\t_\t_\n3\tran\t_\tVERB\t_\t_\t2\tacl\t_\t_\n\n# text =\n"
)
TMX = """<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE tmx [<!ENTITY e "é">]>
<tmx><header srclang="de"/><body><tu><tuv xml:lang="de"><seg>a<ph>x</ph>&e;</seg></tuv>
<tuv xml:lang="en"><seg>b &amp; c</seg></tuv></tu></body></tmx>"""
DOCUMENTS = {
    "po": 'msgid ""\nmsgstr "Language: en\\nPlural-Forms: nplurals=2; plural=n != 1;\\n"\n\n'
    '#, c-format\nmsgid "a"\nmsgid_plural "b"\nmsgstr[0] ""\nmsgstr[1] ""\n\n'
    'msgid "c"\nmsgstr "d"\n',
    "xlf": '<?xml version="1.0"?>\n<xliff version="1.2"><file><body><trans-unit id="1"><source>a '
    '<g id="1">b</g><x id="2"/></source></trans-unit><trans-unit id="2"><source>c</source>'
    "<target>d</target></trans-unit></body></file></xliff>",
    "usfm": "\\id RUT\n\\c 1\n\\p \\v 1-2 a \\w b|c\\w*\\f + \\ft d\\f*\n\\v 3 e",
    "srt": "1\n00:00:01,000 --> 00:00:02,000\n<i>a</i>\nb\n\n"
    "2\n00:00:03,000 --> 00:00:04,000\n- c\n",
    "html": '<!DOCTYPE html><meta charset="utf-8"><p>a <b>b</b> &amp; <code>c</code><!-- d --></p>',
    "md": '# a\n\n> b *c*  \n> [d](e "f") <g>\n\n| h | i |\n|---|---|\n| `j` | <http://k> |\n',
    "csv": 'id,source,target\n1,"a ""b""",\n2,c,d\n',
}
CONFIG = """languages: {source: no, target: en}
corpus:
  train: &files {source: text, target: text}
  dev: {<<: *files, target: [text, text]}
  extra: [text, {file: text, columns: [1, 2]}]
  encoding: cp1252
lm: {order: [2, 3]}
tagger: classes
systems:
  a: {model: phrase, lexicalized_reordering: [word], published: {dev: 1}}
  b: {model: hiero, baseline: a, tuning: {optimizer: mira}}
"""
PIECES = [
    *"()[]{}<>|\\\"'&*!#%:,;-=?~_.\t\r\n \0\x85\xa0\ufeff\u200b²٣",
    *("", "0", "-1", "1e999", "-1e38", "1e38", "nan", "inf", "9" * 12, "9" * 5000, "0-0", "5-9999"),
    *("|||", "[X]", "[X][X]", "<s>", "</s>", "<unk>", "\\end\\", "\\4-grams:", "null", "[]", "{}"),
    *("<<", "!!set", "- ", "\n\n", "<tu>", "</seg>", "utf-16", "rot13", "idna", "a" * 300),
]


def damaged(text, chance):
    parts = re.findall(chance.choice([r"\w+|\W", r"\S+|\s", r".*\n?"]), text)
    for _ in range(chance.choice([1, 1, 2, 4])):
        place = chance.randrange(len(parts))
        piece = chance.choice(PIECES if chance.random() < 0.6 else parts)
        parts[place] = chance.choice([piece, piece, piece + parts[place], ""])
    data = "".join(parts).encode()
    return data[: chance.randrange(len(data) + 1)] if chance.random() < 0.05 else data


def score(path):
    reordermt.LanguageModel.read_arpa(path).score("a b a c")


def translate(path):
    for each in reordermt.load(path.with_name("moses.ini")).nbest("x y x z", 3):
        assert all(j < len(each.tokens) for _, j in each.links)


def fit(path):
    sentences = [["the", "(", "ran"], ["a"]]
    for tree, tokens in zip(fit_trees(read_trees(path), sentences), sentences, strict=True):
        assert tree.leaves() == tokens
        assert tree_from_line(tree_to_line(tree)) == tree


def rewrite(path):
    document = open_document(path, Wanted("de", "en"))
    for segment in document.segments:
        segment.take(segment.source)
    document.written()


def pair(path):
    read_two_files(path, path.with_stem("other"))


PARSERS = {
    **{f"{k} document": (rewrite, f"a.{k}", {f"a.{k}": text}) for k, text in DOCUMENTS.items()},
    **{
        f"two {k}": (pair, f"a.{k}", dict.fromkeys([f"a.{k}", f"other.{k}"], DOCUMENTS[k]))
        for k in ("po", "xlf", "usfm", "srt")
    },
    **{k: (read_pairs, f"a.{k}", {f"a.{k}": DOCUMENTS[k]}) for k in ("po", "xlf")},
    "jsonl": (read_pairs, "a.jsonl", {"a.jsonl": '{"id": 1, "t": {"de": "a", "en": "b"}}\n' * 2}),
    "arpa": (score, "lm", {"lm": ARPA}),
    **{f"phrase {n}": (translate, n, PHRASE_MODEL) for n in ("table", "reordering", "moses.ini")},
    **{f"rule {n}": (translate, n, RULE_MODEL) for n in RULE_MODEL},
    "penn": (fit, "trees", {"trees": PENN}),
    "conllu": (fit, "trees", {"trees": CONLLU}),
    "links": (read_links, "links", {"links": "0-0 1-2\n\n3-1\n"}),
    "tsv": (read_pairs, "a.tsv", {"a.tsv": 'id\tde\ten\n1\t"a ""b"""\tc\n2\td\te\n'}),
    "csv": (read_pairs, "a.csv", {"a.csv": 'sep=;\nsource;target\n"a;\nb";c\nd;e\n'}),
    "bars": (read_pairs, "a", {"a": "a b ||| c\nd ||| e f\n"}),
    "tmx": (read_pairs, "a.tmx", {"a.tmx": TMX}),
    "config": (load_config, "a.yaml", {"a.yaml": CONFIG, "text": "a"}),
}


@pytest.mark.parametrize("cases", [120, pytest.param(3000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", PARSERS)
def test_a_value_or_our_own_error(kind, cases, tmp_path):
    read, name, files = PARSERS[kind]
    for file, text in files.items():
        (tmp_path / file).write_text(text, "utf-8")
    read(tmp_path / name)
    chance, refused = random.Random(cases), 0
    for _ in range(cases):
        data = damaged(files[name], chance)
        (tmp_path / name).write_bytes(data)
        try:
            read(tmp_path / name)
        except InputError:
            refused += 1
        except Exception as error:
            error.add_note(f"The input was {data[:2000]!r}")
            raise
    assert refused < cases
