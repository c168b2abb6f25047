"""Made-up studies: systems that put the toy language in order more or less well."""

import csv
import random

from reordermt._evaluation.scoring import score_output
from reordermt._report.study import (
    Bars,
    HeldOut,
    Options,
    Output,
    Provenance,
    Run,
    Step,
    Study,
    SweepPoint,
    System,
    Table,
)
from tests.toy import NOUNS, toy_pairs

# name: (kind of derivation, how often it gets an order wrong)
SYSTEMS = {
    "hiero": ("tree", 0.30),
    "hiero-orientation": ("tree", 0.24),
    "hiero-labels": ("tree", 0.28),
    "phrase": ("flat", 0.36),
    "phrase-lexreo": ("flat", 0.30),
    "templates": ("template", 0.29),
    "ngram": ("flat", 0.40),
    "ngram-sbr": ("parse", 0.27),
}
DESCRIPTIONS = {"templates": "tags from a lexicon", "ngram-sbr": "parses from a chunker"}
MARKUP = r"</script> <em>x</em> <!--times--> &amp; {{7}} $\frac{ _a_ | 100% #1 猫"
MARKUP_NAMES = [MARKUP, "=1+1", "-1", "+x", "@a", '"b\tc', "[d]"]


def step(start, end, label, *parts):
    return {"start": start, "end": end, "label": label, "parts": list(parts)}


def words_of(part):
    return [part] if isinstance(part, str) else [w for p in part["parts"] for w in words_of(p)]


def leaves_of(part):
    inner = [p for p in part["parts"] if not isinstance(p, str)]
    return [leaf for p in inner for leaf in leaves_of(p)] if inner else [part]


def clause_tree(clause, offset, chance, error):
    """A derivation of one toy sentence, which starts at this source position."""
    source, target, links = clause
    verb = len(source) - 2
    split = links[verb][1] - 1

    def word(position):
        english = target[links[position][1]]
        if english in NOUNS and chance.random() < 0.15:
            english = chance.choice(NOUNS)
        return step(offset + position, offset + position + 1, "X · M/M", english)

    def swap(parts, label):
        parts = parts if chance.random() < error else parts[::-1]
        start, end = min(p["start"] for p in parts), max(p["end"] for p in parts)
        return step(start, end, label, *parts)

    def noun_phrase(start, end):
        words = [word(position) for position in range(start, end)]
        words[-1]["label"] = "X · S/D"
        phrase = swap(words, "Left-Binding-Mono · M/S")
        phrase["parts"][0]["parts"].insert(0, "the")
        return phrase

    predicate = swap([noun_phrase(split, verb), word(verb)], "Inverted · S/S")
    parts = noun_phrase(0, split), predicate, word(verb + 1)
    return step(offset, offset + len(source), "X", *parts)


def parse_of(part, source, in_source_order):
    inner = [p for p in part["parts"] if not isinstance(p, str)]
    if not inner:
        return ["W", source[part["start"]]]
    inner = sorted(inner, key=lambda p: p["start"]) if in_source_order else inner
    label = {"X": "S", "I": "VP", "L": "NP"}[part["label"][0]]
    return [label, *(parse_of(p, source, in_source_order) for p in inner)]


def translate(clauses, kind, chance, error):
    """The details of a translation of a sentence, which is a list of toy clauses."""
    source, trees = [], []
    for clause in clauses:
        trees.append(clause_tree(clause, len(source), chance, error))
        source += clause[0]
    leaves = [leaf for tree in trees for leaf in leaves_of(tree)]
    target, links = [], []
    for leaf in leaves:
        target += leaf["parts"]
        links.append([leaf["start"], len(target) - 1])
    steps, preordering = trees, None
    if kind == "flat":
        steps = [leaf | {"label": ""} for leaf in leaves]
    elif kind == "template":
        blocks = [block for tree in trees for block in tree["parts"]]
        steps = [
            step(b["start"], b["end"], "NOUN ADJ → ADJ NOUN", *leaves_of(b))
            if len(leaves_of(b)) > 1
            else leaves_of(b)[0] | {"label": ""}
            for b in blocks
        ]
    elif kind == "parse":
        steps = [step(i, i + 1, "", *leaf["parts"]) for i, leaf in enumerate(leaves)]
        preordering = {
            "order": [leaf["start"] for leaf in leaves],
            "before": ["ROOT", *(parse_of(tree, source, True) for tree in trees)],
            "after": ["ROOT", *(parse_of(tree, source, False) for tree in trees)],
            "rules": ["VP: NP@0 W@1 → W@1 NP@0"],
        }
    words = {"source": source, "target": target, "links": links}
    return words | {"steps": steps, "preordering": preordering}


