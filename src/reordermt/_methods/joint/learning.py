"""Training the network by noise-contrastive estimation (Vaswani et al. 2013).

It learns to tell each target word from words drawn by frequency. With the normaliser held at 1,
that makes its scores probabilities as they stand, and no step sums over the vocabulary.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.descent import climb, exp
from reordermt._core.hashing import mix
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.matrices import TILE_ROWS, multiply
from reordermt._methods.joint.examples import Examples, Side
from reordermt._methods.joint.network import HIDDEN_UNIT, HISTORY, OUTPUT_UNIT, UNSEEN, Layers

BATCH, NOISE, EMBEDDING = 256, 96, 64
_WEIGHTS, _SQUARES, _GRADIENT = _PLANES = range(3)
_MEMORY = 0.999
_LARGEST_PART = 2**15 // 24  # so that the parts of a hidden unit have room for their sum
_ONE_IN = 1 << 10  # chances are counted in these parts
_EMBEDDING_RATE, _LAYER_RATE, _OUTPUT_RATE = 0.1, 0.01, 0.1
_FORGETTING = 0.1  # the chance that a word shows only its class
_CUTTING = 0.15  # the chance that a history is cut short, as at the edge of a block
_NARROWING = 0.07  # that the window is too, as for a rule out of context
_NARROW = 3  # it then shows fewer words than this on either side


class Parameters(NamedTuple):
    """Each row has its weights, the sums of their squared gradients, and the batch's gradient."""

    embeddings: Array  # of the source's rows, and then the target's
    class_rows: Array  # whose embedding each row adds to its own
    first_target: int
    layer: Array
    output: Array


class _Batch(NamedTuple):
    rows: Array  # of the words of each context
    inputs: Array
    hidden: Array
    noise_rows: Array
    noise: Array  # their output vectors
    noise_across: Array
    errors: Array  # by example and noise word
    hidden_errors: Array
    layer_across: Array
    is_due: Array  # for each row of a table, whether it has a gradient


def _random_rows(chance: np.random.Generator, rows: int, width: int, size: float) -> Array:
    table = np.zeros((rows, len(_PLANES), width), np.float32)
    table[:, _WEIGHTS] = chance.uniform(-size, size, (rows, width))
    return table


