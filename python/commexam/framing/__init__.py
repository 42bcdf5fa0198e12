"""The bits of a frame, whatever waveform carries them. docs/frame-format.md describes them."""

import binascii
import struct
import zlib
from functools import cache, lru_cache
from math import gcd

import numpy as np

from .._items import look_up
from ..coding import ConvolutionalCode, Scrambler
from ..coding.puncturing import STANDARD_PATTERNS
from ..jit import kernel
from .codec import FrameCodec

VERSION = 1
MAX_PAYLOAD = 16384
CRC_BYTES = 4
#: The header's code bits. A waveform may repeat them.
HEADER_BITS = 162

_FIELDS = struct.Struct(">BBH")
_HEADER_BYTES = _FIELDS.size + 2


@cache
def terminated_code(rate: str = "1/2") -> ConvolutionalCode:
    pattern = STANDARD_PATTERNS[rate]
    return ConvolutionalCode([0o133, 0o171], puncture=pattern, termination="terminated")


def checksum(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(CRC_BYTES, "little")


def is_intact(checked: bytes) -> bool:
    """Whether the bytes end in the check sum of those before."""
    return checksum(checked[:-CRC_BYTES]) == checked[-CRC_BYTES:]


def header_bits(mode: int, length: int, count: int = HEADER_BITS) -> np.ndarray:
    """The header's code bits, repeated to `count` and whitened."""
    fields = _FIELDS.pack(VERSION, mode, length)
    checked = fields + binascii.crc_hqx(fields, 0xFFFF).to_bytes(2, "big")
    coded = _header_codec().encode(np.unpackbits(np.frombuffer(checked, np.uint8)))
    return np.resize(coded, count) ^ whitening_bits(count)


def read_header(llrs: np.ndarray) -> tuple[int, int] | None:
    """The mode's number and the payload's length, if the header is sound and of our version."""
    totals = np.zeros(HEADER_BITS, np.float32)
    _add_repeats(llrs, whitening_bits(len(llrs)), totals)
    checked = np.packbits(_header_codec().decode(totals, 8 * _HEADER_BYTES)).tobytes()
    version, mode, length = _FIELDS.unpack_from(checked)
    sound = binascii.crc_hqx(checked, 0xFFFF) == 0 and version == VERSION and length <= MAX_PAYLOAD
    return (mode, length) if sound else None


def bits_with_crc(length: int) -> int:
    """The bits of a payload of `length` bytes with its check sum."""
    return 8 * (length + CRC_BYTES)


def append_crc_and_scramble(payload: bytes) -> np.ndarray:
    """The payload and its CRC-32, as scrambled bits."""
    checked = payload + checksum(payload)
    return np.unpackbits(np.frombuffer(checked, np.uint8) ^ _whitening()[: len(checked)])


def descramble_and_check(bits: np.ndarray) -> bytes | None:
    checked = (np.packbits(bits) ^ _whitening()[: len(bits) // 8]).tobytes()
    return checked[:-CRC_BYTES] if is_intact(checked) else None


class PayloadCode:
    """A payload as code bits: with its CRC, scrambled, coded as one frame, and interleaved.

    Without a code, the scrambled bits are sent as they are.
    """

    def __init__(self, code: ConvolutionalCode | None = None) -> None:
        self._codec = None if code is None else FrameCodec(code)
        self.code_bits = lru_cache(64)(self._code_bits)

    def _code_bits(self, length: int) -> int:
        bits = bits_with_crc(length)
        return bits if self._codec is None else self._codec.code_bits(bits)

    def encode(self, payload: bytes) -> np.ndarray:
        bits = append_crc_and_scramble(payload)
        return bits if self._codec is None else interleave(self._codec.encode(bits))

    def decode(self, llrs: np.ndarray, length: int) -> bytes | None:
        """`llrs` is float32, and may go on after the code bits."""
        llrs = llrs[: self.code_bits(length)]
        if self._codec is None:
            return descramble_and_check(llrs > 0)
        return descramble_and_check(self._codec.decode(deinterleave(llrs), bits_with_crc(length)))

    def likeliest(self, llrs: np.ndarray, length: int) -> np.ndarray | None:
        """The code bits of the decoder's best guess, right or not; None without a code."""
        if self._codec is None:
            return None
        llrs = deinterleave(llrs[: self.code_bits(length)])
        return interleave(self._codec.encode(self._codec.decode(llrs, bits_with_crc(length))))


def interleave(items: np.ndarray) -> np.ndarray:
    return look_up(items, _places(len(items), inverse=True))


def deinterleave(items: np.ndarray) -> np.ndarray:
    return look_up(items, _places(len(items)))


@lru_cache(16)
def whitening_bits(count: int) -> np.ndarray:
    """The start of the sequence that scrambles payloads, whitens headers and picks pilots."""
    return np.unpackbits(_whitening(), count=count)


@cache
def _header_codec() -> FrameCodec:
    code = ConvolutionalCode([0o133, 0o171, 0o165], termination="terminated")
    return FrameCodec(code)


@kernel
def _add_repeats(llrs: np.ndarray, whitening: np.ndarray, totals: np.ndarray) -> None:
    for i in range(len(llrs)):
        totals[i % HEADER_BITS] += -llrs[i] if whitening[i] else llrs[i]


@cache
def _whitening() -> np.ndarray:
    sequence = Scrambler((14, 15), "100101010000000").sequence(bits_with_crc(MAX_PAYLOAD) + 64)
    return np.packbits(sequence[64:])  # the first bits are mostly zeros


@lru_cache(8)
def _places(count: int, inverse: bool = False) -> np.ndarray:
    """Steps of the golden section keep any few neighbours far apart, for every count."""
    stride = count * 382 // 1000
    while gcd(stride, count) != 1:
        stride += 1
    stride = pow(stride, -1, count) if inverse else stride
    return (np.arange(count) * stride % count).astype(np.uint32)
