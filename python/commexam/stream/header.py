"""The header and the label of a stream frame, as symbols. docs/frame-format.md describes them."""

import struct
import zlib
from functools import cache
from typing import NamedTuple

import numpy as np

from .. import framing
from ..coding import ConvolutionalCode
from ..framing.codec import FrameCodec
from ..jit import kernel

VERSION = 1
HEADER_SYMBOLS = 240
MAX_FRAME_LEN = 65535
MAX_LABEL = 31
TRAINING_LENS = range(4, 68, 4)
TRAINING_INTERVALS = tuple(16 << n for n in range(8))

_FIELDS = struct.Struct(">BB6sHHb")
_CRC_BYTES = 3
_BITS = 8 * (_FIELDS.size + _CRC_BYTES)
_CODE_BITS = 3 * (_BITS + 6)
_LABEL_REPEATS = 4
_LEVELS = np.array([-1, 1], np.float32) * np.float32(0.5**0.5)


class StreamHeader(NamedTuple):
    training_len: int
    training_interval: int
    label_len: int
    #: The index of the frame's first item in the stream.
    offset: int
    #: Frames start at multiples of this, unless the source was slow.
    frame_len: int
    #: The items in this frame. A frame without any closes the stream.
    length: int
    #: The power of a training symbol, in dB relative to that of an item of size 1.
    scale_db: int

    @property
    def scale(self) -> float:
        return 10 ** (self.scale_db / 20)

    def symbols(self) -> np.ndarray:
        fields = _FIELDS.pack(
            VERSION << 4 | TRAINING_LENS.index(self.training_len),
            TRAINING_INTERVALS.index(self.training_interval) << 5 | self.label_len,
            self.offset.to_bytes(6, "big"),
            self.frame_len,
            self.length,
            self.scale_db,
        )
        rows, checked = _generator_matrix(), np.frombuffer(fields + _crc(fields), np.uint8)
        return _encoded(checked, rows, _whitening_signs() * _LEVELS[0]).view(np.complex64)


def read_header(symbols: np.ndarray) -> StreamHeader | None:
    """None unless the header is sound and of our version."""
    llrs = symbols.view(np.float32) * _whitening_signs()
    llrs[: len(llrs) - _CODE_BITS] += llrs[_CODE_BITS:]
    bits = _codec().decode(framing.deinterleave(llrs[:_CODE_BITS]), _BITS)
    checked = np.packbits(bits).tobytes()
    first, second, offset, frame_len, length, scale_db = _FIELDS.unpack_from(checked)
    sound = _crc(checked[:-_CRC_BYTES]) == checked[-_CRC_BYTES:] and first >> 4 == VERSION
    offset = int.from_bytes(offset, "big")
    if not (sound and frame_len and offset % frame_len + length <= frame_len):
        return None
    training = TRAINING_LENS[first & 15], TRAINING_INTERVALS[second >> 5]
    return StreamHeader(*training, second & MAX_LABEL, offset, frame_len, length, scale_db)


def label_length(size: int) -> int:
    """The symbols that a label of `size` bytes takes."""
    return _LABEL_REPEATS * _label_code().code_bits(size) // 2 if size else 0


def label_symbols(label: bytes) -> np.ndarray:
    return np.resize(qpsk(_label_code().encode(label)), label_length(len(label)))


def read_label(symbols: np.ndarray, size: int) -> bytes | None:
    combined = symbols.reshape(_LABEL_REPEATS, -1).sum(axis=0)
    return _label_code().decode(combined.view(np.float32), size)


def qpsk(bits: np.ndarray) -> np.ndarray:
    """Pairs of bits as I and Q, positive for a 1."""
    return _LEVELS.take(bits).view(np.complex64)


@cache
def _codec() -> FrameCodec:
    return FrameCodec(ConvolutionalCode([0o133, 0o171, 0o165], termination="terminated"))


@cache
def _label_code() -> framing.PayloadCode:
    return framing.PayloadCode(framing.terminated_code())


@cache
def _generator_matrix() -> np.ndarray:
    """Coding, interleaving and repeating are linear. As one matrix they take far less time."""
    rows = map(_codec().encode, np.eye(_BITS, dtype=np.uint8))
    sent = [np.resize(framing.interleave(row), 2 * HEADER_SYMBOLS) for row in rows]
    return np.array(sent)


@cache
def _whitening_signs() -> np.ndarray:
    return 1 - 2 * framing.whitening_bits(2 * HEADER_SYMBOLS).astype(np.float32)


@kernel
def _encoded(message: np.ndarray, rows: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Changes the sign of `levels` wherever the codeword of the `message` bytes has a 1."""
    word = np.zeros(len(levels), np.uint8)
    for bit in range(len(rows)):
        if message[bit >> 3] >> (7 - (bit & 7)) & 1:
            for i in range(len(word)):
                word[i] ^= rows[bit, i]
    for i in range(len(word)):
        levels[i] = -levels[i] if word[i] else levels[i]
    return levels


def _crc(fields: bytes) -> bytes:
    return zlib.crc32(fields).to_bytes(4, "little")[:_CRC_BYTES]
