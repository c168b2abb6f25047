"""`join`, remembered: the hypotheses of a sentence meet at the same few edges again and again."""

import numpy as np

from reordermt._core.arrays import NONE, Array, record
from reordermt._core.hashing import mix
from reordermt._core.jit import as_int, inline
from reordermt._lm.hashed import EMPTY, Table
from reordermt._lm.query import FRAGMENT, Fragment, join, store_fragment

# What `join` gave for the two edges that `key` stands for.
_JOINT = record(key="i8", change="f8", fragment=FRAGMENT)
_JOINTS = 1 << 13  # few enough to stay in the processor's cache


def no_joints(models: int) -> Array:
    """A row for each model, to hold its recent joints. Each thread needs its own."""
    joints = np.zeros((models, _JOINTS), _JOINT)
    joints["key"] = NONE
    return joints


@inline
def rejoin(
    table: Table, joints: Array, first: Fragment, second: Fragment
) -> tuple[Fragment, float]:
    """What `join` gives.

    Only the inner edges matter. A closed fragment keeps its outer edge, and an open one's two edges
    are the same n-gram.
    """
    if not second.closed and second.left == EMPTY:
        return first, 0.0
    if not first.closed and first.left == EMPTY:
        return second, 0.0
    key = (2 * first.right + first.closed) << 32 | (2 * second.left + second.closed)
    joint = joints[mix(0, key) & (_JOINTS - 1)]
    if joint.key != key:
        fragment, joint.change = join(table, first, second)
        store_fragment(joint.fragment, fragment)
        joint.key = key
    left = first.left if first.closed else as_int(joint.fragment.left)
    right = second.right if second.closed else as_int(joint.fragment.right)
    return Fragment(left, right, joint.fragment.closed != 0), joint.change
