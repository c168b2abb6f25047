"""Systems side by side, such as one with a table and one with rules on demand.

    python benchmarks/on_demand.py TEXT SYSTEM SYSTEM...

They translate the text in turns, on one thread, each from its start and with nothing drawn yet.
"""

import sys
from pathlib import Path

from programs import REORDERMT, Program, take_turns

from reordermt._corpus.reading import read_lines

LINES_A_TURN = 150

if __name__ == "__main__":
    lines, systems = read_lines(Path(sys.argv[1])), list(map(Path, sys.argv[2:]))
    programs = [Program([*REORDERMT, "translate", system, "--plain"]) for system in systems]
    words = sum(len(line.split()) for line in lines)
    take_turns(programs, lines, words * LINES_A_TURN // len(lines))
    print("system\tMB on disk\tseconds to a first line\tCPU seconds\trelative speed\tpeak MB")
    for system, program in zip(systems, programs, strict=True):
        size = sum(file.stat().st_size for file in system.rglob("*") if file.is_file()) / 1e6
        times = f"{program.load_wall:.1f}\t{program.cpu:.1f}\t{programs[0].cpu / program.cpu:.2f}"
        print(f"{system.name}\t{size:.0f}\t{times}\t{program.finish():.0f}")
