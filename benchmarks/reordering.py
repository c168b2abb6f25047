"""Words that a system's pre-orderer orders in a CPU second, without and with their tagging.

python benchmarks/reordering.py SYSTEM TEXT
"""

import argparse
import time
from pathlib import Path

from reordermt._corpus.reading import read_lines
from reordermt._system.folder import open_system
from reordermt._system.front_end import FrontEnd

WARM_UP = 20  # sentences, which load the models and kernels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    for name in ("system", "text"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()
    stored = open_system(args.system)
    sentences = list(map(stored.source.to_tokens, read_lines(args.text)))
    front_end = FrontEnd(stored.system, only_order=True)
    front_end.prepare(sentences[:WARM_UP])
    timed = sentences[WARM_UP:]
    start = time.process_time()
    tags = front_end._tagger.tag(timed) if front_end.reads_tags else None
    tagged = time.process_time()
    front_end.prepare(timed, tags)
    end, words = time.process_time(), sum(map(len, timed))
    print(f"ordering: {words / (end - tagged):,.0f} words a second")
    print(f"with tagging: {words / (end - start):,.0f}")


if __name__ == "__main__":
    main()
