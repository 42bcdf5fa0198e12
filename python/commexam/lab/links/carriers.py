"""How code bits cross the medium."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.random import Generator

from ...modulation import Constellation
from .link import TRELLIS_BURST, Theory
from .medium import filled
from .paths import Path


class Carrier(ABC):
    """`overhead`, `cost` (here for a bit) and `fades_by_frame` are as in `Path`."""

    #: Bits in a symbol.
    width: int
    #: The most bit errors that one noise peak is taken to cause.
    burst: int
    overhead = 1.0
    cost = 1.0
    fades_by_frame = False
    gives_soft_bits = True
    #: Whether each bit meets its own noise and fading.
    has_independent_bits = False
    #: The constellation and the diversity, where each symbol meets its own noise and fading.
    memoryless: tuple[Constellation, int | None] | None = None

    def carry(self, rows: np.ndarray, ebn0_db: float, random: Generator, soft: bool) -> np.ndarray:
        """Rows of bits to rows of bits or soft bits. `ebn0_db` leaves out the overhead."""
        esn0 = self.width * 10 ** (ebn0_db / 10)
        found = self._carry(filled(rows, self.width), esn0, random, soft)
        return np.ascontiguousarray(found.reshape(len(rows), -1)[:, : rows.shape[1]])

    @abstractmethod
    def _carry(self, rows: np.ndarray, esn0: float, random: Generator, soft: bool) -> np.ndarray:
        """Each row fills whole symbols."""

    @abstractmethod
    def theory(self, ebn0_db: np.ndarray) -> Theory:
        """Of hard decisions."""


class Mapped(Carrier):
    """A constellation."""

    def __init__(self, path: Path) -> None:
        self._path, points = path, path.points
        self.width, self.overhead = points.bits_per_symbol, path.overhead
        self.cost, self.fades_by_frame = max(1, path.cost / self.width), path.fades_by_frame
        self.burst = self.width if path.is_memoryless else TRELLIS_BURST
        if path.is_memoryless:
            self.memoryless = points, path.medium.diversity
            is_qpsk = points == Constellation.named("qpsk") and not path.medium.fades
            self.has_independent_bits = self.width == 1 or is_qpsk

    def _carry(self, rows: np.ndarray, esn0: float, random: Generator, soft: bool) -> np.ndarray:
        points = self._path.points
        sent = points.map(rows).reshape(len(rows), -1)
        symbols, variance = self._path.carry(sent, points.mean_energy / esn0, random)
        if soft:
            return points.soft_demap(symbols, np.clip(variance, 1e-19, 1e19))
        return points.demap(symbols)

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        return self._path.theory(ebn0_db)
