"""`reordermt cache`: what the cache holds and who uses it, and pruning what nobody does."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from rich.filesize import decimal

from reordermt._cli.arguments import add_results
from reordermt._experiment.inventory import (
    Inventory,
    Use,
    remove,
    require_cache,
    room_freed_by,
    sizes,
)
from reordermt._experiment.plan import CACHE_VARIABLE, cache_place
from reordermt._experiment.runs import registry_lock, share_like


def add_cache(parser: ArgumentParser) -> None:
    about = f"default: ${CACHE_VARIABLE}, or else `cache` in the results folder"
    parser.add_argument("--cache", type=Path, metavar="DIR", help=about)


def add_arguments(parser: ArgumentParser) -> None:
    add_results(parser)
    add_cache(parser)
    about = "delete what no experiment's latest run needs"
    parser.add_argument("--prune", action="store_true", help=about)


def main(args: Namespace) -> int:
    cache = cache_place(args.results, args.cache)
    require_cache(cache)
    share_like(cache)
    with registry_lock(cache, shared=not args.prune):
        inventory = Inventory(cache)
        unneeded = inventory.unneeded()
        unused = sum(folder not in inventory.uses for folder in inventory.artifacts)
        room = decimal(room_freed_by(unneeded))
        if args.prune:
            for path in unneeded:
                remove(path)
            print(f"Deleted {unused} of {len(inventory.artifacts)} artifacts, which freed {room}.")
        else:
            _list(cache, inventory, args.results.absolute())
            print(f"Unused artifacts: {unused}. With leftovers, --prune would free {room}.")
    return 0


def _list(cache: Path, inventory: Inventory, results: Path) -> None:
    artifacts = inventory.artifacts
    *own, others = sizes([*(cache / folder for folder in artifacts), cache])
    width = max((len(str(folder)) for folder in artifacts), default=0)
    print(f"{'size':>10}  {'artifact':{width}}  used by")
    for size, folder in sorted(zip(own, artifacts, strict=True), reverse=True):
        users = _users(inventory.uses.get(folder, {}).values(), results)
        print(f"{decimal(size):>10}  {folder!s:{width}}  {users or '-'}")
    print(f"{decimal(others):>10}  chunks, checkpoints and logs")
    print(f"\n{cache} holds {len(artifacts)} artifacts, and {decimal(sum(own) + others)} in all.")


def _users(uses: Iterable[Use], results: Path) -> str:
    def user(use: Use) -> str:
        name = use.experiment.name if use.experiment.parent == results else str(use.experiment)
        return f"{name} ({', '.join(use.systems)})" if use.systems else name

    return "; ".join(map(user, uses))
