"""`reordermt translate`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from reordermt._alignment.links import format_links
from reordermt._api.translating import Step, Translation, Translator, open_model
from reordermt._cli.arguments import at_least
from reordermt._cli.sentences import add_input_arguments, input_lines, read_sources
from reordermt._moses.text import escape

_SEPARATOR = "|||"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL", help="a system's folder, or a moses.ini")
    add("--threads", type=at_least(1), default=1, metavar="N", help="default: 1")
    add("--pop-limit", type=at_least(0), metavar="K", help="default: the model's; 0 for none")
    add("--nbest", type=at_least(1), metavar="N", help="print `id ||| text ||| features ||| total`")
    add("--links", action="store_true", help="add ` ||| ` and the links between the tokens")
    add("--tokens", action="store_true", help="add ` ||| ` and the tokens of each side")
    add("--derivation", action="store_true", help="add ` ||| ` and the rules, as a tree")
    about = "take each line as one sentence and protect nothing in it, as `run` does with its sets"
    add("--plain", action="store_true", help=about)
    add_input_arguments(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--tokenized", action="store_true", help="read and write tokens, not raw text")
    about = "read and write raw text in these languages, for a Moses model"
    add("--languages", nargs=2, metavar=("SOURCE", "TARGET"), help=about)


def main(args: Namespace) -> int:
    for number, translations in enumerate(_translate(args)):
        for translation in translations:
            print(_format(translation, number, args))
        sys.stdout.flush()
    return 0


def _translate(args: Namespace) -> Iterator[list[Translation]]:
    system = open_model(args.model, args.tokenized, args.pop_limit, args.languages)
    nbest, translator = args.nbest or 1, Translator(system, args.plain)
    if not (args.tags or args.trees):
        for lines in input_lines(args):
            yield from translator.translate_lines(lines, nbest, args.threads)
        return
    for sources in read_sources(args, system.source, system.front_end):
        for ranked in system.decode(sources, nbest, args.threads):
            yield [Translation(system, [each]) for each in ranked]


def _format(translation: Translation, number: int, args: Namespace) -> str:
    fields = [translation.text]
    if args.nbest:
        named = translation.features.items()
        features = " ".join(f"{name}= {' '.join(map(_number, values))}" for name, values in named)
        fields = [str(number), translation.text, features, _number(translation.score)]
    if args.links:
        fields.append(format_links(translation.links))
    if args.tokens:
        fields += [" ".join(translation.source_tokens), " ".join(translation.tokens)]
    if args.derivation:
        fields.append(" ".join(map(_bracketed, translation.derivation)))
    if len(fields) == 1:
        return fields[0]
    return f" {_SEPARATOR} ".join(field.replace(_SEPARATOR, escape(_SEPARATOR)) for field in fields)


def _number(value: float) -> str:
    return f"{value + 0:.4f}".rstrip("0").rstrip(".")


def _bracketed(step: Step) -> str:
    """`[START:END words and gaps]`, with a rule's span of source tokens and its target side."""
    parts = (_bracketed(part) if isinstance(part, Step) else escape(part) for part in step.target)
    return f"[{step.start}:{step.end} {' '.join(parts)}]"
