"""The design object of a Reed-Solomon code."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from math import gcd

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._design import Design
from ..._items import padded
from ..block import polynomials
from ..block.algebraic import AlgebraicDecoder
from ..block.decoder import Decoded, whole_words
from ..block.field import PRIMITIVE, GaloisField
from ..block.gf2 import LinearMap

BASES = ("conventional", "dual")
_CCSDS_POLYNOMIAL = 0x187
_CCSDS_DUAL_EXPONENT = 117


class ReedSolomonCode(Design):
    """A systematic (n, k) Reed-Solomon code over GF(2^m), with one symbol in each byte.

    A word is the message and then the parity, highest power of X first. With n below 2^m - 1 the
    code is shortened. The generator's roots are a^(root_step j), for n - k values of j from
    first_root on.

    Args:
        n: the symbols in a word, up to 255.
        k: the message symbols in a word.
        symbol_bits: m, from 3 to 8. By default 8, except that n = 7, 15... 127 is not shortened.
        polynomial: the field's primitive polynomial, as `0x11D` or `"1 + X + X^4"`.
        interleave: this many words form a frame, and take turns symbol by symbol.
        basis: `"dual"` writes symbols as the CCSDS standard does.

    >>> code = ReedSolomonCode(7, 3)
    >>> code.encode([1, 2, 3]).tolist(), code.decode([1, 7, 3, 0, 0, 1, 6]).tolist()
    ([1, 2, 3, 0, 0, 1, 3], [1, 2, 3])
    """

    n: int
    k: int
    symbol_bits: int
    polynomial: int
    first_root: int
    root_step: int
    interleave: int
    basis: str
    _caption = "RS ({0.n},{0.k})"

    def __init__(
        self,
        n: int,
        k: int,
        symbol_bits: int | None = None,
        polynomial: int | str | None = None,
        first_root: int = 1,
        root_step: int = 1,
        interleave: int = 1,
        basis: str = "conventional",
    ) -> None:
        n = check.integer("n", n, 2, 255)
        if symbol_bits is None:
            symbol_bits = n.bit_length() if n in (7, 15, 31, 63, 127) else 8
        m = check.integer(f"symbol_bits, for n = {n},", symbol_bits, max(3, n.bit_length()), 8)
        terms = polynomials.parsed("polynomial", PRIMITIVE[m] if polynomial is None else polynomial)
        if len(terms) != m + 1:
            raise ValueError(f"polynomial must have degree symbol_bits = {m}, not {len(terms) - 1}")
        self._define(
            n=n,
            k=check.integer("k", k, 1, n - 1),
            symbol_bits=m,
            polynomial=int(terms @ (1 << np.arange(m + 1))),
            first_root=check.integer("first_root", first_root, 0, 2**m - 2),
            root_step=check.integer("root_step", root_step, 1, 2**m - 2),
            interleave=check.integer("interleave", interleave, 1, 255),
            basis=check.choice("basis", basis, BASES),
        )
        if gcd(self.root_step, 2**m - 1) > 1:
            raise ValueError(f"root_step must share no factor with {2**m - 1}, not {root_step}")
        if self.basis == "dual" and self.polynomial != _CCSDS_POLYNOMIAL:
            raise ValueError(f"basis 'dual' needs the CCSDS polynomial, {_CCSDS_POLYNOMIAL:#x}")
        GaloisField.of(self.polynomial)  # This refuses a polynomial that is not primitive.

    @classmethod
    def ccsds(
        cls, k: int = 223, basis: str = "dual", interleave: int = 1, corrects: int | None = None
    ) -> ReedSolomonCode:
        """The (255, 223) or the (255, 239) code of CCSDS telemetry, shortened to k message bytes.

        The standard has the dual basis, but many small satellites use the conventional one.

        Args:
            corrects: 16 for the first code and 8 for the second. By default 16, if k allows.
        """
        if corrects is None:
            corrects = 16 if check.integer("k", k, 1, 239) <= 223 else 8
        elif corrects not in (8, 16):
            raise ValueError(f"corrects must be 8 or 16, not {corrects!r}")
        k = check.integer("k", k, 1, 255 - 2 * int(corrects))
        return cls(k + 2 * corrects, k, 8, _CCSDS_POLYNOMIAL, 128 - corrects, 11, interleave, basis)

    @classmethod
    def dvb(cls) -> ReedSolomonCode:
        """The (204, 188) code of DVB-S, DVB-C and DVB-T."""
        return cls(204, 188, first_root=0)

    @property
    def rate(self) -> Fraction:
        return Fraction(self.k, self.n)

    @property
    def min_distance(self) -> int:
        return self.n - self.k + 1

    @property
    def corrects(self) -> int:
        """How many wrong symbols in a word are always corrected. An erasure counts as half."""
        return (self.n - self.k) // 2

    @cached_property
    def generator_polynomial(self) -> np.ndarray:
        """g(X), constant term first."""
        return check.frozen(self._field.with_roots(self._roots), np.uint8)

    def encode(self, symbols: ArrayLike | bytes) -> np.ndarray:
        """The frames, end to end. A partial last frame is completed with zeros."""
        messages = self._rows(padded(self._symbols(symbols), self.k * self.interleave), self.k)
        return interleaved(np.hstack([messages, self._parity_of(messages)]), self.interleave)

    def correct(self, symbols: ArrayLike | bytes, erasures: ArrayLike | None = None) -> Decoded:
        """For each word: `messages`, `codewords`, the symbols `corrected`, and errors `detected`.

        A word with e errors and f erasures is corrected if 2 e + f <= n - k. One that cannot be
        corrected stays as it was received.

        Args:
            erasures: a flag for each symbol, true where it is known to be unreliable.
        """
        received = self._symbols(symbols)
        words = self._rows(received, self.n).copy()
        if erasures is not None:
            flags = np.ravel(erasures)
            if len(flags) != len(received) or ((flags != 0) & (flags != 1)).any():
                raise ValueError(f"erasures must be {len(received)} flags, 0 or 1 for each symbol")
            erasures = self._rows(flags, self.n)
        changed = self._decoder.correct(words, self._syndromes_of(words), self.corrects, erasures)
        return Decoded(words[:, : self.k], words, np.maximum(changed, 0), changed < 0)

    def decode(self, symbols: ArrayLike | bytes, erasures: ArrayLike | None = None) -> np.ndarray:
        """The messages of `correct`, in the order in which `encode` took them."""
        return interleaved(self.correct(symbols, erasures).messages, self.interleave)

    def _symbols(self, values: ArrayLike | bytes) -> np.ndarray:
        symbols = np.frombuffer(values, np.uint8) if isinstance(values, bytes) else np.ravel(values)
        limit = 1 << self.symbol_bits
        if not symbols.size or (symbols.dtype == np.uint8 and symbols.max() < limit):
            return symbols.astype(np.uint8, copy=False)
        name = f"symbols, with symbol_bits = {self.symbol_bits},"
        return check.indices(name, symbols, limit).astype(np.uint8)

    def _rows(self, stream: np.ndarray, size: int) -> np.ndarray:
        """Deinterleave a stream into one row per word."""
        frames = whole_words("symbols", stream, size * self.interleave)
        return frames.reshape(-1, size, self.interleave).transpose(0, 2, 1).reshape(-1, size)

    @property
    def _roots(self) -> np.ndarray:
        return self.first_root + np.arange(self.n - self.k)

    @cached_property
    def _field(self) -> GaloisField:
        field = GaloisField.of(self.polynomial)
        if self.basis == "dual":
            field = field.in_dual_basis(_CCSDS_DUAL_EXPONENT)
        return field.stepped(self.root_step)

    @cached_property
    def _parity_of(self) -> _SymbolMap:
        """The parity of X^p is its remainder modulo g(X)."""
        remainders = [self.generator_polynomial[:-1]]
        for _ in range(self.k - 1):
            last = remainders[-1]
            remainders.append(np.append(0, last[:-1]) ^ self._field.times(remainders[0], last[-1]))
        return _SymbolMap(self._field, np.array(remainders)[::-1, ::-1])

    @cached_property
    def _syndromes_of(self) -> _SymbolMap:
        exponents = np.outer(np.arange(self.n)[::-1], self._roots)
        return _SymbolMap(self._field, self._field.power(exponents))

    @cached_property
    def _decoder(self) -> AlgebraicDecoder:
        return AlgebraicDecoder(self._field, self.first_root, np.arange(self.n)[::-1])


def interleaved(rows: np.ndarray, depth: int) -> np.ndarray:
    """One stream, in which each `depth` rows take turns symbol by symbol."""
    return rows.reshape(-1, depth, rows.shape[1]).transpose(0, 2, 1).ravel()


class _SymbolMap:
    """Multiplies rows of symbols by a matrix over the field, as a linear map of their bits."""

    def __init__(self, field: GaloisField, matrix: np.ndarray) -> None:
        self._width = matrix.shape[1]
        single_bits = 1 << np.arange(8) & field.n
        images = field.times(single_bits[:, None], matrix[:, None]).reshape(-1, self._width)
        self._map = LinearMap(np.unpackbits(images.astype(np.uint8), axis=1, bitorder="little"))

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        bits = np.unpackbits(rows, axis=1, bitorder="little")
        return self._map.packed(bits).view(np.uint8)[:, : self._width]
