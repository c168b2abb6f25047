"""Language models stored in version 1, which had all orders in one table of larger records."""

import numpy as np

from reordermt._core.arrays import Array, record
from reordermt._core.jit import kernel
from reordermt._core.spilling import in_pieces
from reordermt._core.store import Stored
from reordermt._lm.building import add, finish
from reordermt._lm.hashed import Table, empty_table

_NGRAM = record(
    context="i4",
    word="i4",
    logprob="f4",
    backoff="f4",
    suffix="i4",
    state="i4",
    order="i2",  # 0 in a free place
    extends_left="?",
    extends_right="?",
)


def converted(stored: Stored) -> Table:
    """Today's table of the same n-grams. The folder stays as it is."""
    old, highest = stored.array("ngrams", _NGRAM), stored.facts["order"]
    counts = np.zeros(highest + 1, np.int64)
    for piece in in_pieces(old):
        counts += np.bincount(piece["order"], minlength=len(counts))
    table, new_ids = empty_table(counts[1:].tolist()), np.zeros(len(old), np.int32)
    for order in range(1, highest + 1):
        for piece, own_ids in zip(in_pieces(old), in_pieces(new_ids), strict=True):
            _add_order(table, order, piece, own_ids, new_ids)
    finish(table)
    return table


@kernel
def _add_order(table: Table, order: int, piece: Array, own_ids: Array, new_ids: Array) -> None:
    for i in range(len(piece)):
        old = piece[i]
        if old.order == order:
            own_ids[i] = add(table, order, new_ids[old.context], old.word, old.logprob, old.backoff)
