"""Puts a finished plan's outputs in place: `python -m reordermt._stages.publish PLAN`."""

import sys
from pathlib import Path

from reordermt._experiment.plan import Plan

if __name__ == "__main__":
    Plan.load(Path(), Path(sys.argv[1])).publication.publish(Path())
