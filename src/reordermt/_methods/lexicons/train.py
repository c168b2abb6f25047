"""Phrase-level word lexicons (Huck et al. 2013): two stored scores for each rule of a grammar.

For rules on demand, the lexicons themselves are stored.
"""

from pathlib import Path

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.formats import Format
from reordermt._core.spilling import Budget, Spool, release, take_mapped
from reordermt._core.store import Stored, save
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.training_set import SIDES
from reordermt._methods.lexicons.pair import DIRECTIONS, LexiconPair, Sentences
from reordermt._tables.grammar import Grammar
from reordermt._tables.on_demand.index import IndexedCorpus
from reordermt.plugin import Job

_FORMAT = Format("word-lexicon", 1)
_BYTES_PER_RULE = 800  # while a piece of them is scored


def lexicon_scores(
    kind: str,
    grammar: Grammar,
    source: Sentences,
    target: Sentences,
    budget: Budget,
    threads: int = 1,
) -> Array:
    """For each rule, the log score of its target words given its source words, and the reverse."""
    lexicons = LexiconPair.train(kind, grammar[:2], (source, target), budget, threads)
    scores, piece = Spool(("f4", len(DIRECTIONS)), budget), budget.most(_BYTES_PER_RULE)
    for start in range(0, len(grammar.rules), piece):
        rows = np.arange(start, min(start + piece, len(grammar.rules)))
        sources = grammar.source_sides(rows)
        targets = take_mapped(grammar.targets, grammar.rules["target"][rows], budget)
        release(grammar.rules, grammar.first_rule, *grammar.tree)
        scores.add(lexicons.scores(sources, targets, budget, threads))
    return scores.whole()


def save_scores(folder: Path, scores: Array) -> None:
    save(folder, _FORMAT, {"scores": scores})


def load_scores(folder: Path) -> Array:
    return Stored(folder, _FORMAT).array("scores", np.float32)


def word_lexicon(job: Job) -> str:
    source, target = (each_sentence(job.path(side)) for side in SIDES)
    table, kind = job.path("grammar") / "model", job.settings["kind"]
    if not Grammar.is_in(table):
        words, texts = IndexedCorpus.load(table)[:2], (source, target)
        lexicons = LexiconPair.train(kind, words, texts, job.budget, job.threads, to_store=True)
        lexicons.save(job.output / "model")
        return "stored, for rules on demand"
    scores = lexicon_scores(kind, Grammar.load(table), source, target, job.budget, job.threads)
    save_scores(job.output / "model", scores)
    job.write_statistics({"rules scored": len(scores)})
    return f"{len(scores):,} rules scored"
