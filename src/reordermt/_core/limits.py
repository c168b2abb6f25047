"""Guards for counts, indices and offsets that are kept in fewer than 64 bits."""

import numpy as np
from numpy.typing import DTypeLike

from reordermt._core.errors import InputError

MOST = {1: 2**8 - 1, 2: 2**16 - 1, 4: 2**32 - 1}  # by bytes, unsigned; tests lower these


def most(dtype: DTypeLike = np.int32) -> int:
    """The largest number that an integer type holds."""
    kind = np.dtype(dtype)
    return MOST[kind.itemsize] // (2 if kind.kind == "i" else 1)


def check_fits(count: int, what: str, remedy: str, dtype: DTypeLike = np.int32) -> None:
    """Call this before numbering `count` things in `dtype`: numpy and numba would wrap silently.

    `what` is a plural, such as "rules in the table".
    """
    if count > most(dtype):
        bits = 8 * np.dtype(dtype).itemsize
        cause = f"there are {count:,} {what}, and {bits} bits can number only {most(dtype):,}"
        raise InputError(cause, remedy)
