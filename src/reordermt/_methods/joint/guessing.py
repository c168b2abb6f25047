"""What the joint model makes of a rule out of context, for search to look ahead by."""

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import as_int, inline, kernel
from reordermt._methods.joint.network import UNSEEN, Layers, gain


def guessed_gains(layers: Layers, sources: Ragged, targets: Ragged, places: Array) -> Array:
    """The rules' sides are rows. A gap is UNSEEN in the source, and negative in the target.

    `places` has the place in its source of each target word.
    """
    gains = np.zeros(targets.size)
    _guess(layers, sources, targets, places, np.empty(layers.output.shape[1], np.int16), gains)
    return gains


@kernel
def _guess(
    layers: Layers, sources: Ragged, targets: Ragged, places: Array, context: Array, gains: Array
) -> None:
    unseen = as_int(UNSEEN), as_int(UNSEEN), as_int(UNSEEN)
    for rule in range(len(gains)):
        source, history = sources.values[sources.offsets[rule] : sources.offsets[rule + 1]], unseen
        for number in range(targets.offsets[rule], targets.offsets[rule + 1]):
            row = as_int(targets.values[number])
            if row < 0:
                history = unseen
                continue
            _read_window(layers, source, as_int(places[number]), context)
            gains[rule] += gain(layers, context, history, row)
            history = row, history[0], history[1]


@inline
def _read_window(layers: Layers, source: Array, centre: int, context: Array) -> None:
    """It shows the words as far as a gap, or the rule's edge."""
    first = end = centre
    while first > 0 and source[first - 1] != UNSEEN:
        first -= 1
    while end < len(source) and source[end] != UNSEEN:
        end += 1
    context[:] = 0
    for k in range(len(layers.window)):
        place = centre - len(layers.window) // 2 + k
        part = layers.window[k, as_int(source[place]) if first <= place < end else UNSEEN]
        for unit in range(len(context)):
            context[unit] += part[unit]
