"""One translation of a set, as each metric's statistics for each sentence."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from sacrebleu.metrics import BLEU, CHRF, TER

from reordermt._core import store
from reordermt._core.arrays import Array
from reordermt._core.errors import InputError
from reordermt._core.formats import Format
from reordermt._corpus.reading import normalize
from reordermt._evaluation.beer import Beer
from reordermt._evaluation.kendall import Links, reordering_score
from reordermt._evaluation.meteor import Meteor
from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.nist import ORDER, NistReferences
from reordermt._evaluation.ribes import BREVITY_POWER, PRECISION_POWER, ribes
from reordermt._evaluation.units import OurWords, Tokenize, usual_tokenizer

_FORMAT = Format("scored output", 1)


@dataclass(frozen=True, eq=False)
class Scored:
    statistics: dict[str, Array]  # by metric: a row per sentence
    signatures: dict[str, str]

    def scores(self) -> dict[str, float]:
        return {
            name: float(METRICS[name].score(rows.sum(axis=0)))
            for name, rows in self.statistics.items()
        }

    def save(self, folder: Path) -> None:
        store.save(folder, _FORMAT, self.statistics, signatures=self.signatures)

    @staticmethod
    def load(folder: Path) -> "Scored":
        stored = store.Stored(folder, _FORMAT)
        signatures = stored.facts["signatures"]
        # Copies, because each mapping keeps a file open and a report loads hundreds.
        statistics = {name: stored.array(name, np.float64).copy() for name in signatures}
        return Scored(statistics, signatures)


def score_output(
    outputs: Sequence[str],
    references: Sequence[Sequence[str]],
    *,
    language: str,
    tokenized: bool,
    lowercase: bool,
    tokenize: Tokenize | None = None,
    meteor_synonyms: bool = False,
    beer: Beer | None = None,
    links: Sequence[Links] | None = None,
    reference_links: Sequence[Links] | None = None,
    source_lengths: Sequence[int] | None = None,
) -> Scored:
    """`references` has those of each output; their number may vary.

    The Kendall score needs the last three arguments; `reference_links` are the first reference's.
    """
    _require_parallel(
        outputs,
        references=references,
        alignments=links,
        reference_alignments=reference_links,
        sources=source_lengths,
    )
    meteor = Meteor(language, meteor_synonyms)
    outputs, references = _normalized(outputs, references)
    metrics = _sacrebleu_metrics(references, language, tokenized, lowercase, tokenize)
    columns = list(zip_longest(*references))
    rows = {name: m._extract_corpus_statistics(outputs, columns) for name, m in metrics.items()}
    signatures = {name: str(metric.get_signature()) for name, metric in metrics.items()}

    # The other metrics see the words that BLEU sees.
    prepare, about = metrics["bleu"]._preprocess_segment, metrics["bleu"].get_signature().info
    words = [prepare(line).split() for line in outputs]
    wanted = [[prepare(line).split() for line in lines] for lines in references]
    count, case, tok = (f"{key}:{about[key]}" for key in ("nrefs", "case", "tok"))

    nist = NistReferences(wanted)
    rows["nist"] = [nist.statistics(number, output) for number, output in enumerate(words)]
    signatures["nist"] = f"{count}|{case}|{tok}|order:{ORDER}|variant:nltk"
    rows["meteor"] = [(meteor.score(*pair), 1) for pair in zip(words, wanted, strict=True)]
    signatures["meteor"] = f"{count}|case:lc|{tok}|{meteor.variant}|variant:nltk"
    if links is not None and reference_links is not None and source_lengths is not None:
        lengths = [len(output) for output in words], [len(lines[0]) for lines in wanted]
        sentences = zip(links, reference_links, source_lengths, *lengths, strict=True)
        rows["kendall"] = [(reordering_score(*sentence), 1) for sentence in sentences]
        signatures["kendall"] = f"nrefs:1|{tok}|distance:sqrt|brevity:sentence"
    pairs = zip(words, wanted, strict=True)
    rows["ribes"] = [(max(ribes(output, text) for text in own), 1) for output, own in pairs]
    signatures["ribes"] = f"{count}|{case}|{tok}|alpha:{PRECISION_POWER}|beta:{BREVITY_POWER}"
    if beer:
        rows["beer"] = [(beer.score(*pair), 1) for pair in zip(words, wanted, strict=True)]
        signatures["beer"] = f"{count}|{case}|{tok}|version:2.0|weights:{beer.digest}"
    rows["length_ratio"] = [row[:2] for row in rows["bleu"]]
    signatures["length_ratio"] = f"{count}|{tok}|reference:closest"
    return Scored({name: np.array(table, np.float64) for name, table in rows.items()}, signatures)


def bleu_and_chrf(
    outputs: Sequence[str],
    references: Sequence[Sequence[str]],
    *,
    language: str,
    tokenized: bool,
    lowercase: bool,
    tokenize: Tokenize | None = None,
) -> dict[str, float]:
    """Those two of `score_output`, for which the others would take too long."""
    outputs, references = _normalized(outputs, references)
    metrics = _sacrebleu_metrics(references, language, tokenized, lowercase, tokenize)
    columns = list(zip_longest(*references))
    return {name: metrics[name].corpus_score(outputs, columns).score for name in ("bleu", "chrf")}


def _normalized(
    outputs: Sequence[str], references: Sequence[Sequence[str]]
) -> tuple[list[str], list[list[str]]]:
    return list(map(normalize, outputs)), [list(map(normalize, lines)) for lines in references]


def _require_parallel(outputs: Sized, **others: Sized | None) -> None:
    for name, other in others.items():
        if other is not None and len(other) != len(outputs):  # sacrebleu would cut it silently
            cause = f"there are {len(outputs)} outputs for {len(other)} {name.replace('_', ' ')}"
            raise InputError(cause, "They must match line by line.")
    if not len(outputs):
        raise InputError("there are no sentences to score", "Check that the files are not empty.")


class _CompiledTER(TER):  # type: ignore[misc]
    """sacrebleu's tokenising and signature, around our search."""

    def _compute_segment_statistics(self, hypothesis: str, about: dict[str, Any]) -> list[float]:
        from reordermt._evaluation.ter import count_edits  # those who only load scores skip numba

        references = about["ref_words"]
        edits = min(count_edits(hypothesis.split(), words) for words in references)
        return [edits, sum(map(len, references)) / len(references)]


def _sacrebleu_metrics(
    references: Sequence[Sequence[str]],
    language: str,
    tokenized: bool,
    lowercase: bool,
    tokenize: Tokenize | None,
) -> dict[str, BLEU | TER | CHRF]:
    tokenize = tokenize or ("none" if tokenized else usual_tokenizer(language, references))
    bleu = BLEU(
        lowercase=lowercase, tokenize="none" if tokenize == "words" else tokenize, force=True
    )
    if tokenize == "words":
        bleu.tokenizer = OurWords(language)
        bleu.tokenizer_signature = bleu.tokenizer.signature()
    ter = _CompiledTER(normalized=tokenize == "zh", asian_support=tokenize == "zh")
    if tokenize not in (
        "13a",
        "none",
        "zh",
    ):  # TER's own way would leave lines of some scripts whole
        own = ter.tokenizer
        ter.tokenizer = lambda line: own(bleu.tokenizer(line))
        ter.tokenizer_signature = bleu.tokenizer_signature
    return {"bleu": bleu, "ter": ter, "chrf": CHRF(lowercase=lowercase)}
