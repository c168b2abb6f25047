"""Store the user's language model in the form that kernels query, spelt as our tokens are."""

import logging
from collections import Counter
from itertools import chain

from reordermt._corpus.reading import each_sentence, normalize
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._experiment.jobs import Job
from reordermt._lm.escapes import unescape
from reordermt._lm.files import read_model
from reordermt._lm.ngrams import MARKERS
from reordermt._lm.table import LanguageModel

_log = logging.getLogger(__name__)

_USUAL_LACK = 0.01  # the share of running words that a model of other text may well lack


def run(job: Job) -> str:
    ngrams = read_model(job.path("arpa"), job.budget)
    counts = Counter(chain.from_iterable(each_sentence(job.path("corpus") / "target.txt")))
    vocabulary = _respelt(ngrams.vocabulary, counts)
    LanguageModel.of(ngrams._replace(vocabulary=vocabulary)).save(job.output / "model")
    changed = sum(word in counts and word not in ngrams.vocabulary for word in vocabulary.words)
    lacking = Counter({word: count for word, count in counts.items() if word not in vocabulary})
    share = lacking.total() / max(counts.total(), 1)
    if changed or share > _USUAL_LACK:
        _log.warning("%s", _account(job.path("arpa").name, changed, lacking, share))
    return f"{sum(len(order.words) for order in ngrams.orders):,} n-grams"


def _plain(word: str) -> str:
    plain = normalize(unescape(word))
    return plain if plain and " " not in plain else word


def _respelt(model: Vocabulary, training: Counter[str]) -> Vocabulary:
    """Moses's escapes and Unicode forms become those of the training text. No two words merge."""
    spelling = {_plain(word): word for word in training}
    keeps_escapes = any(unescape(word) != word for word in training)
    words = Vocabulary(MARKERS)
    for word in model.words[len(MARKERS) :]:
        plain = _plain(word)
        wanted = spelling.get(plain, word if keeps_escapes else plain)
        words.add(word if word in training or wanted in model or wanted in words else wanted)
    return words


def _account(name: str, changed: int, lacking: Counter[str], share: float) -> str:
    text = f"{name} lacks {share:.1%} of the training text's words"
    if lacking:
        text += f", such as {' '.join(word for word, _ in lacking.most_common(5))}"
    if changed:
        text += f", after {changed:,} of its words were respelt (Moses's escapes, Unicode forms)"
    advice = " Check that its text was tokenised and cased as the corpus is."
    return f"{text}.{advice * (share > _USUAL_LACK)}"
