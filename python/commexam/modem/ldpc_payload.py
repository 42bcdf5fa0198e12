"""A payload as the code bits of a 5G LDPC code."""

from fractions import Fraction
from functools import lru_cache
from math import ceil

import numpy as np

from .. import framing
from ..coding.ldpc import LdpcCode
from ..coding.ldpc.nr import MAX_MESSAGE_BITS

_ITERATIONS = 40

_code = lru_cache(16)(LdpcCode.nr)


class LdpcPayload:
    """With its CRC and scrambled, cut into the fewest equal blocks, coded, and interleaved."""

    def __init__(self, rate: Fraction) -> None:
        self._rate = rate

    def code_bits(self, length: int) -> int:
        blocks, _, n = self._sizes(length)
        return blocks * n

    def encode(self, payload: bytes) -> np.ndarray:
        code = _code(*self._sizes(len(payload))[1:])
        return framing.interleave(code.encode(framing.append_crc_and_scramble(payload)))

    def decode(self, llrs: np.ndarray, length: int) -> bytes | None:
        blocks, k, n = self._sizes(length)
        bits = _code(k, n).decode(framing.deinterleave(llrs[: blocks * n]), _ITERATIONS)
        return framing.descramble_and_check(bits[: framing.bits_with_crc(length)])

    def _sizes(self, length: int) -> tuple[int, int, int]:
        """The number of blocks, and the k and n of each."""
        bits = framing.bits_with_crc(length)
        blocks = -(-bits // MAX_MESSAGE_BITS)
        k = -(-bits // blocks)
        return blocks, k, ceil(k / self._rate)
