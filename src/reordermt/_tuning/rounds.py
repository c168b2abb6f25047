"""Rounds of tuning on disk, so that it can resume, and so that several jobs can decode a round."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from reordermt._core.arrays import Ragged, offsets_of
from reordermt._core.formats import Format
from reordermt._core.store import Stored, save
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._search.nbest import Nbest
from reordermt._tuning.loop import Iteration, Tuner
from reordermt._tuning.region import Region

_LISTS, _STANDING = Format("nbest-lists", 1), Format("tuning-round", 2)
_STANDING_FILE = "round.json"


def save_lists(folder: Path, lists: Sequence[Nbest], vocabulary: Vocabulary) -> None:
    """What the pool reads of them. Words are spelt out, since each process numbers its own."""
    words = Ragged.concatenate([nbest.words for nbest in lists])
    is_used = np.bincount(words.values) > 0
    arrays = {
        "offsets": offsets_of([len(nbest.scores) for nbest in lists]),
        "scores": np.concatenate([nbest.scores for nbest in lists]),
        "values": np.concatenate([nbest.values for nbest in lists]),
        "fired": Ragged.concatenate([nbest.fired for nbest in lists]),
        "words": words._replace(values=offsets_of(is_used).astype(np.int32)[words.values]),
    }
    spelt = [vocabulary.words[word] for word in np.flatnonzero(is_used)]
    save(folder, _LISTS, arrays, words=spelt)  # type: ignore[arg-type]


def load_lists(folder: Path, vocabulary: Vocabulary) -> list[Nbest]:
    stored = Stored(folder, _LISTS)
    scores, values = stored.array("scores", np.float64), stored.array("values", np.float64)
    fired, words = stored.ragged("fired"), stored.ragged("words")
    words = words._replace(values=vocabulary.encode([stored.facts["words"]]).values[words.values])
    each = (np.arange(*ends) for ends in pairwise(stored.array("offsets", np.int64)))
    return [
        Nbest(scores[rows], values[rows], fired.take(rows), words.take(rows), None, None)  # type: ignore[arg-type]
        for rows in each
    ]


def save_round(folder: Path, tuner: Tuner, lists: Sequence[Nbest]) -> None:
    """The lists that a tuner has just taken in, and where it then stands."""
    if not tuner.is_finished:
        save_lists(folder, lists, tuner.dev.decoder.vocabulary)
    weights, spreads, sparse_deviation = tuner.region
    standing = {
        "history": [[each.weights.tolist(), *each[1:]] for each in tuner.history],
        "region": [weights.tolist(), spreads.tolist(), sparse_deviation],
        "is_finished": tuner.is_finished,
    }
    _STANDING.write(folder / _STANDING_FILE, standing, indent=None)


def restore_standing(tuner: Tuner, folder: Path) -> None:
    """Enough for a new tuner to decode the round after this one."""
    standing = _STANDING.read(folder / _STANDING_FILE)
    tuner.history = [Iteration(np.array(weights), *rest) for weights, *rest in standing["history"]]
    weights, spreads, sparse_deviation = standing["region"]
    tuner.region = Region(np.array(weights), np.array(spreads), sparse_deviation)
    tuner.is_finished = standing["is_finished"]


def restore(tuner: Tuner, rounds: Sequence[Path]) -> None:
    """Bring a new tuner to where it stood after these rounds."""
    if rounds:
        restore_standing(tuner, rounds[-1])
    for folder in () if tuner.is_finished else rounds:
        tuner.pool.add(load_lists(folder, tuner.dev.decoder.vocabulary))
