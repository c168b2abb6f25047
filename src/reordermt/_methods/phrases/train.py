"""Phrase tables: grammars without gaps, over words, tags or both."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment
from reordermt._alignment.blocks import find_blocks
from reordermt._core.arrays import Array
from reordermt._core.formats import Format
from reordermt._core.store import Stored, save
from reordermt._corpus.factors import tag_of, word_of
from reordermt._methods.phrases.orientation import orient_phrases
from reordermt._stages._aligned import aligned_text
from reordermt._stages._index import by_choice, index_instead
from reordermt._stages._table import extract_cuts, finish_table, save_shard
from reordermt._tables.evidence import Counts
from reordermt._tables.orientation import count_orientations
from reordermt._tables.training.cuts import number_pairs, whole_blocks
from reordermt._tables.training.extracting import Cuts, Extracted
from reordermt._tables.training.gaps import Limits
from reordermt._tables.training.occurrences import Occurrences
from reordermt.plugin import Job

_FORMAT = Format("phrase-orientations", 1)
_FACTORS = {"word": word_of, "tag": tag_of}


class PooledCounts(NamedTuple):
    """Orientation counts that phrases share if they are equal in one factor."""

    pool: Array  # of each phrase
    counts: Array  # of each pool

    def save(self, folder: Path) -> None:
        save(folder, _FORMAT, self._asdict())

    @staticmethod
    def load(folder: Path) -> "PooledCounts":
        stored = Stored(folder, _FORMAT)
        return PooledCounts(stored.array("pool", np.int32), stored.array("counts", np.int32))


def phrases(job: Job) -> str:
    settings, factors = job.settings, job.settings["factors"]
    cut = partial(cut_phrases, settings["max_length"], settings["orientation"])
    if indexed := index_instead(job, cut, Limits.of_phrases(settings["max_length"])):
        return indexed
    found = extract_cuts(job, aligned_text(job, only_tags=factors == "tag"), cut)
    if job.shard:
        return save_shard(job, found)
    table, occurrences = finish_table(job, found, "phrase")
    for factor in _FACTORS if factors == "joint" else ():
        pooled = pool_orientations(found, occurrences, factor, settings["counts"])
        pooled.save(job.output / f"{factor}_reordering")
    job.write_statistics(
        {
            "entries": len(table.rules),
            "source sides": int(np.count_nonzero(np.diff(table.first_rule))),
            "occurrences": len(occurrences.rule),
            "mean source length": float(table.rules["source_length"].mean()),
        }
    )
    return f"{len(table.rules):,} entries{by_choice(job)}"


def cut_phrases(max_length: int, model: str, alignment: Alignment) -> Cuts:
    """`model` is the way in which orientations are told."""
    blocks = find_blocks(alignment, max_length)
    return Cuts(blocks, whole_blocks(blocks), orient_phrases(alignment, blocks, model))


def pool_orientations(
    found: Extracted, kept: Occurrences, factor: str, counts: Counts
) -> PooledCounts:
    """From the orientations of all blocks, those of pruned phrases too."""
    pool_of_block = number_pairs(found.text, found.blocks, _FACTORS[factor]).astype(np.int64)
    pool = np.zeros(kept.rule.max(initial=-1) + 1, np.int32)
    pool[kept.rule] = pool_of_block[kept.cuts["block"]]
    pools = int(pool_of_block.max(initial=-1)) + 1
    pair = found.blocks["pair"] if counts == "pairs" else None
    return PooledCounts(pool, count_orientations(pool_of_block, found.orientations, pools, pair))
