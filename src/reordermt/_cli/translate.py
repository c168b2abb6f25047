"""`reordermt translate`."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from reordermt._alignment.links import format_links
from reordermt._cli.arguments import at_least
from reordermt._cli.sentences import add_input_arguments, read_sources
from reordermt._core.errors import InputError
from reordermt._decoding.derivation import Step
from reordermt._moses.loading import is_imported, load_moses
from reordermt._moses.text import escape
from reordermt._system.folder import load_system
from reordermt._system.translator import Translation, Translator

_SEPARATOR = "|||"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL", help="a system's folder, or a moses.ini")
    add("--threads", type=at_least(1), default=1, metavar="N", help="default: 1")
    add("--pop-limit", type=at_least(0), metavar="K", help="default: the model's; 0 for none")
    add("--nbest", type=at_least(1), metavar="N", help="print `id ||| text ||| features ||| total`")
    add("--links", action="store_true", help="add ` ||| ` and the links between the tokens")
    add("--derivation", action="store_true", help="add ` ||| ` and the rules, as a tree")
    add_input_arguments(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--tokenized", action="store_true", help="read and write tokens, not raw text")
    about = "read and write raw text in these languages, for a Moses model"
    add("--languages", nargs=2, metavar=("SOURCE", "TARGET"), help=about)


def main(args: Namespace) -> int:
    translator, number = _load(args), 0
    for sources in read_sources(args, translator.source, translator.front_end):
        for translations in translator.decode(sources, args.nbest or 1, args.threads):
            for translation in translations:
                print(_format(translator, translation, number, args))
            number += 1
        sys.stdout.flush()
    return 0


def _load(args: Namespace) -> Translator:
    if not args.model.exists():
        raise InputError("does not exist", "Give a system's folder, or a moses.ini.", args.model)
    if not args.model.is_dir() or is_imported(args.model):
        translator = load_moses(args.model, args.languages, args.tokenized)
    elif args.languages:
        raise InputError("knows its own languages", "Leave out --languages.", args.model)
    else:
        translator = load_system(args.model, args.tokenized)
    if args.pop_limit is None:
        return translator
    return replace(translator, beam=translator.beam._replace(pop_limit=args.pop_limit))


def _format(translator: Translator, translation: Translation, number: int, args: Namespace) -> str:
    fields = [translation.text]
    if args.nbest:
        named = translator.feature_values(translation).items()
        features = " ".join(f"{name}= {' '.join(map(_number, values))}" for name, values in named)
        fields = [str(number), translation.text, features, _number(translation.score)]
    if args.links:
        fields.append(format_links(translation.links()))
    if args.derivation:
        words = translator.decoder.vocabulary.words
        fields.append(" ".join(_bracketed(step, words) for step in translation.steps()))
    if len(fields) == 1:
        return translation.text
    return f" {_SEPARATOR} ".join(field.replace(_SEPARATOR, escape(_SEPARATOR)) for field in fields)


def _number(value: float) -> str:
    return f"{value + 0:.4f}".rstrip("0").rstrip(".")


def _bracketed(step: Step, words: list[str]) -> str:
    """`[START:END words and gaps]`, with a rule's span of source tokens and its target side."""
    parts = (_bracketed(p, words) if isinstance(p, Step) else escape(words[p]) for p in step.target)
    return f"[{step.start}:{step.end} {' '.join(parts)}]"
