"""The bits of an MSK or GMSK burst. docs/reference/cpm.md describes them."""

from functools import lru_cache

import numpy as np

from ... import framing
from ...modulation.cpm import Cpm
from ...sync.clock import guard_for_clock
from ...sync.repetition import COVER

#: The number in the header never changes once it is released.
NAMES = {64: "msk-1/2", 65: "gmsk-1/2"}
CODE = framing.PayloadCode(framing.terminated_code())

# A segment has no DC, and is unlike itself at any other delay or carrier offset.
SEGMENT = np.unpackbits(np.frombuffer(bytes.fromhex("8a48be37"), np.uint8))
PREAMBLE = (SEGMENT ^ (COVER[:, None] < 0)).ravel()
LEAD = len(PREAMBLE) + 2 * framing.HEADER_BITS


def waveform(number: int, sps: int) -> Cpm:
    return Cpm.msk(sps, precoded=True) if number == 64 else Cpm.gmsk(sps, 0.3, 4, precoded=True)


def pseudo_symbols(bits: np.ndarray) -> np.ndarray:
    """The amplitudes of the signal's train of pulses: BPSK, turned by -90 degrees per bit."""
    return (2.0 * bits - 1) * (-1j) ** (np.arange(len(bits)) % 4)


@lru_cache(8)
def lead_bits(number: int, length: int) -> np.ndarray:
    return np.concatenate([PREAMBLE, framing.header_bits(number, length, LEAD - len(PREAMBLE))])


def guard_bits(bits: int) -> int:
    """Filling, so that a receiver with a slower clock has all that it waits for."""
    return 32 + guard_for_clock(bits)


def burst_bits(number: int, payload: bytes) -> np.ndarray:
    bits = np.concatenate([lead_bits(number, len(payload)), CODE.encode(payload)])
    return np.concatenate([bits, framing.whitening_bits(guard_bits(len(bits)))])
