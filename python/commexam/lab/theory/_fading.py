"""Flat fading beyond Rayleigh's with maximal-ratio combining, as tails for Craig's integral.

A tail is the mean of exp(-ratio g) over the power gain g behind the combiner. See Simon and
Alouini, Digital Communication over Fading Channels, chapters 5 and 9.
"""

from functools import lru_cache

import numpy as np
from scipy import special

from ._craig import Tail

COMBINERS = ("mrc", "selection", "egc")
_STEPS = 6000


def rice_density(powers: np.ndarray, k: float) -> np.ndarray:
    """Of a power gain whose mean is 1, and whose steady part is `k` times the rest."""
    steady, total = np.sqrt(k), np.sqrt((k + 1) * powers)
    return (k + 1) * np.exp(-((total - steady) ** 2)) * special.i0e(2 * steady * total)


@lru_cache(32)
def fading_tail(branches: int, combining: str = "mrc", k: float = 0.0) -> Tail:
    """Each branch has the mean power 1 / `branches`."""
    if combining == "mrc" or branches == 1:

        def maximal_ratio(ratio: np.ndarray) -> np.ndarray:
            share = ratio / branches / (k + 1)
            return np.exp(-branches * (np.log1p(share) + k * share / (1 + share)))

        return maximal_ratio
    # The others are integrated over the amplitude, on a grid.
    sizes = np.linspace(0, 6, _STEPS)
    chances = sizes * rice_density(sizes**2, k)
    chances /= chances.sum()
    if combining == "selection":
        below = np.cumsum(chances) - chances / 2
        powers, weights = sizes**2 / branches, branches * chances * below ** (branches - 1)
    else:
        weights = chances
        for _ in range(branches - 1):
            weights = np.convolve(weights, chances)[: 4 * _STEPS]
        powers = (np.arange(len(weights)) * sizes[1] / branches) ** 2
    ratios = np.geomspace(1e-4, 1e4 * branches, 500)
    logs = np.log([np.exp(-ratio * powers) @ weights / weights.sum() + 1e-300 for ratio in ratios])

    def tail(ratio: np.ndarray) -> np.ndarray:
        """Beyond the table it falls with the order of the diversity."""
        place = np.log(ratio + 1e-300)
        beyond = branches * np.maximum(place - np.log(ratios[-1]), 0)
        return np.exp(np.interp(place, np.log(ratios), logs) - beyond)

    return tail
