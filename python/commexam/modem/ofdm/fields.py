"""The bits of an IEEE 802.11a frame: its rates, the SIGNAL field and the DATA field."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from ...coding.convolutional import ConvolutionalCode
from ...coding.scrambler import Scrambler
from ...framing import CRC_BYTES, terminated_code
from ...framing.codec import FrameCodec
from ...modulation.constellation import Constellation

MAX_PSDU = 4095
SIGNAL_CODE_BITS = 48
_SIGNAL_BITS = 18
_SERVICE_BYTES = 2
_TAIL_BITS = 6
_LONGEST_DATA = 2 * (MAX_PSDU + 1)  # bytes, with room for the padding of any profile
_SCRAMBLER_DELAYS = (4, 7)


@dataclass(frozen=True, eq=False)
class Rate:
    modulation: str
    code_rate: str

    @cached_property
    def name(self) -> str:
        return f"ofdm-{self.modulation}-{self.code_rate}"

    @cached_property
    def constellation(self) -> Constellation:
        return Constellation.named(self.modulation)

    @cached_property
    def code(self) -> ConvolutionalCode:
        return terminated_code(self.code_rate)

    @cached_property
    def codec(self) -> FrameCodec:
        return FrameCodec(self.code)


#: By the RATE bits of the SIGNAL field, the first sent being the least significant.
RATES = {
    0b1011: Rate("bpsk", "1/2"),
    0b1111: Rate("bpsk", "3/4"),
    0b1010: Rate("qpsk", "1/2"),
    0b1110: Rate("qpsk", "3/4"),
    0b1001: Rate("16qam", "1/2"),
    0b1101: Rate("16qam", "3/4"),
    0b1000: Rate("64qam", "2/3"),
    0b1100: Rate("64qam", "3/4"),
}
SIGNAL_RATE = RATES[0b1011]
_RATE_BITS = {rate: bits for bits, rate in RATES.items()}


@lru_cache(maxsize=256)
def data_code_bits(rate: Rate, psdu_bytes: int) -> int:
    """Those of the DATA field up to the end of its tail."""
    return rate.code.encoded_length(8 * (_SERVICE_BYTES + psdu_bytes))


@lru_cache(maxsize=16)
def encode_signal(rate: Rate, psdu_bytes: int) -> np.ndarray:
    word = _RATE_BITS[rate] | psdu_bytes << 5
    word |= word.bit_count() % 2 << 17
    return SIGNAL_RATE.codec.encode((word >> np.arange(_SIGNAL_BITS) & 1).astype(np.uint8))


def decode_signal(llrs: np.ndarray) -> tuple[Rate, int] | None:
    """The rate and the PSDU's bytes, or None where they are not valid."""
    bits = SIGNAL_RATE.codec.decode(llrs, _SIGNAL_BITS)
    word = int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
    rate, psdu_bytes = RATES.get(word & 31), word >> 5 & MAX_PSDU  # The reserved bit must be 0.
    valid = psdu_bytes >= CRC_BYTES and word.bit_count() % 2 == 0
    return (rate, psdu_bytes) if rate and valid else None


def encode_data(rate: Rate, psdu: bytes, scrambling: int, code_bits: int) -> np.ndarray:
    """The DATA field, padded to `code_bits`. `scrambling` holds the scrambler's first 7 bits."""
    kept, sent = map(int, rate.code_rate.split("/"))
    count, end = -(-code_bits * kept // sent), _SERVICE_BYTES + len(psdu)
    message = _scrambling_bytes(scrambling)[: -(-count // 8)].copy()
    message[_SERVICE_BYTES:end] ^= np.frombuffer(psdu, np.uint8)
    message[end] &= 0xFF << _TAIL_BITS & 0xFF
    bits = np.unpackbits(message, count=count, bitorder="little")
    return rate.codec.encode(bits)[:code_bits]


def decode_data(rate: Rate, llrs: np.ndarray, psdu_bytes: int) -> tuple[bytes, int]:
    """The PSDU and its scrambling, which the SERVICE bits show since they start as zeros."""
    bits = rate.codec.decode(
        llrs[: data_code_bits(rate, psdu_bytes)], 8 * (_SERVICE_BYTES + psdu_bytes)
    )
    message = np.packbits(bits, bitorder="little")
    scrambling = message.item(0) & 127 or 127
    message ^= _scrambling_bytes(scrambling)[: len(message)]
    return message.tobytes()[_SERVICE_BYTES:], scrambling


@cache
def scrambling_from_state(state: int) -> int:
    """The first 7 bits that the scrambler gives from the state x1...x7, x1 most significant."""
    return int(_sequence(state)[7:14] @ (1 << np.arange(7)))


def pilot_signs(count: int) -> np.ndarray:
    """The sign of the pilots in each OFDM symbol, from the SIGNAL field on."""
    return 1 - 2 * np.resize(_sequence(scrambling_from_state(127)), count).view(np.int8)


@cache
def _sequence(scrambling: int) -> np.ndarray:
    """One period. The first bit is the least significant of `scrambling`."""
    return Scrambler(_SCRAMBLER_DELAYS, scrambling >> np.arange(7) & 1).sequence(127)


@cache
def _scrambling_bytes(scrambling: int) -> np.ndarray:
    bits = np.resize(_sequence(scrambling), 8 * _LONGEST_DATA)
    return np.packbits(bits, bitorder="little")
