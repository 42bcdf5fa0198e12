"""Our codes, interleavers and scramblers as steps."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from .. import _checks as check
from .._design import changed
from .._items import as_llrs, pack, unpack
from ..coding import ConvolutionalCode, Interleaver, Scrambler
from ..coding.block import BlockCode
from ..coding.ldpc import LdpcCode
from ..coding.polar import PolarCode
from ..coding.reed_solomon import ReedSolomonCode
from ..coding.turbo import TurboCode
from ..coding.turbo.soft_decoding import SoftDecoder
from .steps import TRELLIS_BURST, CodeStep, decisions, llrs


@dataclass(frozen=True, eq=False)
class Convolutional(CodeStep):
    """A streaming code runs on from frame to frame. Any other ends with each word or frame."""

    code: ConvolutionalCode

    def __post_init__(self) -> None:
        if self.decoder is not None and self.code.termination == "streaming":
            vars(self)["code"] = changed(self.code, termination="terminated")

    @property
    def word(self) -> int:
        return self.code.frame_bits or self.code.k * len(self.code.puncture) // self.code.n

    @property
    def spare_bits(self) -> int:
        return 256 if self.code.termination == "streaming" else 0

    def sealed(self) -> "Convolutional":
        ended = changed(self.code, termination="terminated") if self.spare_bits else self.code
        return replace(self, code=ended)

    def length(self, bits: int) -> int:
        return self.code.encoded_length(bits)

    def burst(self, bits: int) -> int:
        return TRELLIS_BURST

    def encode(self, rows: np.ndarray) -> np.ndarray:
        return self._in_frames(rows.shape[1]).encode(rows.ravel())

    def extrinsic(self, rows: np.ndarray, bits: int) -> np.ndarray:
        size = self._trellis_bits(rows, bits)
        return self._extrinsic_decoder.decode(as_llrs(rows), size)[1]

    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        code, values = self._in_frames(bits), llrs(rows)
        if check.overridden(code, ConvolutionalCode, "decode"):
            words = values.reshape(-1, code.encoded_length(self._trellis_bits(rows, bits)))
            return np.concatenate([np.asarray(code.decode(word)) for word in words])
        if soft and rows.dtype.kind == "f":
            return self._soft_decoder.decode(as_llrs(values), self._trellis_bits(rows, bits))[0]
        return code.decode(values.ravel())

    def _message_bits(self, frame_bits: int) -> int:
        return self.code.frame_bits or frame_bits

    def _trellis_bits(self, rows: np.ndarray, bits: int) -> int:
        return len(rows) * bits if self.spare_bits else self._message_bits(bits)

    def _in_frames(self, bits: int) -> ConvolutionalCode:
        if self.spare_bits or self.code.frame_bits:
            return self.code
        if bits not in self._framed:
            self._framed[bits] = changed(self.code, frame_bits=bits)
        return self._framed[bits]

    @cached_property
    def _framed(self) -> dict[int, ConvolutionalCode]:
        return {}

    @cached_property
    def _soft_decoder(self) -> SoftDecoder:
        return SoftDecoder(self.code)

    @cached_property
    def _extrinsic_decoder(self) -> SoftDecoder:
        return SoftDecoder(self.code, extrinsic=True, code_bits=True)


@dataclass(frozen=True, eq=False)
class WordCoded(CodeStep):
    """An LDPC or a polar code, and the base of the others that have words of a fixed size."""

    code: Any
    #: The further arguments of the code's `decode`.
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def word(self) -> int:
        return self.code.k

    @property
    def code_word(self) -> int:
        return self.code.n

    def length(self, bits: int) -> int:
        return bits // self.word * self.code_word

    def encode(self, rows: np.ndarray) -> np.ndarray:
        return self.code.encode(rows.ravel())

    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        return self.code.decode(llrs(rows, self.word / self.code_word).ravel(), **self.options)


@dataclass(frozen=True, eq=False)
class Turbo(WordCoded):
    @property
    def word(self) -> int:
        return self.code.frame_bits

    @property
    def code_word(self) -> int:
        return self.code.encoded_length()

    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        if soft and not check.overridden(self.code, TurboCode, "decode"):
            return self.code.posteriors(llrs(rows).ravel(), **self.options)[-1]
        return self.code.decode(llrs(rows).ravel(), **self.options)


@dataclass(frozen=True, eq=False)
class _Algebraic(WordCoded):
    """Its usual decoder takes decisions. One of the user's gets LLRs all the same."""

    @property
    def wants_llrs(self) -> bool:
        return self.is_own or not self.hard


