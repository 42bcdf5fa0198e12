"""Channel capacities, in bits per use: Cover and Thomas, chapters 7 and 9."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr, logsumexp

from ... import _checks as check
from ...modulation.constellation import Constellation, as_constellation

_NODES = 16  # of the Gauss-Hermite rule, in each dimension


def bsc_capacity(p: ArrayLike) -> Any:
    """Of the binary symmetric channel that flips a bit with the probability `p`.

    >>> round(float(bsc_capacity(0.11)), 3)
    0.5
    """
    flips = _within("p", p, 0, 1)
    return 1 - (entr(flips) + entr(1 - flips)) / np.log(2)


def bec_capacity(p: ArrayLike) -> Any:
    """Of the binary erasure channel that erases a bit with the probability `p`.

    >>> float(bec_capacity(0.25))
    0.75
    """
    return 1 - _within("p", p, 0, 1)


def awgn_capacity(esn0_db: ArrayLike, constellation: Constellation | str | None = None) -> Any:
    """Per complex symbol in white noise: of any input, or of a constellation's equally likely
    points.

    >>> float(awgn_capacity(0)), round(float(awgn_capacity(-2.823, "bpsk")), 3)
    (1.0, 0.5)
    """
    snr = 10 ** (_within("esn0_db", esn0_db, -100, 100) / 10)
    if constellation is None:
        return np.log2(1 + snr)
    shape = as_constellation(constellation)
    points = shape.points / shape.mean_energy**0.5
    nodes, weights = np.polynomial.hermite.hermgauss(_NODES)
    noise, shares = np.add.outer(nodes, 1j * nodes).ravel(), np.outer(weights, weights).ravel()

    def doubt(point: complex, gain: float) -> float:
        """The entropy that is left of the input, when `point` was sent."""
        scores = abs(noise) ** 2 - abs(gain * (point - points[:, None]) + noise) ** 2
        return float(logsumexp(scores, axis=0) @ shares / np.pi / np.log(2))

    left = [np.mean([doubt(point, gain) for point in points]) for gain in np.sqrt(snr).flat]
    return shape.bits_per_symbol - np.reshape(left, snr.shape)


def capacity_limit_db(
    bits_per_symbol: float, constellation: Constellation | str | None = None
) -> float:
    """The least Eb/N0 at which so many bits per complex symbol can cross white noise.

    >>> round(capacity_limit_db(1), 2), round(capacity_limit_db(0.5, "bpsk"), 2)
    (0.0, 0.19)
    """
    from scipy.optimize import brentq

    most = 30 if constellation is None else as_constellation(constellation).bits_per_symbol - 1e-6
    bits = check.number("bits_per_symbol", bits_per_symbol, 1e-6, most)
    esn0_db = brentq(lambda db: awgn_capacity(db, constellation) - bits, -80, 99, xtol=1e-6)
    return round(esn0_db - 10 * float(np.log10(bits)), 5) + 0.0


def _within(name: str, values: ArrayLike, low: float, high: float) -> np.ndarray:
    array = np.asarray(values, float)
    for extreme in (array.min(), array.max()) if array.size else ():
        check.number(name, float(extreme), low, high)
    return array
