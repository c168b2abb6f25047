"""Whether pairs of tags come out well formed, and around words.

    python benchmarks/markup.py SYSTEM TEXT [--lines 500] [--show N]

Each line of the text gets up to three pairs around random words or phrases, some within others.
"""

import argparse
import random
from html import escape
from pathlib import Path
from xml.etree import ElementTree

import reordermt
from reordermt._corpus.reading import read_lines
from reordermt._corpus.text.processor import TextProcessor


def tagged(words: list[str], gaps: list[str], chance: random.Random) -> str:
    words, spans = [escape(word, quote=False) for word in words], []
    starts = [place for place, word in enumerate(words) if word.isalnum()]
    for start in chance.sample(starts, min(len(starts), chance.randint(1, 3))):
        end = min(start + chance.choice([1, 1, 1, 2, 3, 5]), len(words))
        if not any(a < start < b < end or start < a < end < b for a, b in spans):
            spans.append((start, end))
    for number, (start, end) in enumerate(sorted(spans, key=lambda span: span[1] - span[0])):
        words[start] = f'<g id="{number}">{words[start]}'
        words[end - 1] += "</g>"
    return "".join(map(str.__add__, gaps, words))


def parents(line: str) -> dict[str, str]:
    root = ElementTree.fromstring(f"<a>{line}</a>")
    return {child.get("id"): parent.get("id") for parent in root.iter() for child in parent}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", type=Path)
    parser.add_argument("text", type=Path)
    parser.add_argument("--lines", type=int, default=500)
    parser.add_argument("--show", type=int, default=0)
    args, chance = parser.parse_args(), random.Random(1)
    cut = TextProcessor.load(args.system / "source.json").tokenizer.cut
    lines = [tagged(*cut(line), chance) for line in read_lines(args.text)[: args.lines]]
    outputs = [best.text for (best,) in reordermt.load(args.system).translate_lines(lines)]
    sound, held = 0, []
    for line, output in zip(lines, outputs, strict=True):
        try:
            sound += parents(output) == parents(line)
            pairs = ElementTree.fromstring(f"<a>{output}</a>").iter("g")
            held += ["".join(pair.itertext()) for pair in pairs]
        except ElementTree.ParseError:
            print(f"malformed: {output}")
    for line, output in list(zip(lines, outputs, strict=True))[: args.show]:
        print(f"{line}\n  {output}")
    empty, wordless = held.count(""), sum(not any(map(str.isalnum, text)) for text in held)
    print(f"{sound} of {len(lines)} lines are well formed, with each pair within its parent.")
    print(f"Of {len(held)} pairs, {empty} are empty and {wordless - empty} hold only punctuation.")


if __name__ == "__main__":
    main()
