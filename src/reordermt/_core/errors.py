"""The one error that users see without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

_LISTED = 15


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