@dataclass(frozen=True, eq=False)
class BlockCoded(_Algebraic):
    def burst(self, bits: int) -> int:
        return self.code.n - self.code.k + 1  # the Singleton bound

    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        if self.hard or check.overridden(self.code, BlockCode, "decode"):
            return self.code.decode(decisions(rows).ravel())
        return self.code.decode_soft(llrs(rows).ravel())


@dataclass(frozen=True, eq=False)
class ReedSolomon(_Algebraic):
    """Each symbol is sent as its bits. With `interleave`, that many words count as one."""

    def __post_init__(self) -> None:
        if not self.hard:
            raise ValueError("a Reed-Solomon decoder takes hard decisions")

    @property
    def word(self) -> int:
        return self.code.k * self.code.symbol_bits * self.code.interleave

    @property
    def code_word(self) -> int:
        return self.code.n * self.code.symbol_bits * self.code.interleave

    def burst(self, bits: int) -> int:
        return 2 * self.code.min_distance

    def encode(self, rows: np.ndarray) -> np.ndarray:
        width = self.code.symbol_bits
        return unpack(self.code.encode(pack(rows.ravel(), width)), width)

    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        width = self.code.symbol_bits
        return unpack(self.code.decode(pack(rows.ravel(), width)), width)


@dataclass(frozen=True, eq=False)
class Interleaved(CodeStep):
    """Without an `order` of its own, it permutes each whole frame at random."""

    order: Interleaver | None = None
    seed: int = 0
    is_transparent = True

    @property
    def word(self) -> int:
        return self.order.length if self.order else 1

    def length(self, bits: int) -> int:
        return bits

    def encode(self, rows: np.ndarray) -> np.ndarray:
        return self._order(rows).interleave(rows.ravel())

    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        return self._order(rows).deinterleave(rows.ravel())

    def _order(self, rows: np.ndarray) -> Interleaver:
        return self.order or random_order(rows.shape[1], self.seed)


@dataclass(frozen=True, eq=False)
class IdeallyInterleaved(Interleaved):
    """In a measurement, each batch gets a new permutation of its frames of this many bits."""

    bits: int = 1

    def drawn(self, random: np.random.Generator) -> Interleaved:
        return Interleaved(drawn_order(self.bits, random), name=self.name)


@dataclass(frozen=True, eq=False)
class Scrambled(CodeStep):
    """The sequence starts anew in each frame."""

    scrambler: Scrambler = field(default_factory=Scrambler)
    is_transparent = True

    def __post_init__(self) -> None:
        check.instance("scrambler", self.scrambler, Scrambler, "scramble", "descramble_soft")

    def length(self, bits: int) -> int:
        return bits

    def encode(self, rows: np.ndarray) -> np.ndarray:
        flips = self.scrambler.sequence(rows.shape[1])
        return rows * (1 - 2 * flips.view(np.int8)) if rows.dtype.kind == "f" else rows ^ flips

    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        return self.encode(rows)


random_order = lru_cache(16)(Interleaver.random)


def drawn_order(length: int, random: np.random.Generator) -> Interleaver:
    """It is known to be a permutation, which saves the constructor's check."""
    return changed(random_order(length, 0), permutation=random.permutation(length))


#: For each class of code: its step, the options of its decoder, and whether it takes decisions.
CODES: dict[type, tuple[Any, tuple[str, ...], bool]] = {
    ConvolutionalCode: (Convolutional, (), False),
    BlockCode: (BlockCoded, (), True),
    ReedSolomonCode: (ReedSolomon, (), True),
    TurboCode: (Turbo, ("iterations", "early_stop", "method", "scaling"), False),
    LdpcCode: (WordCoded, ("iterations", "method"), False),
    PolarCode: (WordCoded, ("list_size", "method"), False),
}
