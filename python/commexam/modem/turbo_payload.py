"""A payload as the code bits of the LTE turbo code."""

from bisect import bisect_left
from functools import lru_cache

import numpy as np

from .. import framing
from ..coding.turbo import TurboCode

_ITERATIONS = 8


class TurboPayload:
    """The scrambled bits are cut into the fewest blocks of one LTE size, coded and interleaved."""

    def code_bits(self, length: int) -> int:
        return _code(length).encoded_length(framing.bits_with_crc(length))

    def encode(self, payload: bytes) -> np.ndarray:
        return framing.interleave(
            _code(len(payload)).encode(framing.append_crc_and_scramble(payload))
        )

    def decode(self, llrs: np.ndarray, length: int) -> bytes | None:
        ordered = framing.deinterleave(llrs[: self.code_bits(length)])
        bits = _code(length).decode(ordered, _ITERATIONS, early_stop=True)
        return framing.descramble_and_check(bits[: framing.bits_with_crc(length)])


@lru_cache(8)
def _code(length: int) -> TurboCode:
    bits, sizes = framing.bits_with_crc(length), TurboCode.LTE_SIZES
    blocks = -(-bits // sizes[-1])
    return TurboCode.lte(sizes[bisect_left(sizes, bits / blocks)])
