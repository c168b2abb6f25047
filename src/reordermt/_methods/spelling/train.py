"""Learning one side's spelling."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from reordermt._corpus.letters import folded, with_one_apostrophe
from reordermt._corpus.references import read_references
from reordermt._corpus.training_set import TrainingSet
from reordermt._methods.spelling.letters import learn_rules
from reordermt._methods.spelling.speller import Speller, may_change
from reordermt._stages._aligned import aligned_text
from reordermt._tables.training.text import Text
from reordermt.plugin import Job

_LEAST_OVERLAP = 0.5  # of two variants' translations


def spelling(job: Job) -> str:
    side = job.settings["side"]
    processor, text = TrainingSet(job.path("corpus")).processor(side), aligned_text(job)
    lines = (line for own in read_references(job.paths("dev"), job.encoding) for line in own)
    sample = Counter(filter(may_change, (w for line in lines for w in processor.to_tokens(line))))
    counts = text.word_counts(side)
    training = {word: count for word, count in counts.items() if may_change(word)}
    by_letters = Speller(learn_rules(training, sample) if training else [], {})
    speller = by_letters._replace(variants=find_variants(*_respelt(text, side, by_letters)))
    speller.save(job.output / "model")
    changed = sum(count for word, count in counts.items() if speller.respelt(word) != word)
    share = 100 * changed / sum(counts.values())
    figures = {"rules for letters": len(speller.rules), "variants of words": len(speller.variants)}
    job.write_statistics(figures | {"% of words respelt": share})
    return f"{share:.1f}% of words respelt"


def _respelt(
    text: Text, side: str, speller: Speller
) -> tuple[Counter[str], dict[str, Counter[str]]]:
    """The count of each word, and of the words that it is linked to."""
    counts, linked = Counter[str](), defaultdict[str, Counter[str]](Counter)
    spelt = {}
    for word, count in text.word_counts(side).items():
        spelt[word] = speller.respelt(word)
        counts[spelt[word]] += count
    for (source, target), count in text.link_counts().items():
        own, other = (source, target) if side == "source" else (target, source)
        linked[spelt[own]][folded(other)] += count
    return counts, linked


def find_variants(counts: Mapping[str, int], linked: Mapping[str, Counter[str]]) -> dict[str, str]:
    """A word gives way to a commoner one that differs only in accents, and is translated alike.

    One without links does so only if most of those with links do: else accents tell words apart.
    """
    alike = defaultdict[str, list[str]](list)
    variants = {}
    for word in sorted(filter(may_change, counts), key=lambda word: (-counts[word], word)):
        usual = alike[folded(word)]
        if same := _first_synonym(word, usual, linked):
            variants[word] = same
        else:
            usual.append(word)
    shown = {
        word: same
        for word, same in variants.items()
        if linked.get(word) or with_one_apostrophe(word) == with_one_apostrophe(same)
    }
    return variants if len(shown) > sum(len(own) - 1 for own in alike.values()) else shown


def _first_synonym(word: str, others: Sequence[str], linked: Mapping[str, Counter[str]]) -> str:
    own = linked.get(word, Counter())
    for other in others:
        theirs = linked.get(other, Counter())
        # A rare word's few links need only be among the other's. A common one's must be as likely.
        size, share = own.total(), own.total() / max(theirs.total(), 1)
        if sum(min(n, max(theirs[w] * share, w in theirs)) for w, n in own.items()) >= (
            _LEAST_OVERLAP * size
        ):
            return other
    return ""
