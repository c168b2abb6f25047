"""What learning by gradients needs, with the same result on every machine.

Each step builds on the last, so the last bit in which two maths libraries differ would spread.
"""

import math

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.jit import inline

LARGEST_EXPONENT = 16.0


@inline
def exp(x: float) -> float:
    """To seven digits. Beyond LARGEST_EXPONENT on either side, it stays as it is there."""
    y = min(max(x, -LARGEST_EXPONENT), LARGEST_EXPONENT) * (1 / 64)
    y = 1 + y * (
        1
        + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y * (1 / 720 + y * (1 / 5040))))))
    )
    for _ in range(6):
        y *= y
    return y


@inline
def log(x: float) -> float:
    """To seven digits, from 1 to 1,000."""
    root = math.sqrt(math.sqrt(math.sqrt(math.sqrt(x))))
    z = (root - 1) / (root + 1)
    square = z * z
    return 32 * z * (1 + square * (1 / 3 + square * (1 / 5 + square * (1 / 7 + square * (1 / 9)))))


@inline
def climb(weights: Array, squares: Array, gradient: Array, rate: float, memory: float) -> None:
    """A step of AdaGrad (Duchi et al. 2011), whose sums of `squares` fade if `memory` is under 1.

    It leaves the gradient at 0.
    """
    step, kept = np.float32(rate), np.float32(memory)
    for k in range(len(gradient)):
        squares[k] = total = kept * squares[k] + gradient[k] * gradient[k] + np.float32(1e-10)
        weights[k] += step * gradient[k] / np.sqrt(total)
        gradient[k] = 0
