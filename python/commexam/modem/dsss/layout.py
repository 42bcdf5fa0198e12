"""The symbols of a spread-spectrum burst. docs/reference/spreading.md describes them."""

import numpy as np

from ... import framing
from ...modulation import Constellation
from ...spreading import SpreadingCode
from ...spreading.spreader import with_pilots
from ...sync.clock import guard_for_clock

NAME, NUMBER = "dsss-1/2", 96
CODE = SpreadingCode.m_sequence(5, normalize=False)
SAMPLES_PER_CHIP = 2
#: The samples of a symbol.
PERIOD = CODE.length * SAMPLES_PER_CHIP

#: From each preamble symbol to the next, the sign changes as this word nested in itself.
WORD = SpreadingCode.barker(11, normalize=False).chips.astype(np.float32)
PREAMBLE = np.cumprod([1, *np.kron(WORD, WORD)]).astype(np.float32)
HEADER_SYMBOLS = 160
PILOT_SPACING = 8
PAYLOAD_CODE = framing.PayloadCode(framing.terminated_code())
_QPSK = Constellation.named("qpsk")


def header_symbols(length: int) -> np.ndarray:
    return _QPSK.map(framing.header_bits(NUMBER, length, 2 * HEADER_SYMBOLS))


def data_symbols(payload: bytes) -> np.ndarray:
    """The header and the payload, without pilots."""
    return np.concatenate([header_symbols(len(payload)), _QPSK.map(PAYLOAD_CODE.encode(payload))])


def body_length(length: int | None) -> int:
    """The symbols after the preamble, pilots included; without a length, those of the header."""
    payload = 0 if length is None else PAYLOAD_CODE.code_bits(length) // 2
    return with_pilots(HEADER_SYMBOLS + payload, PILOT_SPACING)


def guard_length(body: int) -> int:
    """Symbols of silence: for the delay spread, and for a receiver with a slower clock."""
    return 4 + guard_for_clock(body)
