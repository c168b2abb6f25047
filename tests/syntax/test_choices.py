import subprocess
import sys

import pytest

from reordermt._core.errors import InputError
from reordermt._syntax import choices
from reordermt._syntax.choices import Tool, choose_parser, choose_tagger, describe, download_of


@pytest.mark.parametrize(
    ("language", "tagger", "parser"),
    [
        ("en-GB", "hanta", "chunks"),
        ("deu", "hanta", "shallow"),
        ("fr", "lefff", "shallow"),
        ("cmn", "udchinese", "udchinese"),
        ("no", "classes", "shallow"),
    ],
)
def test_auto_follows_the_language(language, tagger, parser):
    chosen = choose_tagger("auto", language), choose_parser("auto", language)
    assert chosen == (Tool(tagger), Tool(parser))
    for tool in chosen:
        assert describe(tool)
        assert (download_of(tool, language) is not None) == (tool.name == "udchinese")


def test_a_named_model_keeps_its_whole_path():
    tool = choose_parser("udpipe:models/a:b c.udpipe", "fi")
    assert tool == Tool("udpipe", "models/a:b c.udpipe")
    assert describe(tool) == "UDPipe with a:b c.udpipe"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("clases", "Did you mean 'classes'"),
        ("udpipe:", "Did you mean 'udpipe:PATH'"),
        ("shallow", "is not a tagger"),
        ("builtin", "no tagger is built in for 'fi'"),
    ],
)
def test_a_wrong_setting_is_refused(setting, message):
    with pytest.raises(InputError, match=message):
        choose_tagger(setting, "fi")


@pytest.mark.parametrize(
    ("setting", "missing", "command"),
    [
        ("auto", "HanTa", "pip install HanTa"),
        ("spacy:de_small", "spacy", "pip install spacy"),
        ("spacy:de_small", "de_small", "spacy download de_small"),
    ],
)
def test_what_is_not_installed_is_named_with_its_command(monkeypatch, setting, missing, command):
    monkeypatch.setattr(choices, "find_spec", lambda module: None if module == missing else module)
    with pytest.raises(InputError, match=command):
        choose_tagger(setting, "de")


def test_choosing_loads_no_library():
    script = (
        "import sys; from reordermt._syntax import choices, tagging;"
        "[choices.choose_tagger('auto', code) for code in ('en', 'fr', 'zh')];"
        "assert not {'nltk', 'numba', 'HanTa', 'textblob', 'ufal.udpipe'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
