"""Which tagger or parser a setting means. Planning imports this, so it loads no library."""

from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError, suggest
from reordermt._corpus.languages import base_language, is_chinese


class Tool(NamedTuple):
    name: str  # "given" stands for the user's files
    model: str | None = None  # spaCy's name for it, or UDPipe's path


# Built-in tools with their languages.
_TAGGERS = {"hanta": ("en", "de"), "udchinese": ("zh",), "lefff": ("fr",)}
_PARSERS: dict[str, tuple[str, ...]] = {"chunks": ("en",), "udchinese": ("zh",)}
_WITH_MODEL = {"spacy": "spacy:NAME", "udpipe": "udpipe:PATH"}
_LONG_CODES = {"eng": "en", "deu": "de", "ger": "de", "fra": "fr", "fre": "fr"}

# What each tool imports, and the package that pip knows it by.
_HANTA, _UDPIPE = {"HanTa": "HanTa"}, {"ufal.udpipe": "ufal.udpipe"}
_LIBRARIES = {
    "hanta": _HANTA,
    "chunks": _HANTA,
    "lefff": {"textblob": "textblob", "textblob_fr": "textblob-fr"},
    "udchinese": _UDPIPE,
    "udpipe": _UDPIPE,
    "spacy": {"spacy": "spacy"},
}
_DESCRIPTIONS = {
    "given": "the supplied files",
    "hanta": "HanTa",
    "lefff": "TextBlob with the Lefff lexicon",
    "udchinese": "UDPipe with the udchinese model",
    "classes": "induced word classes",
    "chunks": "nested chunks over HanTa's tags",
    "shallow": "shallow trees learnt from tags",
}
_DOWNLOADS = {
    ("udchinese", "zh"): {
        "package": "udchinese==0.6.1",
        "sha256": "ca80aefe3e8e7e8734438d19cf6ff0edd809657271d38da8d499afed7f5a7c18",
        "member": "udchinese/ud-chinese.udpipe",
    }
}


def choose_tagger(setting: str, language: str) -> Tool:
    return _choose("tagger", setting, language, _TAGGERS, "classes")


def choose_parser(setting: str, language: str) -> Tool:
    return _choose("parser", setting, language, _PARSERS, "shallow")


def download_of(tool: Tool, language: str) -> dict[str, str] | None:
    """The archive that holds a tool's model file, if that must be fetched first."""
    return _DOWNLOADS.get((tool.name, short_code(language)))


def needs_tags(tool: Tool) -> bool:
    """Whether a parser reads the corpus's tags. The others tag for themselves."""
    return tool.name == "shallow"


def describe(tool: Tool) -> str:
    if tool.model is None:
        return _DESCRIPTIONS[tool.name]
    return f"{'spaCy' if tool.name == 'spacy' else 'UDPipe'} with {Path(tool.model).name}"


def short_code(language: str) -> str:
    """`de` for `de-AT` or `deu`."""
    base = base_language(language)
    return "zh" if is_chinese(base) else _LONG_CODES.get(base, base)


def require_installed(tool: Tool) -> None:
    for module, package in _LIBRARIES.get(tool.name, {}).items():
        if not _is_importable(module):
            cause = f"{describe(tool)} needs {package}, which is not installed"
            raise InputError(cause, f"Run `pip install {package}`.")
    model = tool.model or ""
    if tool.name == "spacy" and not (Path(model).is_dir() or _is_package(model)):
        remedy = f"Run `python -m spacy download {model}`, or `pip install` its wheel."
        raise InputError(f"the spaCy model {model} is not installed", remedy)


def _choose(
    kind: str, setting: str, language: str, built_in: dict[str, tuple[str, ...]], learnt: str
) -> Tool:
    fitting = [name for name, languages in built_in.items() if short_code(language) in languages]
    name, _, model = setting.partition(":")
    if setting in ("auto", "builtin") and fitting:
        tool = Tool(fitting[0])
    elif setting in ("auto", learnt):
        tool = Tool(learnt)
    elif setting == "builtin":
        choices = ", ".join([learnt, *_WITH_MODEL.values()])
        raise InputError(f"no {kind} is built in for '{language}'", f"Choose from: {choices}.")
    elif name in _WITH_MODEL and model.strip():
        tool = Tool(name, model.strip())
    else:
        valid = ["auto", "builtin", learnt, *_WITH_MODEL.values()]
        raise InputError(f"'{setting}' is not a {kind}", suggest(setting, valid))
    require_installed(tool)
    return tool


def _is_package(name: str) -> bool:
    """Without importing anything, as looking for a dotted name would."""
    return name.isidentifier() and _is_importable(name)


def _is_importable(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except (ImportError, ValueError):  # no parent package, or not a module's name at all
        return False
