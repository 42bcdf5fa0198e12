"""Craig's form of Gaussian tails: an integral over angles, in which fading is one substitution.

Noise of variance N0 exceeds a radius r with probability exp(-r^2 / N0). Under Rayleigh fading the
mean of that is a product of 1 / (1 + power r^2 / N0) over the branches.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ... import _checks as check

MAX_BRANCHES = 256
_NODES = 64

Tail = Callable[[np.ndarray], np.ndarray]


def q(x: ArrayLike) -> np.ndarray:
    """The probability that a standard normal variable exceeds x.

    >>> round(float(q(1)), 4)
    0.1587
    """
    return special.ndtr(-np.asarray(x, float))


def radial_tail(diversity: ArrayLike | None) -> Tail:
    """From r^2 / N0 to the probability that the noise, over the gain, exceeds r."""
    if diversity is None:
        return lambda ratio: np.exp(-ratio)
    if callable(diversity):
        return diversity
    if np.ndim(diversity) == 0:
        diversity = np.ones(check.integer("diversity", diversity, 1, MAX_BRANCHES))
    powers = check.vector("diversity", diversity, float, 1, MAX_BRANCHES)
    if powers.min() < 0 or not powers.any():
        raise ValueError("diversity must be powers: none negative, and not all 0")
    groups = list(zip(*np.unique(powers / powers.sum(), return_counts=True), strict=True))
    return lambda ratio: np.exp(-sum(count * np.log1p(power * ratio) for power, count in groups))


def at_each(ebn0_db: ArrayLike, rate: Callable[[float], float]) -> np.ndarray:
    """`rate`, a function of Eb/N0 as a ratio, in the shape of `ebn0_db`."""
    decibels = np.asarray(ebn0_db, float)
    if np.isnan(decibels).any():
        raise ValueError("ebn0_db must be numbers, not NaN")
    return np.vectorize(rate, [float])(10 ** (decibels.clip(-300, 300) / 10))[()]


@cache
def quadrature() -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Legendre nodes and weights from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    return (nodes + 1) / 2, weights / 2
