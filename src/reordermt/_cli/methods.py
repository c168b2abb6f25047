"""`reordermt methods`."""

import sys
from argparse import ArgumentParser, Namespace

from reordermt._config.manual import methods_manual
from reordermt._config.methods import installed


def add_arguments(parser: ArgumentParser) -> None:
    """It has none."""


def main(args: Namespace) -> int:
    print(methods_manual(), end="")
    for error in installed().broken:
        print(f"error: {error}", file=sys.stderr)
    return int(bool(installed().broken))
