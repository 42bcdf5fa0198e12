"""What every simulated link offers."""

from abc import ABC, abstractmethod
from operator import add
from typing import NamedTuple

import numpy as np

EXACT, UPPER, LOWER, ROUGH = "exact", "upper bound", "lower bound", "approximation"
#: The work in a batch, in plain bits. Its arrays should stay in the cache.
BATCH_BITS = 1 << 18
#: The wrong bits in one error event of a trellis decoder, generously.
TRELLIS_BURST = 32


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
    #: The bits of a symbol, where symbol errors are counted; else 0.
    symbol_bits = 0
    #: The bit errors taken to come together, where a measurement cannot tell.
    burst: int
    #: Frames in a batch, the unit of work that has its own seed.
    batch_frames: int

    @abstractmethod
    def run(self, frames: int, ebn0_db: float, seed: np.random.SeedSequence) -> Tally: ...

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        return {}


def compared(sent: np.ndarray, found: np.ndarray, symbol_bits: int) -> Tally:
    """The errors in rows of bits, one row a frame."""
    places = np.flatnonzero(sent != found)
    each = np.bincount(places // sent.shape[1])
    symbols = np.count_nonzero(np.diff(places // symbol_bits, prepend=-1)) if symbol_bits else 0
    bad_frames = int(np.count_nonzero(each))
    return Tally(len(sent), bad_frames, len(places), int(each @ each), int(symbols))
