"""What every simulated link offers."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..._jit import kernel

EXACT, UPPER, LOWER, ROUGH = "exact", "upper bound", "lower bound", "approximation"
#: The work in a batch, in plain bits. Its arrays should stay in the cache.
BATCH_BITS = 1 << 16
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
        return Tally(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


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
    return Tally(len(sent), *_count(sent, found, symbol_bits))


@kernel
def _count(sent: np.ndarray, found: np.ndarray, width: int) -> tuple[int, int, int, int]:
    frames = bits = squares = symbols = 0
    wrong = np.empty(sent.shape[1], np.uint8)
    for frame in range(len(sent)):
        errors = 0
        for i in range(len(wrong)):
            wrong[i] = sent[frame, i] ^ found[frame, i]
            errors += wrong[i]
        frames, bits, squares = frames + (errors > 0), bits + errors, squares + errors * errors
        for first in range(0, len(wrong) if errors and width else 0, max(width, 1)):
            spoilt = 0
            for i in range(first, first + width):
                spoilt |= wrong[np.uint64(i)]
            symbols += spoilt
    return frames, bits, squares, symbols
