"""The parses of the training targets, for methods that label blocks."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of, record
from reordermt._core.errors import InputError
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._experiment.jobs import Job

_CONSTITUENT = record(start="i4", end="i4", label="i4")


class Parses(NamedTuple):
    """Positions count words from the start of the corpus, as those of blocks do."""

    names: list[str]
    constituents: Ragged  # by the word that they start at; shortest first
    sentence_offsets: Array

    @staticmethod
    def of(sentences: Iterable[Sequence[tuple[int, int, str]]]) -> "Parses":
        """From each sentence's (start, end, label), children first. A span keeps its top label."""
        names, spans, offsets = Vocabulary(), {}, [0]
        for found in sentences:
            first = offsets[-1]
            spans.update({(first + start, first + end): label for start, end, label in found})
            offsets.append(first + max((end for _, end, _ in found), default=0))
        listed = np.array(
            [(*span, names.add(label)) for span, label in spans.items()], _CONSTITUENT
        )
        listed = listed[np.lexsort((listed["end"], listed["start"]))]
        by_start = Ragged(listed, offsets_of(np.bincount(listed["start"], minlength=offsets[-1])))
        return Parses(names.words, by_start, np.array(offsets, np.int64))


def target_parses(job: Job) -> Parses:
    from reordermt._syntax.trees import TreeFile, constituents  # nltk is slow to import

    parses = Parses.of(map(constituents, TreeFile(job.path("trees"))))
    if np.diff(parses.sentence_offsets).tolist() != [*map(len, each_sentence(job.path("target")))]:
        cause = "does not have the words of the training pairs' target side"
        raise InputError(cause, "Give one tree for each pair, over its tokens.", job.path("trees"))
    return parses
