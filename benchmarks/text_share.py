"""The share of `translate`'s time that goes to text: tokenising, markup, checks and joining.

    python benchmarks/text_share.py SYSTEM TEXT

It is all the CPU time but that in the front end and the search. Loading does not count.
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import reordermt
from reordermt._core.startup import tune_interpreter
from reordermt._corpus.reading import read_lines
from reordermt._system.front_end import FrontEnd
from reordermt._system.translator import Translator

WARM_UP = 20  # lines
searching = 0.0


def timed(function, is_lazy):
    def measured(*arguments, **options):
        global searching
        start = time.process_time()
        found = function(*arguments, **options)
        found = list(found) if isinstance(found, Iterator) else found
        searching += time.process_time() - start
        return iter(found) if is_lazy else found

    return measured


if __name__ == "__main__":
    tune_interpreter()  # as the command does
    translator, lines = reordermt.load(sys.argv[1]), read_lines(Path(sys.argv[2]))
    list(translator.translate_lines(lines[:WARM_UP]))
    Translator.decode = timed(Translator.decode, is_lazy=True)
    FrontEnd.prepare = timed(FrontEnd.prepare, is_lazy=False)
    started = time.process_time()
    words = sum(len(best.source_tokens) for (best,) in translator.translate_lines(lines[WARM_UP:]))
    total = time.process_time() - started
    print(f"{words:,} words in {total:.2f} s, of which {1 - searching / total:.1%} for text")
