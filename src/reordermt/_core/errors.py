"""The one error that users see without a traceback."""

import re
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any

_LISTED = 15
_QUOTED = 200  # characters
_OUR_SIDE = "reordermt", "numba", "numpy", "pydantic"
_UNCOMPILABLE = re.compile(r'mode pipeline.*\n\s*(.*)[\s\S]*?File "(.*)", line (\d+)')  # numba's


class InputError(ValueError):
    """Something that the user supplied is wrong. Says where, why, and what to do."""

    def __init__(
        self, cause: str, remedy: str, file: Path | str | None = None, line: int | None = None
    ) -> None:
        place = "" if file is None else f"{file}: " if line is None else f"{file}, line {line}: "
        self.cause, self.remedy = cause, remedy
        super().__init__(f"{place}{cause}. {remedy}")


def suggest(wrong: str, valid: Iterable[str]) -> str:
    """A remedy that names the valid word nearest to a wrong one."""
    choices = list(valid)
    more = ", ..." if len(choices) > _LISTED else "."
    listing = f"Choose from: {', '.join(choices[:_LISTED])}{more}"
    nearest = get_close_matches(wrong.lower(), choices, n=1, cutoff=0.5)
    return f"Did you mean '{nearest[0]}'?" if nearest else listing


@contextmanager
def blaming(plugin: str) -> Iterator[None]:
    """What goes wrong in here is the fault of a plug-in, if one is named."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        if not plugin:
            raise
        said, remedy, place = _account(error)
        cause = f"the plug-in '{plugin}' failed ({type(error).__name__}: {said[:_QUOTED]})"
        raise InputError(cause, remedy, *place) from error


def _account(error: BaseException) -> tuple[str, str, tuple[Any, ...]]:
    """What an error says, a remedy, and the innermost line of the plug-in that it came through."""
    plain = re.sub(r"\x1b\[\d+m", "", str(error))  # numba colours its messages
    if found := _UNCOMPILABLE.search(plain.rpartition("Failed in nopython")[2]):
        is_ours = Path(found[2]).resolve().is_relative_to(Path(__file__).resolve().parents[1])
        remedy = "`apply` must return a number, and a function that it calls needs @numba.njit."
        return found[1].partition(" of type Use(")[0], remedy, () if is_ours else found.groups()[1:]
    frames = [
        (frame.f_globals.get("__name__", "").partition(".")[0], frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    theirs = [f for f in frames if f[0] not in {*sys.stdlib_module_names, *_OUR_SIDE}]
    place = next((frame[1:] for frame in reversed(theirs) if frame[0] == theirs[0][0]), ())
    return " ".join(plain.split()), "Mend it, or install a version that works.", place
