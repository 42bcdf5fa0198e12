"""How symbols cross the medium. Each receiver knows the channel and the noise variance."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.random import Generator

from ...modulation import Constellation
from ...spreading import SpreadingCode
from ..theory import bit_error_rate, symbol_error_rate
from .link import EXACT, ROUGH, Predicted, Theory
from .medium import Medium
from .noise import gaussian, noisy

#: Unbiased symbols, end to end, and the variance of their errors: one, or one for each.
Estimates = tuple[np.ndarray, np.ndarray | float]


class Path(ABC):
    #: All the energy sent, over that of the symbols.
    overhead = 1.0
    #: The work for a symbol, relative to that of noise alone.
    cost = 1.0
    #: Whether each symbol meets its own noise and fading, and nothing else.
    is_memoryless = False
    #: Whether a fade lasts for a whole frame.
    fades_by_frame = False

    def __init__(self, points: Constellation, medium: Medium) -> None:
        self.points, self.medium = points, medium

    @abstractmethod
    def carry(self, rows: np.ndarray, n0: float, random: Generator) -> Estimates:
        """`rows` has the symbols of one frame in each row."""

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        """Of hard decisions; the overhead is not counted."""
        return slicer_theory(self.points, ebn0_db, self.medium.diversity, EXACT)


class Flat(Path):
    """No echoes. Fading is new for each symbol and branch, and branches meet by maximal ratio."""

    is_memoryless = True

    def carry(self, rows: np.ndarray, n0: float, random: Generator) -> Estimates:
        if not self.medium.fades:
            return noisy(rows, n0, random), n0
        symbols = rows.ravel()
        total, power = np.zeros_like(symbols), np.full(len(symbols), 1e-20, np.float32)
        for _ in range(self.medium.branches):
            gains = gaussian(len(symbols), 1 / self.medium.branches, random)
            total += gains.conj() * noisy(gains * symbols, n0, random)
            power += gains.real**2 + gains.imag**2
        return total * (1 / power), n0 / power


class Spread(Path):
    """A RAKE receiver, with a finger on each echo. Fading is new for each symbol and echo."""

    def __init__(self, points: Constellation, medium: Medium, code: SpreadingCode) -> None:
        super().__init__(points, medium)
        self._code, self._delays = SpreadingCode(code.chips), np.flatnonzero(medium.echoes)
        self.cost, self.is_memoryless = code.length, medium.is_flat

    def carry(self, rows: np.ndarray, n0: float, random: Generator) -> Estimates:
        symbols, delays, gains = rows.ravel(), self._delays, self.medium.echoes[self._delays]
        if self.medium.fades:
            fades = gaussian(len(delays) * len(symbols), 1, random).reshape(len(delays), -1)
            gains = gains[:, None] * fades
        chips = np.zeros(len(symbols) * self._code.length + delays[-1], np.complex64)
        for delay, gain in zip(delays, gains, strict=True):
            chips[delay : len(chips) - delays[-1] + delay] += self._code.spread(symbols * gain)
        if self.medium.fades:  # the last echoes begin more symbols
            gains = np.pad(gains, [(0, 0), (0, -(-delays[-1] // self._code.length))], "edge")
        found = self._code.rake(noisy(chips, n0, random), delays, gains)[: len(symbols)]
        return found, np.ravel(n0 / (abs(gains) ** 2).sum(axis=0))[: len(symbols)]

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        """It leaves out the interference between the fingers."""
        powers = abs(self.medium.echoes) ** 2 if self.medium.fades else None
        return slicer_theory(self.points, ebn0_db, powers, EXACT if self.is_memoryless else ROUGH)


def slicer_theory(
    points: Constellation, ebn0_db: np.ndarray, diversity: np.ndarray | int | None, kind: str
) -> Theory:
    return {
        "ber": Predicted(bit_error_rate(points, ebn0_db, diversity), kind),
        "ser": Predicted(symbol_error_rate(points, ebn0_db, diversity), kind),
    }
