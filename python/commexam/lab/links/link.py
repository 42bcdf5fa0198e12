"""What every link offers to a sweep."""

from abc import ABC, abstractmethod
from operator import add
from typing import NamedTuple

import numpy as np

EXACT, UPPER, LOWER, APPROXIMATE = "exact", "upper bound", "lower bound", "approximation"
#: The work in a batch, counted in uncoded bits. Its arrays should stay in the cache.
BATCH_BITS = 1 << 18


class Predicted(NamedTuple):
    values: np.ndarray
    kind: str


#: By the name of the rate: "ber", "ser" or "fer".
Theory = dict[str, Predicted]


class Tally(NamedTuple):
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    #: The sum over the frames of their bit errors squared, which gives the variance.
    squares: int = 0
    symbol_errors: int = 0

    def plus(self, other: "Tally") -> "Tally":
        return Tally(*map(add, self, other))


class Link(ABC):
    frame_bits: int
    #: The bits per symbol where symbol errors are counted, and otherwise 0.
    symbol_bits = 0
    #: How many bit errors are assumed to come together while too few have been seen to tell.
    burst: int
    #: The frames in a batch, which is the unit of work that has its own seed.
    batch_frames: int

    @abstractmethod
    def run(self, frames: int, ebn0_db: float, seed: np.random.SeedSequence) -> Tally:
        """Count the errors of this many frames across the simulated channel."""

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        return {}


def compared(sent: np.ndarray, found: np.ndarray, symbol_bits: int) -> Tally:
    """The errors in rows of bits, with one row per frame."""
    places = np.flatnonzero(sent != found)
    each = np.bincount(places // sent.shape[1])
    symbols = np.count_nonzero(np.diff(places // symbol_bits, prepend=-1)) if symbol_bits else 0
    bad_frames = int(np.count_nonzero(each))
    return Tally(len(sent), bad_frames, len(places), int(each @ each), int(symbols))
