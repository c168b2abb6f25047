"""Corpus scores from sacrebleu, each with its signature."""

from collections.abc import Sequence
from itertools import zip_longest

from sacrebleu.metrics import BLEU, CHRF, TER

from reordermt._corpus.tokenizing import is_chinese


def score(
    outputs: Sequence[str],
    references: Sequence[Sequence[str]],
    *,
    language: str,
    tokenized: bool,
    lowercase: bool,
) -> dict[str, float | str]:
    """`references` has those of each output; their number may vary."""
    if len(outputs) != len(references):  # sacrebleu would cut the longer one silently
        raise ValueError(f"{len(outputs)} outputs for {len(references)} references")
    chinese = is_chinese(language) and not tokenized
    tokenize = "none" if tokenized else "zh" if chinese else "13a"
    metrics = {
        "bleu": BLEU(lowercase=lowercase, tokenize=tokenize, force=True),
        "ter": TER(normalized=chinese, asian_support=chinese),
        "chrf": CHRF(lowercase=lowercase),
    }
    columns = list(zip_longest(*references))
    results = {name: metric.corpus_score(outputs, columns) for name, metric in metrics.items()}
    return {
        **{name: result.score for name, result in results.items()},
        "length_ratio": results["bleu"].ratio,
        **{f"{name}_signature": str(metric.get_signature()) for name, metric in metrics.items()},
    }
