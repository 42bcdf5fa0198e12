"""Additive scramblers."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks as check
from .._design import Design
from .._streaming import Processor
from ..text import parse

MAX_DEGREE = 64
MAX_FRAME_BITS = 1 << 24


class Scrambler(Design):
    """XORs a stream with the sequence s[n] = XOR of s[n - d] over `delays`. It undoes itself.

    Args:
        delays: 1 to 64. The default is the x^15 + x^14 + 1 of DVB.
        first_bits: the start of the sequence, as many bits as the longest delay; by default ones.
        frame_bits: restart the sequence after this many bits, up to 2^24; by default, never.

    >>> ccsds = Scrambler([1, 3, 5, 8])
    >>> np.packbits(ccsds.sequence(32)).tobytes().hex()
    'ff480ec0'
    """

    delays: np.ndarray
    first_bits: np.ndarray
    frame_bits: int | None

    def __init__(
        self,
        delays: ArrayLike = (14, 15),
        first_bits: ArrayLike | None = None,
        frame_bits: int | None = None,
    ) -> None:
        lags = [check.integer("delays", lag, 1, MAX_DEGREE) for lag in np.ravel(delays).tolist()]
        if not lags or len(set(lags)) < len(lags):
            raise ValueError(f"delays must be one or more different integers, not {delays!r}")
        start = np.ones(max(lags)) if first_bits is None else parse.bits("first_bits", first_bits)
        if start.size != max(lags) or not start.any():
            raise ValueError(f"first_bits must be {max(lags)} bits, not all 0")
        if frame_bits is not None:
            frame_bits = check.integer("frame_bits", frame_bits, 1, MAX_FRAME_BITS)
        self._define(
            delays=check.frozen(sorted(lags)),
            first_bits=check.frozen(start, np.uint8),
            frame_bits=frame_bits,
        )

    def sequence(self, length: int) -> np.ndarray:
        length = check.integer("length", length, 0, 1 << 31)
        period = min(length, self.frame_bits or length)
        return np.resize(shift_register_sequence(self.delays, self.first_bits, period), length)

    def scramble(self, bits: ArrayLike) -> np.ndarray:
        return Scrambling(self, np.uint8)(bits)

    def descramble_soft(self, soft_bits: ArrayLike) -> np.ndarray:
        return Scrambling(self, np.float32)(soft_bits)


def shift_register_sequence(delays: np.ndarray, first_bits: np.ndarray, length: int) -> np.ndarray:
    """Squaring a binary polynomial doubles its delays, so ever longer runs are computed at once."""
    bits = np.zeros(max(length, len(first_bits)), np.uint8)
    known = len(first_bits)
    bits[:known] = first_bits
    while known < length:
        lags = delays << (known // len(first_bits)).bit_length() - 1
        run = min(int(lags.min()), length - known)
        for lag in lags.tolist():
            bits[known : known + run] ^= bits[known - lag : known - lag + run]
        known += run
    return bits[:length]


class Scrambling(Processor):
    """Flips bits, or the signs of LLRs."""

    def __init__(self, scrambler: Scrambler, dtype: DTypeLike) -> None:
        self._scrambler = scrambler
        self._frame = scrambler.sequence(scrambler.frame_bits or 0)
        super().__init__(dtype, dtype, 1)

    def _reset(self) -> None:
        self._upcoming, self._position = self._scrambler.first_bits, 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        flips = self._next(len(items))
        return items ^ flips if items.dtype == np.uint8 else items * (1 - 2 * flips.view(np.int8))

    def _next(self, count: int) -> np.ndarray:
        if len(self._frame):
            rest = self._frame[self._position :][:count]
            self._position = (self._position + count) % len(self._frame)
            whole = np.tile(self._frame, -(-(count - len(rest)) // len(self._frame)))
            return np.concatenate([rest, whole])[:count]
        length = count + len(self._upcoming)
        bits = shift_register_sequence(self._scrambler.delays, self._upcoming, length)
        self._upcoming = bits[count:]
        return bits[:count]
