"""Language codes, and which language a file's name, a heading or a script points to."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from reordermt._core.errors import InputError

_CHINESE = {"zh", "zho", "chi", "cmn", "yue", "wuu", "lzh"}
_JAPANESE = {"ja", "jp", "jpn"}
_CLUSTERED = {"th", "tha", "lo", "lao", "km", "khm", "my", "mya", "bur"}
_ISO_639_1 = """
    aa ab ae af ak am an ar as av ay az ba be bg bi bm bn bo br bs ca ce ch co cr cs cu cv cy da de
    dv dz ee el en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu hy hz ia
    id ie ig ii ik io is it iu ja jv ka kg ki kj kk kl km kn ko kr ks ku kv kw ky la lb lg li ln lo
    lt lu lv mg mh mi mk ml mn mr ms mt my na nb nd ne ng nl nn no nr nv ny oc oj om or os pa pi pl
    ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr ss st su sv sw ta te tg th ti tk
    tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi yo za zh zu
"""
_NAMES = """
    af:afrikaans az:azerbaijani bo:tibetan ca:catalan ga:irish
    am:amharic:amh ar:arabic:ara bn:bengali:ben cs:czech:ces da:danish:dan de:german:deutsch:deu:ger
    el:greek:ell en:english:eng:englisch:anglais:inglés es:spanish:español:spa fa:persian:fas:pes
    fi:finnish:fin fr:french:français:fra:fre ha:hausa:hau he:hebrew:heb hi:hindi:hin
    hu:hungarian:hun id:indonesian:ind it:italian:italiano:ita ja:japanese:日本語:jpn:jp
    km:khmer:khm ko:korean:kor lo:lao my:burmese:mya ne:nepali:nep nl:dutch:nederlands:nld
    no:norwegian:nor pl:polish:pol pt:portuguese:português:por ro:romanian:ron ru:russian:rus
    so:somali:som sv:swedish:swe sw:swahili:kiswahili:swa:swh ta:tamil:tam th:thai:tha
    tr:turkish:tur uk:ukrainian:ukr ur:urdu:urd vi:vietnamese:vie yo:yoruba:yor
    zh:chinese:中文:zho:chi:cmn zu:zulu:zul
"""
_CODE_OF = {code: code for code in _ISO_639_1.split()} | {
    name: entry[:2] for entry in _NAMES.split() for name in entry.split(":")
}
# Scripts that need their own tokeniser, and the share of a text's letters that shows each.
_SCRIPTS = (
    ("ja", "[\u3040-\u30ff]", 0.1),
    ("zh", "[\u3400-\u9fff]", 0.5),
    ("th", "[\u0e00-\u0e7f]", 0.5),
    ("lo", "[\u0e80-\u0eff]", 0.5),
    ("km", "[\u1780-\u17ff]", 0.5),
    ("my", "[\u1000-\u109f]", 0.5),
)


def base_language(code: str) -> str:
    """`pt` for `pt-BR`."""
    return re.split("[-_]", code)[0].lower()


def is_chinese(language: str) -> bool:
    return base_language(language) in _CHINESE


def is_japanese(language: str) -> bool:
    return base_language(language) in _JAPANESE


def is_unspaced(language: str) -> bool:
    """Whether a language is written without spaces between words."""
    return base_language(language) in _CHINESE | _JAPANESE | _CLUSTERED


def language_named(name: str) -> str | None:
    """`de` for `de-AT`, `deu` or `German`."""
    return _CODE_OF.get(base_language(name))


@cache
def code_of(language: str) -> str:
    """One code for all names of a language: `fr` for `French`, `fre` and `fra_Latn`."""
    base = base_language(language)
    if base in _CODE_OF or not re.fullmatch("[a-z]{3}", base):
        return _CODE_OF.get(base, base)
    from langcodes import standardize_tag

    return base_language(standardize_tag(base, macro=True))


def variety_of(language: str) -> str:
    """`pt-br` for `pt_BR`."""
    return language.lower().replace("_", "-")


def is_same_variety(first: str, second: str) -> bool:
    one, other = (variety_of(name).partition("-")[2] for name in (first, second))
    return one == other and same_language(first, second)


def same_language(first: str, second: str) -> bool:
    return code_of(first) == code_of(second)


def require_target(stated: str, target: str, path: Path) -> None:
    """Translations into two languages must not mix in one file."""
    if stated and target and not same_language(stated, target):
        cause = f"has translations into '{stated}', but the system translates into '{target}'"
        raise InputError(cause, "Give the file of that language, or a template.", path)


def language_by_script(lines: Sequence[str]) -> str | None:
    text = " ".join(lines[:1000])
    letters = sum(map(str.isalpha, text))
    shown = (
        code for code, ours, share in _SCRIPTS if len(re.findall(ours, text)) > share * letters
    )
    return next(shown, None)
