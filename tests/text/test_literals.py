"""What is kept whole, and what is only prose."""

import pytest

from reordermt._corpus.text.literals import is_literal
from reordermt._corpus.text.tokenizers import Reversible
from reordermt._system.lines.markup import parse_markup

CUT = Reversible.learn([], "en", "jieba").cut
LITERALS = r"""
    %% ¦ %d%% ¦ 100%% ¦ %dms ¦ %1$,d ¦ %I64d ¦ %2$*1$d ¦ %#@files@ ¦ %L1 ¦ %.1fkm
    {0:d MMM} ¦ {x:{w}} ¦ { name } ¦ { -brand } ¦ { $a-b } ¦ { NUMBER($n, a: "b") } ¦ {{{raw}}}
    ${A:-b c} ¦ ${{ a.b }} ¦ #{n + 1} ¦ <%= name %> ¦ [[name]] ¦ $name ¦ $a.b ¦ $(ls -l) ¦ $t(key)
    /etc/hosts ¦ $HOME/bin ¦ C:/a/b ¦ C:\Program Files (x86)\a.exe ¦ C:\用户\报告.docx ¦ %AppData%\a
    HKCU\Tools\new ¦ config.yaml ¦ java.util.List ¦ *.txt ¦ my_dir/file ¦ @string/name ¦ --help
    s3://a/b ¦ git+ssh://a.org/b ¦ localhost:80/a ¦ git@a.org:b/c.git ¦ tel:+123 ¦ o'neil@a.org
    C++ ¦ C++17 ¦ Ctrl+S ¦ Ctrl++ ¦ (&F) ¦ caf&eacute; ¦ \u00e9 ¦ `'a'` ¦ ``a`b`` ¦ [^1]
    <input disabled> ¦ <CODE>a b</CODE> ¦ <i translate="no">a b</i> ¦ <xliff:g id="a">b</xliff:g>
    H<sub>2</sub>O ¦ 10<sup>3</sup>
"""
PROSE = """
    50%off ¦ 5%-10% ¦ 20 %de ¦ and/or ¦ end.The ¦ a < b > c ¦ a <b and c> d ¦ US$5 ¦ « oui : non »
    {a set of words} ¦ well--maybe ¦ 5%--and ¦ wait...what ¦ 2*3*4 ¦ this&&that ¦ file(s)
"""


def items(table):
    return [item.strip() for line in table.strip().split("\n") for item in line.split("¦")]


@pytest.mark.parametrize("literal", items(LITERALS))
def test_a_literal_is_one_word_in_any_script(literal):
    assert is_literal(literal)
    for before, after in ("See ", " now"), ("See ", ". Now"), ("请用", "吧"), ("ใช้", "นะ"):
        marked = parse_markup(before + literal + after, lambda word: False)
        assert literal in CUT(marked.text).words


def test_placeholders_may_touch():
    assert CUT("%1%2 %s%s %dh%02dm").words == ["%1", "%2", "%s", "%s", "%dh", "%02dm"]


def test_an_address_may_end_in_any_script():
    assert CUT("见 https://a.org/wiki/猫 吧").words[1] == "https://a.org/wiki/猫"
    assert CUT("见https://a.org/了解。").words[1] == "https://a.org/"


@pytest.mark.parametrize("text", items(PROSE))
def test_prose_holds_no_literal_and_no_markup(text):
    assert not any(map(is_literal, CUT(text).words))
    assert parse_markup(text, lambda word: True) == ("", text, [], [])


@pytest.mark.parametrize("text", ["a[i][0]", "see [1][2]", "option [b] or {i}", r"\*not bold\*"])
def test_brackets_without_a_partner_are_no_markup(text):
    assert parse_markup(text, lambda word: True) == ("", text, [], [])
