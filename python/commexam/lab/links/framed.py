"""Links from message bits to message bits, with perfect synchronisation."""

from abc import abstractmethod

import numpy as np
from numpy.random import Generator

from ... import _checks as check
from .._decibels import decibels
from ..theory import block_error_rate
from .carriers import Carrier
from .link import (
    BATCH_BITS,
    EXACT,
    Link,
    Predicted,
    Tally,
    Theory,
    compared,
)

MAX_FRAME_BITS = 1 << 20
_MAX_FADES = 128  # in a batch, since each takes a turn of a Python loop


class Framed(Link):
    #: Frames at the end of a batch that are not counted: a stream's last bits are the least sure.
    _spare_frames = 0

    def __init__(self, frame_bits: int, burst: int, cost: float, fades_by_frame: bool) -> None:
        self.frame_bits, self.burst = frame_bits, min(burst, frame_bits)
        self.batch_frames = max(1, int(BATCH_BITS / cost / frame_bits))
        if fades_by_frame:
            self.burst = max(self.burst, frame_bits // 10)
            self.batch_frames = min(self.batch_frames, _MAX_FADES)

    def run(self, frames: int, ebn0_db: float, seed: np.random.SeedSequence) -> Tally:
        random = np.random.Generator(np.random.SFC64(seed))
        count = (frames + self._spare_frames) * self.frame_bits
        octets = random.bit_generator.random_raw(-(-count // 64)).view(np.uint8)
        sent = np.unpackbits(octets, count=count).reshape(-1, self.frame_bits)
        found = self._deliver(sent, ebn0_db, random).reshape(sent.shape)
        return compared(sent[:frames], found[:frames], self.symbol_bits)

    @abstractmethod
    def _deliver(self, rows: np.ndarray, ebn0_db: float, random: Generator) -> np.ndarray: ...


class Uncoded(Framed):
    def __init__(self, carrier: Carrier, frame_bits: int) -> None:
        super().__init__(
            whole(frame_bits, carrier.width), carrier.burst, carrier.cost, carrier.fades_by_frame
        )
        self._carrier, self.symbol_bits = carrier, carrier.width

    def _deliver(self, rows: np.ndarray, ebn0_db: float, random: Generator) -> np.ndarray:
        return self._carrier.carry(rows, ebn0_db - decibels(self._carrier.overhead), random, False)

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        theory = self._carrier.theory(ebn0_db - decibels(self._carrier.overhead))
        if self._carrier.memoryless:
            symbols = self.frame_bits // self.symbol_bits
            theory["fer"] = Predicted(block_error_rate(symbols, 0, theory["ser"].values), EXACT)
        return theory


def whole(frame_bits: int, step: int) -> int:
    return -(-check.integer("frame_bits", frame_bits, 1, MAX_FRAME_BITS) // step) * step