def held_out(name, sentences):
    sources, targets, alignments = [], [], []
    for clauses in sentences:
        source, target, links = [], [], []
        for own_source, own_target, own_links in clauses:
            links += [(len(source) + s, len(target) + t) for s, t in own_links]
            source, target = source + own_source, target + own_target
        sources.append(source)
        targets.append(target)
        alignments.append(links)
    references, lines = [[" ".join(t)] for t in targets], [" ".join(s) for s in sources]
    return HeldOut(name, references, lines, sources, alignments, targets, dev=name == "dev")


def output_of(details, of):
    lines = [" ".join(each["target"]) for each in details]
    scored = score_output(
        lines,
        of.references,
        language="en",
        tokenized=True,
        lowercase=False,
        links=[each["links"] for each in details],
        reference_links=of.reference_links,
        source_lengths=[len(tokens) for tokens in of.source_tokens],
    )
    return Output(lines, scored, details)


def toy_study(size, runs=1, systems=SYSTEMS, most_clauses=2, resamples=1000):
    chance = random.Random(1)
    corpus = {
        name: [toy_pairs(chance, chance.randint(1, most_clauses)) for _ in range(count)]
        for name, count in (("dev", size // 4), ("test", size))
    }
    sets = [held_out(name, sentences) for name, sentences in corpus.items()]

    def run(kind, error):
        outputs = {
            of.name: output_of([translate(s, kind, chance, error) for s in corpus[of.name]], of)
            for of in sets
        }
        curve = [80 - 60 * error - 12 / i**2 + chance.random() for i in range(1, 9)]
        sparse = [f"label {i}" for i in range(200 * (kind == "tree"))]
        weights = {name: chance.gauss(0, 0.2) for name in ["lm", "p(e|f)", "words", *sparse]}
        return Run(outputs, curve, weights)

    first = next(iter(systems))
    members = [
        System(
            name,
            [run(kind, error) for _ in range(runs)],
            [first],
            DESCRIPTIONS.get(name, ""),
            {"test": {"bleu": 1.2}} if name == "hiero-orientation" else {},
            [SweepPoint("size", "training pairs", 1000 * 4 ** (number // 2), "AB"[number % 2])],
        )
        for number, (name, (kind, error)) in enumerate(systems.items())
    ]
    lengths = {"phrase": [60, 25, 15], "templates": [40, 35, 25]}
    return Study(
        "toy",
        ("xx", "en"),
        members,
        sets,
        Options(resamples=resamples),
        [Table("Corpus", "After cleaning.", ["part", "pairs", "words"], [["train", 51373, 7.25]])],
        [Bars("Segments", "Of the source.", "words", "% of segments", ["1", "2", "3"], lengths)],
        ["test: 3 sentences also occur in training"],
        [Step(f"tune {name}", 9.0 * len(name), 300, len(name) < 7) for name in systems],
        Provenance("name: toy\n", {"train.xx": "ab12" * 16}, {"numpy": "2"}, {"tuning": 1}),
    )


def system_of(name, references, *runs, baselines=()):
    """A system from the lines that each of its runs output on the set `test`."""
    settings = {"language": "en", "tokenized": True, "lowercase": False}
    outputs = [Output(lines, score_output(lines, references, **settings)) for lines in runs]
    return System(name, [Run({"test": output}) for output in outputs], baselines)


def read_tsv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))
