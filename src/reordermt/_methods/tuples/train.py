"""Tuples (Mariño et al. 2006): a sentence pair as one sequence of minimal bilingual units."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import FAR, Alignment, Bitext
from reordermt._alignment.blocks import BLOCK
from reordermt._alignment.links import permute_links, read_links
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._core.formats import Format
from reordermt._core.spilling import Budget
from reordermt._core.store import Stored, save
from reordermt._corpus.factors import word_of
from reordermt._corpus.reading import write_tokens
from reordermt._stages._aligned import aligned_text
from reordermt._stages._table import require_rules
from reordermt._tables.grammar import MAX_SYMBOLS, Grammar
from reordermt._tables.orientation import DIRECTIONS
from reordermt._tables.training.counting import count
from reordermt._tables.training.cuts import number_pairs, whole_blocks
from reordermt._tables.training.extracting import Cuts, Extracted
from reordermt._tables.training.packing import pack
from reordermt._tables.training.scoring import score
from reordermt._tables.training.text import Text
from reordermt.plugin import Job

_FORMAT = Format("tuples", 1)


class Tuples(NamedTuple):
    table: Grammar
    ids: Array  # each row's number among the distinct tuples; NONE for an embedded word's

    def save(self, folder: Path) -> None:
        self.table.save(folder)
        save(folder / "ids", _FORMAT, {"ids": self.ids})


def load_ids(folder: Path) -> Array:
    return Stored(folder / "ids", _FORMAT).array("ids", np.int32)


def _pair_of_word(offsets: Array) -> Array:
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def segment(alignment: Alignment) -> Array:
    """The unique minimal monotone segmentation, as blocks.

    An unaligned source word between tuples is a tuple with no target words. Unaligned target words
    join the next tuple that has links or, at the end of a sentence, the last.
    """
    reach, targets = alignment.source_reach, alignment.target_offsets
    used = np.maximum.accumulate(reach["end"])  # target words that the source so far needs
    needed = np.minimum.accumulate(reach["start"][::-1])[::-1]  # and that the rest needs
    ends = 1 + np.flatnonzero(used <= np.append(needed[1:], FAR))
    blocks = np.zeros(len(ends), BLOCK)
    blocks["pair"] = pair = _pair_of_word(alignment.source_offsets)[ends - 1]
    blocks["source_end"], blocks["source_start"][1:] = ends, ends[:-1]
    all_linked = used[ends - 1] == used[alignment.source_offsets[pair + 1] - 1]
    target_ends = np.where(all_linked, targets[pair + 1], np.maximum(used[ends - 1], targets[pair]))
    blocks["target_end"], blocks["target_start"][1:] = target_ends, target_ends[:-1]
    return blocks


def unfolding(alignment: Alignment) -> Ragged:
    """For each sentence, the source order that gives unfolded tuples (Crego et al. 2005).

    Words go in the order of their first links, an unaligned one after its predecessor. Within a
    tuple they keep their own order, as that is how input will have them.
    """
    offsets, reach = alignment.source_offsets, alignment.source_reach
    pair, words = _pair_of_word(offsets), np.arange(len(reach))
    leader = np.maximum.accumulate(np.where(reach["end"] > 0, words, offsets[pair]))
    place = np.where(
        reach["end"][leader] > 0, reach["start"][leader], alignment.target_offsets[pair]
    )
    order = np.lexsort((place, pair))
    blocks = segment(alignment._replace(source_reach=reach[order]))
    within = np.repeat(np.arange(len(blocks)), blocks["source_end"] - blocks["source_start"])
    return Ragged(order[np.lexsort((order, within))] - offsets[pair], offsets)


def unfold(text: Text, links: Ragged, sure_links: Ragged) -> tuple[Text, Ragged]:
    """The text and the sure links, with each source in the order of its `unfolding`."""
    source, target, alignment = text.bitext
    orders = unfolding(alignment)
    moved = Ragged(source[orders.offsets[orders.row_of_value()] + orders.values], orders.offsets)
    bitext = Bitext.of(
        moved, Ragged(target, alignment.target_offsets), permute_links(links, orders)
    )
    return text._replace(bitext=bitext), permute_links(sure_links, orders)


def _embedded_words(text: Text, blocks: Array, sure_links: Ragged) -> Array:
    """One-word blocks for the source words that no tuple translates alone."""
    bitext, alignment = text.bitext, text.bitext.alignment
    is_alone = blocks["source_end"] - blocks["source_start"] == 1
    is_alone &= blocks["target_end"] > blocks["target_start"]
    found = np.zeros(len(sure_links.values), BLOCK)
    found["pair"] = pair = sure_links.row_of_value()
    for side, offsets in ("source", alignment.source_offsets), ("target", alignment.target_offsets):
        found[f"{side}_start"] = offsets[pair] + sure_links.values[side]
        found[f"{side}_end"] = found[f"{side}_start"] + 1
    translated = bitext.source[blocks["source_start"][is_alone]]
    return found[~np.isin(bitext.source[found["source_start"]], translated)]


def train_tuples(text: Text, sure_links: Ragged) -> tuple[Tuples, Sequence[Sequence[int]]]:
    """The table, and each pair as a sequence of tuples. `sure_links` translate embedded words."""
    blocks = segment(text.bitext.alignment)
    ids = number_pairs(text, blocks, word_of)
    stream = Ragged(ids, offsets_of(np.bincount(blocks["pair"]))).lists()
    fits = np.maximum(*(blocks[f"{s}_end"] - blocks[f"{s}_start"] for s in ("source", "target")))
    blocks, ids = blocks[fits <= MAX_SYMBOLS], ids[fits <= MAX_SYMBOLS]
    listed = np.concatenate([blocks, _embedded_words(text, blocks, sure_links)]).astype(BLOCK)
    unoriented = np.zeros((len(listed), DIRECTIONS), np.int8)
    extracted = Extracted.of(text, Cuts(listed, whole_blocks(listed), unoriented), Budget())
    table, found = pack(score(extracted, [count(extracted)]))
    id_of_row = np.full(len(table.rules), NONE, np.int32)
    id_of_row[found.rule[: len(ids)]] = ids
    return Tuples(table, id_of_row), stream


def tuple_statistics(tuples: Tuples, stream: Sequence[Sequence[int]]) -> dict[str, float]:
    """The counts of Khalilov et al.'s (2009) Table 3."""
    rules, is_embedded = tuples.table.rules, tuples.ids == NONE
    used = rules[~is_embedded]
    return {
        "tuples": sum(map(len, stream)),
        "distinct": len({number for numbers in stream for number in numbers}),
        "mean source length": float(np.average(used["source_length"], weights=used["occurrences"])),
        "added for embedded words": int(is_embedded.sum()),
    }


def tuples(job: Job) -> str:
    text, sure_links = aligned_text(job), read_links(job.path("sure_links"))
    if job.settings["unfolded"]:
        text, sure_links = unfold(text, read_links(job.path("links")), sure_links)
    own, stream = train_tuples(text, sure_links)
    require_rules(len(own.table.rules), "tuple")
    own.save(job.output / "model")
    write_tokens(job.output / "stream.txt", (list(map(str, ids)) for ids in stream))
    job.write_statistics(statistics := tuple_statistics(own, stream))
    return f"{statistics['tuples']:,} tuples, {statistics['distinct']:,} distinct"
