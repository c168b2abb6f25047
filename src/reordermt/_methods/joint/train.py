"""Train the joint model, and measure it on a few pairs that it has not seen."""

import math

import numpy as np

from reordermt._alignment.links import read_links
from reordermt._core.arrays import Array
from reordermt._core.jit import as_int, kernel
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._methods.joint.examples import Examples, Side
from reordermt._methods.joint.learning import learn
from reordermt._methods.joint.network import Layers, Network, gain
from reordermt.plugin import Job

_MOST_WORDS = {"source": 16_000, "target": 32_000}  # as in the paper
_HELD_BACK, _HELD_BACK_SHARE = 2000, 0.01  # words, at most


def joint(job: Job) -> str:
    source, target = (_side(job, name, most) for name, most in _MOST_WORDS.items())
    links, reach = read_links(job.path("links")), job.settings["window"] // 2
    examples = Examples.of(source.text, target.text, links, reach)
    held_back = max(1, min(_HELD_BACK, int(_HELD_BACK_SHARE * len(examples.places))))
    training, others = np.split(examples.places, [-held_back])
    layers = learn(examples._replace(places=training), (source, target), **job.settings)
    end_logprob = round(math.log(target.text.size / len(examples.places)), 6)
    Network(source.words, target.words, layers, end_logprob).save(job.output / "model")
    row = fit(layers, examples, others)
    job.write_statistics({"words trained on": len(training), **row})
    return f"perplexity {row['perplexity']:.1f}"


def _side(job: Job, name: str, most_words: int) -> Side:
    vocabulary = Vocabulary()
    text = vocabulary.encode(each_sentence(job.path(name)))
    classes = Vocabulary().encode(each_sentence(job.path(f"{name}_classes")))
    return Side.of(vocabulary, text, classes.values, most_words)


def fit(layers: Layers, examples: Examples, places: Array) -> dict[str, float]:
    """The true perplexity of some examples' rows, and how far the scores are from summing to 1."""
    shares = np.bincount(examples.target[examples.places], minlength=len(layers.output))
    shares, window = shares / shares.sum(), np.arange(len(layers.window))
    gains, losses, sums = np.empty(len(shares)), [], []
    for place in places.tolist():
        rows = examples.source[examples.centres[place] + window - len(window) // 2]
        context = layers.window[window, rows].sum(axis=0, dtype=np.int16)
        _all_gains(layers, context, examples.target, place, gains)
        scores = shares * np.exp(gains)
        sums.append(scores.sum())
        losses.append(math.log(sums[-1] / scores[examples.target[place]]))
    return {
        "perplexity": round(math.exp(np.mean(losses)), 1),
        "mean |log Z|": round(float(np.abs(np.log(sums)).mean()), 2),
    }


@kernel
def _all_gains(layers: Layers, context: Array, text: Array, place: int, gains: Array) -> None:
    history = as_int(text[place - 1]), as_int(text[place - 2]), as_int(text[place - 3])
    for row in range(len(gains)):
        gains[row] = gain(layers, context, history, row)
