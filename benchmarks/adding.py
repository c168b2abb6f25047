"""What `reordermt add` costs and brings, on a copy of a system with rules on demand.

    python benchmarks/adding.py SYSTEM SOURCE REFERENCE [WEIGHT...]

It adds the first 100 pairs of a set, and translates them with the corrections and by rules alone.
Then it adds the first half, and scores the other half, for each weight of an added occurrence.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import sacrebleu
from programs import REORDERMT, run

import reordermt
from reordermt._core.formats import clone
from reordermt._corpus.reading import read_lines, write_lines
from reordermt._system.corrections import Corrections
from reordermt._system.folder import load_system
from reordermt._system.lines.translating import Options, translate_lines
from reordermt._tables.on_demand import segments

FEW = 100


def measure(what, system, pairs, by_rules_alone=False):
    translator = load_system(system)
    translator = replace(translator, corrections=Corrections()) if by_rules_alone else translator
    sources, references = zip(*pairs, strict=True)
    outputs = [best.text for (best,) in translate_lines(translator, sources, Options(plain=True))]
    exact = sum(map(str.__eq__, outputs, references))
    bleu = sacrebleu.corpus_bleu(outputs, [references]).score
    print(f"{what}: {exact} of {len(pairs)} exact, BLEU {bleu:.2f}", flush=True)


if __name__ == "__main__":
    original, source, reference = map(Path, sys.argv[1:4])
    pairs = list(zip(read_lines(source), read_lines(reference), strict=True))
    first, second = pairs[: len(pairs) // 2], pairs[len(pairs) // 2 :]
    with TemporaryDirectory(dir=original.parent) as folder:
        clone(original, system := Path(folder, "system"))
        write_lines(file := Path(folder, "pairs.tsv"), map("\t".join, pairs[:FEW]))
        measure("before", system, pairs[:FEW])
        measure("other half, before", system, second)
        started = time.perf_counter()
        run(*REORDERMT, "add", system, file)
        print(f"adding {FEW} pairs: {time.perf_counter() - started:.1f} s")
        measure("after", system, pairs[:FEW])
        measure("after, by rules alone", system, pairs[:FEW], by_rules_alone=True)
        reordermt.add(system, first[FEW:])
        taught = {source for source, _ in first}
        assert not taught & {source for source, _ in second}, "the halves share a sentence"
        for weight in map(float, sys.argv[4:] or [segments.ADDED_WEIGHT]):
            segments.ADDED_WEIGHT = weight
            measure(f"other half, weight {weight:g}", system, second)
