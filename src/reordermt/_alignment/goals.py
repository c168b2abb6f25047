"""Where the links want each source word to go."""

import numpy as np

from reordermt._core.arrays import Array, Ragged


def goals_of(links: Ragged, source_offsets: Array, attached: bool = False) -> Ragged:
    """The mean target place of each word's links.

    A word without links has NaN or, if `attached`, the goal of the next word that has any. At the
    end of a sentence that is infinity.
    """
    words, word = source_offsets[-1], source_offsets[links.row_of_value()] + links.values["source"]
    counts, sums = (
        np.bincount(word, minlength=words),
        np.bincount(word, links.values["target"], words),
    )
    goals = Ragged(
        np.divide(sums, counts, out=np.full(words, np.nan), where=counts > 0), source_offsets
    )
    if not attached:
        return goals
    following = np.minimum.accumulate(np.where(counts > 0, np.arange(words), words)[::-1])[::-1]
    is_own = following < source_offsets[1:][goals.row_of_value()]
    return goals._replace(values=np.where(is_own, np.r_[goals.values, 0][following], np.inf))
