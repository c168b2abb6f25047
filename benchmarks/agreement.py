"""Whether we find the same best model scores as an installed Moses, on a moses.ini.

python benchmarks/agreement.py MOSES MOSES_INI INPUT [--beam K] [MOSES OPTION ...]
"""

import argparse
import subprocess
import sys
from pathlib import Path

TOLERANCE = 0.01
NO_RULE_LIMIT = "1000000"  # not 0, under which Moses keeps one source side a span


def totals(command: list[str], text: Path, folder: Path) -> list[float]:
    with text.open("rb") as lines:
        done = subprocess.run(command, stdin=lines, cwd=folder, capture_output=True, check=False)
    if done.returncode:
        raise SystemExit(done.stderr.decode(errors="replace")[-2000:])
    return [float(line.split(b"|||")[3]) for line in done.stdout.splitlines() if b"|||" in line]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    for name in ("moses", "ini", "input"):
        parser.add_argument(name, type=lambda path: Path(path).absolute())
    parser.add_argument("--beam", default="5000", help="pop limit and stack size")
    args, options = parser.parse_known_args()
    moses = [str(args.moses), "-f", str(args.ini), "-v", "0", "-n-best-list", "-", "1"]
    moses += ["-cube-pruning-pop-limit", args.beam, "-stack", args.beam]
    moses += ["-beam-threshold", "0", *options]
    moses += [] if "-rule-limit" in options else ["-rule-limit", NO_RULE_LIMIT]
    ours = [sys.executable, "-m", "reordermt", "translate", str(args.ini), "--nbest", "1"]
    ours += ["--pop-limit", args.beam]
    both = (totals(command, args.input, args.ini.parent) for command in (ours, moses))
    leads = [own - theirs for own, theirs in zip(*both, strict=True)]
    print(f"of {len(leads)} sentences, our best total is")
    print(f"{sum(abs(lead) <= TOLERANCE for lead in leads):6} within {TOLERANCE} of Moses's")
    print(f"{sum(lead > TOLERANCE for lead in leads):6} higher")
    print(f"{sum(lead < -TOLERANCE for lead in leads):6} lower")


if __name__ == "__main__":
    main()