def learn(
    examples: Examples, sides: tuple[Side, Side], window: int, hidden: int, epochs: int, seed: int
) -> Layers:
    chance, (source, target) = np.random.default_rng(seed), (side.class_rows for side in sides)
    inputs = (window + HISTORY) * EMBEDDING
    own = Parameters(
        _random_rows(chance, len(source) + len(target), EMBEDDING, 0.2),
        np.r_[source, len(source) + target],
        len(source),
        _random_rows(chance, inputs, hidden, (6 / inputs) ** 0.5),
        _random_rows(chance, len(target), hidden, 0.02),
    )
    own.embeddings[:, _SQUARES], own.layer[:, _SQUARES], own.output[:, _SQUARES] = 0.01, 1, 0.1
    batch = _batch_for(window + HISTORY, hidden, len(own.embeddings))
    size = -(-len(examples.places) // BATCH) * BATCH
    for epoch in range(epochs):
        shuffled = examples._replace(places=np.resize(chance.permutation(examples.places), size))
        left = 1 - epoch / epochs, 1 - (epoch + 1) / epochs
        _run_epoch(own, shuffled, batch, *left, int(chance.integers(1 << 62)))
    return _precomputed(own, window)


def _batch_for(context: int, hidden: int, rows: int) -> _Batch:
    def numbers(*shape: int) -> Array:
        return np.zeros(shape, np.float32)

    inputs = context * EMBEDDING
    return _Batch(
        rows=np.zeros((BATCH, context), np.int64),
        inputs=numbers(BATCH, inputs),
        hidden=numbers(BATCH, hidden),
        noise_rows=np.zeros(NOISE, np.int64),
        noise=numbers(NOISE, hidden),
        noise_across=numbers(hidden, NOISE),
        errors=numbers(BATCH, NOISE),
        hidden_errors=numbers(BATCH, hidden),
        layer_across=numbers(hidden, inputs),
        is_due=np.zeros(rows, bool),
    )


@kernel
def _run_epoch(
    own: Parameters,
    examples: Examples,
    batch: _Batch,
    first_pace: float,
    last_pace: float,
    luck: int,
) -> None:
    for first in range(0, len(examples.places), BATCH):
        pace = first_pace + (last_pace - first_pace) * first / len(examples.places)
        places = examples.places[first : first + BATCH]
        luck = _choose_rows(own, examples, places, batch, luck)
        _forward(own, batch)
        _contrast(own, examples, places, batch, pace * _OUTPUT_RATE)
        _backward(own, batch, pace * _LAYER_RATE, pace * _EMBEDDING_RATE)


@inline
def _choose_rows(
    own: Parameters, examples: Examples, places: Array, batch: _Batch, luck: int
) -> int:
    window = batch.rows.shape[1] - HISTORY
    for example, place in enumerate(places):
        rows, luck = batch.rows[example], mix(luck, example)
        seen = luck // _ONE_IN % HISTORY if luck % _ONE_IN < _CUTTING * _ONE_IN else HISTORY
        for k in range(window):
            rows[k] = examples.source[examples.centres[place] - window // 2 + k]
        if luck % _ONE_IN < _NARROWING * _ONE_IN:
            _narrow(rows[:window], mix(luck, window))
        for k in range(HISTORY):
            row = as_int(examples.target[place - 1 - k]) if k < seen else UNSEEN
            rows[window + k] = own.first_target + row
        for k in range(len(rows)):
            luck = mix(luck, k + 1)
            if luck % _ONE_IN < _FORGETTING * _ONE_IN:
                rows[k] = own.class_rows[rows[k]]
    for k in range(NOISE):
        luck = mix(luck, k + 1)
        batch.noise_rows[k] = examples.target[examples.places[luck % len(examples.places)]]
    return luck


@inline
def _narrow(window: Array, luck: int) -> None:
    left, right = luck % _NARROW, luck // _NARROW % _NARROW
    for k in range(len(window)):
        if not -left <= k - len(window) // 2 <= right:
            window[k] = UNSEEN


@inline
def _forward(own: Parameters, batch: _Batch) -> None:
    for example in range(BATCH):
        for place, row in enumerate(batch.rows[example]):
            word, kind = (
                own.embeddings[row, _WEIGHTS],
                own.embeddings[own.class_rows[row], _WEIGHTS],
            )
            part = batch.inputs[example, place * EMBEDDING :]
            for k in range(len(word)):
                part[k] = word[k] + kind[k]
    multiply(batch.inputs, own.layer[:, _WEIGHTS], batch.hidden)
    for example in range(BATCH):
        for k in range(batch.hidden.shape[1]):
            batch.hidden[example, k] = max(batch.hidden[example, k], np.float32(0))


@inline
def _is_real(gain: np.float32) -> float:
    """The chance that a word with this gain is the true one, and no noise."""
    return 1 / (1 + NOISE * exp(-float(gain)))


@inline
def _transpose(matrix: Array, across: Array) -> None:
    for first in range(0, matrix.shape[0], 16):
        for column in range(matrix.shape[1]):
            for row in range(first, first + 16):
                across[column, row] = matrix[row, column]


@inline
def _contrast(
    own: Parameters, examples: Examples, places: Array, batch: _Batch, rate: float
) -> None:
    """Set the errors of the hidden layer, and train the output vectors."""
    hidden, errors, output = batch.hidden, batch.hidden_errors, own.output
    for number, row in enumerate(batch.noise_rows):
        for k in range(hidden.shape[1]):
            batch.noise[number, k] = output[row, _WEIGHTS, k]
    _transpose(batch.noise, batch.noise_across)
    multiply(hidden, batch.noise_across, batch.errors)
    for example in range(BATCH):
        for number in range(NOISE):
            batch.errors[example, number] = -_is_real(batch.errors[example, number])
    multiply(batch.errors, batch.noise, errors)
    for example, place in enumerate(places):
        row, unit = examples.target[place], hidden[example]
        error = np.float32(1 - _is_real(_dot(unit, output[row, _WEIGHTS])))
        for k in range(len(unit)):
            total = errors[example, k] + error * output[row, _WEIGHTS, k]
            errors[example, k] = total if unit[k] > 0 else np.float32(0)
        _gather(output, row, unit, error, batch.is_due)
    multiply(batch.errors.T, hidden, batch.noise)
    for number, row in enumerate(batch.noise_rows):
        _gather(output, row, batch.noise[number], np.float32(1), batch.is_due)
    for place in places:
        _step(output, examples.target[place], rate, batch.is_due)
    for row in batch.noise_rows:
        _step(output, row, rate, batch.is_due)


@inline
def _dot(left: Array, right: Array) -> np.float32:
    """In four sums, which the processor can take side by side."""
    a = b = c = d = np.float32(0)
    for k in range(0, len(left), 4):
        a, b = a + left[k] * right[k], b + left[k + 1] * right[k + 1]
        c, d = c + left[k + 2] * right[k + 2], d + left[k + 3] * right[k + 3]
    return (a + b) + (c + d)


@inline
def _gather(table: Array, row: int, errors: Array, factor: np.float32, is_due: Array) -> None:
    """A frequent word takes one step for a whole batch. One for each example would overshoot."""
    gradient, is_due[row] = table[row, _GRADIENT], True
    for k in range(len(gradient)):
        gradient[k] += factor * errors[k]


@inline
def _step(table: Array, row: int, rate: float, is_due: Array) -> None:
    if is_due[row]:
        is_due[row] = False
        climb(table[row, _WEIGHTS], table[row, _SQUARES], table[row, _GRADIENT], rate, _MEMORY)


@inline
def _backward(own: Parameters, batch: _Batch, layer_rate: float, rate: float) -> None:
    layer, table = own.layer, own.embeddings
    multiply(batch.inputs.T, batch.hidden_errors, layer[:, _GRADIENT])
    _transpose(layer[:, _WEIGHTS], batch.layer_across)
    multiply(batch.hidden_errors, batch.layer_across, batch.inputs)  # which now holds their errors
    for row in range(len(layer)):
        climb(
            layer[row, _WEIGHTS], layer[row, _SQUARES], layer[row, _GRADIENT], layer_rate, _MEMORY
        )
    for example in range(BATCH):
        for place, word in enumerate(batch.rows[example]):
            errors = batch.inputs[example, place * EMBEDDING :]
            for row in (word, as_int(own.class_rows[word])):
                _gather(table, row, errors, np.float32(1), batch.is_due)
    for example in range(BATCH):
        for word in batch.rows[example]:
            for row in (word, as_int(own.class_rows[word])):
                _step(table, row, rate, batch.is_due)


@kernel
def _multiply(left: Array, right: Array, product: Array) -> None:
    multiply(left, right, product)


def _precomputed(own: Parameters, window: int) -> Layers:
    embeddings = own.embeddings[:, _WEIGHTS] + own.embeddings[own.class_rows, _WEIGHTS]
    parts = np.split(np.ascontiguousarray(own.layer[:, _WEIGHTS]), window + HISTORY)

    def through(vectors: Array, part: Array) -> Array:
        padded = np.pad(vectors, [(0, -len(vectors) % TILE_ROWS), (0, 0)])
        product = np.empty((len(padded), part.shape[1]), np.float32)
        _multiply(padded, part, product)
        return _rounded(product[: len(vectors)] / HIDDEN_UNIT, _LARGEST_PART)

    source, target = np.split(embeddings, [own.first_target])
    return Layers(
        np.stack([through(source, part) for part in parts[:window]]),
        np.stack([through(target, part) for part in parts[window:]]),
        _rounded(own.output[:, _WEIGHTS] / OUTPUT_UNIT, 2**15 - 1),
    )


def _rounded(numbers: Array, largest: int) -> Array:
    return np.rint(numbers).clip(-largest, largest).astype(np.int16)
