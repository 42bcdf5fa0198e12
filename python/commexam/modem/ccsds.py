"""Finds and decodes CCSDS concatenated frames: sync word, scrambler, Reed-Solomon, K=7 code.

Satellites differ in the order of the code's two outputs, in which is inverted, and in whether a
differential encoder comes first. Some leave the K=7 code out. Each such variant turns the sync word
into code bits of its own. So correlating the LLRs with all of them finds a frame, its variant, its
polarity and the pairing of its code bits at once, and only that frame needs decoding.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from .. import _checks as check
from .._items import as_llrs
from ..coding import ConvolutionalCode, Scrambler
from ..coding.reed_solomon.code import BASES, ReedSolomonCode

_SYNC = np.unpackbits(np.frombuffer(bytes.fromhex("1ACFFC1D"), np.uint8))
_MEMORY = 6
_LEAD = 2 * (24 + _MEMORY)  # the LLRs that are decoded before the part that is correlated
_TRAIL = 32  # the bits that are decoded after a frame
_THRESHOLD = 0.55  # a correlation coefficient; the sync word gives 0.78 at an Es/N0 of -1 dB
_WORD_BYTES, _MOST_DEPTH = 255, 8


class CcsdsFrame(NamedTuple):
    payload: bytes
    #: The index of the LLR at which the sync word starts.
    symbol: int
    #: How many bytes Reed-Solomon decoding changed, or None if there was none.
    corrected: int | None


class _Variant(NamedTuple):
    code: ConvolutionalCode | None
    differential: bool

    @property
    def lead(self) -> int:
        """The LLRs at the start of the sync word that depend on the bits before it."""
        return 2 * _MEMORY if self.code else 0

    @property
    def llrs_per_bit(self) -> int:
        return 2 if self.code else 1

    def sync_pattern(self) -> np.ndarray:
        """The code bits of the sync word from `lead` on, as ±1."""
        bits = np.cumsum(_SYNC) % 2 if self.differential else _SYNC
        return 2.0 * (self.code.encode(bits) if self.code else bits)[self.lead :] - 1

    def decode(self, llrs: np.ndarray) -> np.ndarray:
        bits = self.code.decode(llrs) if self.code else (llrs > 0).view(np.uint8)
        return bits ^ np.roll(bits, 1) if self.differential else bits


class Deframer:
    """LLRs in, frames out, whatever the chunks are."""

    #: The LLRs that are still needed, and the index of the first.
    _held: np.ndarray
    _first: int
    #: The index at which the input has ended.
    _end: float

    def __init__(self, frame_bytes: int, reed_solomon: bool) -> None:
        most = _MOST_DEPTH * _WORD_BYTES if reed_solomon else 65536
        self._size = check.integer("frame_bytes", frame_bytes, 1, most)
        self._codes = _codes_for(self._size) if reed_solomon else []
        if reed_solomon and not self._codes:
            raise ValueError(
                "frame_bytes must be up to 255, or divide into interleaved codewords; "
                f"not {self._size}"
            )
        # Inverting both outputs inverts the bits, so the sign of the correlation covers that.
        kinds = product([(0o171, 0o133), (0o133, 0o171)], [(0, 1), (0, 0)], [False, True])
        self._variants = [
            _Variant(ConvolutionalCode(generators, inverted=inverted), differential)
            for generators, inverted, differential in kinds
        ]
        self._variants += [_Variant(None, False), _Variant(None, True)]
        self._patterns = [variant.sync_pattern() for variant in self._variants]
        longest = max((code.n * code.interleave for code in self._codes), default=self._size)
        self._scrambling = np.packbits(Scrambler([1, 3, 5, 8]).sequence(8 * longest))
        self._span = _LEAD + len(self._patterns[0]) + 2 * (8 * longest + _TRAIL)
        self._reset()

    def process(self, llrs: np.ndarray) -> list[CcsdsFrame]:
        held = np.concatenate([self._held, as_llrs(llrs)])
        count = max(len(held) - self._span + 1, 0)
        frames = self._frames(held, count) if count else []
        self._held, self._first = held[count:], self._first + count
        return frames

    def flush(self) -> list[CcsdsFrame]:
        """A last frame that is cut off counts only if Reed-Solomon decoding completes it."""
        self._end = self._first + len(self._held)
        frames = self.process(np.zeros(self._span - 1, np.float32))
        self._reset()
        return frames

    def _reset(self) -> None:
        self._held, self._first = np.zeros(_LEAD, np.float32), -_LEAD
        self._end = np.inf

    def _frames(self, llrs: np.ndarray, count: int) -> list[CcsdsFrame]:
        """Those whose span starts at one of the first `count` LLRs."""
        frames = []
        for start, row, sign in self._matches(llrs[_LEAD:].astype(float), count):
            variant = self._variants[row]
            symbol = self._first + start + _LEAD - variant.lead
            end = symbol + variant.llrs_per_bit * (len(_SYNC) + 8 * self._size)
            if end > self._end + 1 and not self._codes:
                continue
            signed = llrs[start : start + self._span] * np.float32(sign)
            signed[: 2 * _MEMORY] = 0  # The decoder starts in state 0, and may thus reach any.
            if found := self._read(signed, variant):
                frames.append(CcsdsFrame(found[0], symbol, found[1]))
        return frames

    def _matches(self, llrs: np.ndarray, count: int) -> list[tuple[int, int, float]]:
        """The start, the variant and the polarity of whatever resembles a sync word, in order."""
        found = []
        for row, pattern in enumerate(self._patterns):
            searched = llrs[: count + len(pattern) - 1]
            match = np.correlate(searched, pattern)
            if row == 0 or len(pattern) != len(self._patterns[row - 1]):
                energy = len(pattern) * np.correlate(searched**2, np.ones(len(pattern)))
            for start in np.flatnonzero(match**2 > _THRESHOLD**2 * energy).tolist():
                found.append((start, row, np.sign(match[start])))
        return sorted(found)

    def _read(self, llrs: np.ndarray, variant: _Variant) -> tuple[bytes, int | None] | None:
        sync_at = (_LEAD - variant.lead) // variant.llrs_per_bit
        data_at = sync_at + len(_SYNC)
        start = variant.decode(llrs[: 2 * (data_at + _TRAIL)])
        sync_errors = np.sum(start[sync_at:data_at] != _SYNC)
        # The parity is the better judge, where there is one.
        if sync_errors > (1 if not self._codes else 8 if variant.code else 4):
            return None
        data = np.packbits(variant.decode(llrs)[data_at:])[: len(self._scrambling)]
        data ^= self._scrambling
        if not self._codes:
            return data.tobytes(), None
        for code in self._codes:
            words = code.correct(data[: code.n * code.interleave])
            frame = words.codewords.T.ravel()
            # The scrambling sequence is a codeword itself, so silence would pass for a frame.
            is_silence = not np.ptp(frame ^ self._scrambling[: len(frame)])
            # One random word in 50,000 lies within 8 bytes of a word of the (255, 239) code.
            may_be_noise = sync_errors and code.corrects == 8 == words.corrected.min()
            if not (words.detected.any() or is_silence or may_be_noise):
                return frame.tobytes()[: self._size], int(words.corrected.sum())
        return None


def _codes_for(size: int) -> list[ReedSolomonCode]:
    """The codes whose frames have `size` bytes, without their parity or with it."""
    codes = []
    for corrects, has_parity in product((16, 8), (False, True)):
        depth = -(-size // (_WORD_BYTES if has_parity else _WORD_BYTES - 2 * corrects))
        k = size // depth - 2 * corrects * has_parity
        if size % depth == 0 and k > 0 and depth <= _MOST_DEPTH:
            codes += [ReedSolomonCode.ccsds(k, basis, depth, corrects) for basis in BASES]
    return codes
