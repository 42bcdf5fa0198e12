"""The design object of a binary linear block code."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._design import Design
from ..._items import as_bits, as_decoder_input, padded
from . import bch, generators, gf2, polynomials, weights
from .decoder import Decoded, Decoders, whole_words
from .search import MAX_MESSAGE_BITS

_MAX_LISTED_SYNDROME_BITS = 16


class BlockCode(Design):
    """A binary linear (n, k) code, c = m G, with k < n <= 1024.

    Args:
        generator: G, as nested lists, rows of bits, or text such as `"[1 0 1; 0 1 1]"`.
        parity_check: H. By default [I | P^T] for G = [P | I], and [P^T | I] for G = [I | P].

    >>> code = BlockCode("[0 1 1 1 0; 1 0 1 0 1]")
    >>> code.min_distance, code.syndrome("11111").tolist(), code.decode("11111").tolist()
    (3, [0, 0, 1], [1, 1])
    """

    generator: np.ndarray
    parity_check: np.ndarray
    _caption = "({0.n},{0.k})"

    def __init__(self, generator: ArrayLike, parity_check: ArrayLike | None = None) -> None:
        rows = generators.matrix("generator", generator)
        (k, n), rank = rows.shape, gf2.rank(rows)
        if rank < k:
            raise ValueError(
                f"generator is rank-deficient: its {k} rows have rank {rank}, so some messages "
                "share a codeword"
            )
        if k == n:
            raise ValueError("generator must have more columns than rows")
        given = gf2.null_space(rows, "right") if parity_check is None else parity_check
        checks = generators.matrix("parity_check", given)
        if checks.shape != (n - k, n) or gf2.rank(checks) < n - k:
            raise ValueError(f"parity_check must be {n - k} independent rows of {n} bits")
        self._define(generator=rows, parity_check=checks)
        if parity_check is not None and not gf2.are_orthogonal(rows, checks):
            raise ValueError("parity_check does not fit generator: G H^T must be 0")

    @classmethod
    def from_parity_check(cls, parity_check: ArrayLike) -> BlockCode:
        """The code with this H. A row that is a sum of earlier ones is dropped."""
        given = generators.matrix("parity_check", parity_check)
        checks = gf2.independent_rows(given)
        generators.check_upright(given.shape, len(checks))
        check.integer("the rank of parity_check", len(checks), 1, checks.shape[1] - 1)
        return cls(gf2.null_space(checks, "left"), checks)

    @classmethod
    def from_codebook(cls, codebook: ArrayLike) -> BlockCode:
        """From all codewords. Word m encodes message m, if some G gives that order."""
        return cls(generators.of_codebook(codebook))

    @classmethod
    def cyclic(
        cls, n: int, polynomial: ArrayLike, systematic: bool = True, identity: str = "right"
    ) -> BlockCode:
        """From g(X), as `"1 + X + X^3"` or `[1, 1, 0, 1]`. Bit i of a word belongs to X^i.

        A codeword is m(X) g(X); or if `systematic`, has the message on the side of `identity`.
        """
        rows = generators.of_polynomial(n, polynomial)
        return cls(generators.systematic(rows, identity) if systematic else rows)

    @classmethod
    def repetition(cls, n: int) -> BlockCode:
        return cls(np.ones((1, check.integer("n", n, 2, generators.MAX_LENGTH))))

    @classmethod
    def parity(cls, k: int) -> BlockCode:
        """k message bits and then one that makes the weight even."""
        k = check.integer("k", k, 1, generators.MAX_LENGTH - 1)
        return cls(generators.extended(np.eye(k, dtype=np.uint8)))

    @classmethod
    def hamming(cls, parity_bits: int = 3, extended: bool = False) -> BlockCode:
        """The cyclic code of length 2^parity_bits - 1; by default (7, 4)."""
        parity_bits = check.integer("parity_bits", parity_bits, 2, 10)
        code = cls.bch(2**parity_bits - 1, 2**parity_bits - 1 - parity_bits)
        return code.extended() if extended else code

    @classmethod
    def golay(cls, extended: bool = False) -> BlockCode:
        """The cyclic (23, 12) code, or the (24, 12) code."""
        code = cls.cyclic(23, generators.GOLAY)
        return code.extended() if extended else code

    @classmethod
    def bch(cls, n: int, k: int) -> BlockCode:
        """The primitive, narrow-sense BCH code, for n = 3, 7, 15... 1023."""
        return cls.cyclic(n, bch.generator_polynomial(n, k))

    @classmethod
    def concatenated(cls, outer: BlockCode, inner: BlockCode) -> BlockCode:
        """The outer code and then the inner, over the fewest words that fill both."""
        first = check.instance("outer", outer, BlockCode).generator
        second = check.instance("inner", inner, BlockCode).generator
        return cls(generators.concatenated(first, second))

    def systematic(self, identity: str = "right") -> BlockCode:
        """The same codewords with G = [P | I], or for `"left"` with G = [I | P]."""
        return BlockCode(generators.systematic(self.generator, identity))

    def extended(self) -> BlockCode:
        """The code with one more bit, which makes every weight even."""
        return BlockCode(generators.extended(self.generator))

    @property
    def n(self) -> int:
        return self.generator.shape[1]

    @property
    def k(self) -> int:
        return self.generator.shape[0]

    @property
    def rate(self) -> Fraction:
        return Fraction(self.k, self.n)

    @cached_property
    def codebook(self) -> np.ndarray:
        """Row m is the codeword of message m, first bit most significant."""
        check.integer("k, for a codebook,", self.k, 1, MAX_MESSAGE_BITS)
        return check.frozen(gf2.span(self.generator))

    @cached_property
    def weight_distribution(self) -> tuple[int, ...]:
        """How many codewords have each weight from 0 to n."""
        if min(self.k, self.n - self.k) > weights.MAX_DIMENSION:
            raise ValueError(
                f"counting weights needs k or n - k to be at most {weights.MAX_DIMENSION}, not "
                f"{self.k} and {self.n - self.k}; a BCH code has its designed_distance"
            )
        return weights.weight_distribution(self.generator, self.parity_check)

    @cached_property
    def min_distance(self) -> int:
        return next(w for w, count in enumerate(self.weight_distribution) if w and count)

    @property
    def designed_distance(self) -> int | None:
        """The lower bound on the distance of a BCH code; None for other codes."""
        return 2 * self._decoders.bch.t + 1 if self._decoders.bch else None

    @property
    def detects(self) -> int:
        """How many errors in a word are always detected. BCH codes use the designed distance."""
        return (self.designed_distance or self.min_distance) - 1

    @property
    def corrects(self) -> int:
        """How many errors in a word are always corrected."""
        return self.detects // 2

    @cached_property
    def generator_polynomial(self) -> np.ndarray | None:
        """g(X), constant term first; None unless the code is cyclic."""
        if not gf2.are_orthogonal(np.roll(self.generator, 1, axis=1), self.parity_check):
            return None
        lowest = generators.systematic(self.generator, "right")[0]
        return check.frozen(lowest[: self.n - self.k + 1])

    @property
    def check_polynomial(self) -> np.ndarray | None:
        """h(X) = (X^n + 1) / g(X); None unless the code is cyclic."""
        divisor = self.generator_polynomial
        return None if divisor is None else polynomials.cofactor(divisor, self.n)

    @cached_property
    def syndrome_table(self) -> np.ndarray:
        """Row s is the coset leader of syndrome s, first bit most significant."""
        check.integer("n - k, for a syndrome table,", self.n - self.k, 1, _MAX_LISTED_SYNDROME_BITS)
        return check.frozen(self._decoders.table.leaders())

    def coset_leaders(self, syndrome: ArrayLike) -> np.ndarray:
        """All the lowest-weight error patterns of one syndrome, one per row."""
        bits = as_bits(syndrome)
        if len(bits) != self.n - self.k:
            raise ValueError(f"syndrome must be {self.n - self.k} bits, not {len(bits)}")
        return self._decoders.table.all_leaders(int(gf2.column_numbers(bits)))

    def encode(self, bits: ArrayLike) -> np.ndarray:
        """The codewords, end to end. A partial last message is completed with zeros."""
        return self._codeword_of(padded(as_bits(bits), self.k).reshape(-1, self.k)).ravel()

    def syndrome(self, bits: ArrayLike) -> np.ndarray:
        """r H^T for each word r, end to end."""
        return self._syndrome_of(whole_words("bits", as_bits(bits), self.n)).ravel()

    def correct(
        self, bits: ArrayLike, method: str = "auto", correct_up_to: int | None = None
    ) -> Decoded:
        """For each word: `messages`, `codewords`, the bits `corrected`, and errors `detected`.

        Args:
            method: `"syndrome"`, `"algebraic"`, `"search"`, or the first of them that applies.
            correct_up_to: the most bits to flip in a word; one that needs more is only detected.
                By default `corrects`; 0 only detects, and n always takes a nearest codeword.
        """
        correct = self._decoders.corrector(method, correct_up_to)
        words = whole_words("bits", as_bits(bits), self.n).copy()
        flips = correct(words, self.corrects if correct_up_to is None else int(correct_up_to))
        return Decoded(self._decoders.message_of(words), words, np.maximum(flips, 0), flips < 0)

    def decode(
        self, bits: ArrayLike, method: str = "auto", correct_up_to: int | None = None
    ) -> np.ndarray:
        """The messages of `correct`, end to end."""
        return self.correct(bits, method, correct_up_to).messages.ravel()

    def decode_soft(self, soft_bits: ArrayLike) -> np.ndarray:
        """The maximum-likelihood messages, end to end, for LLRs of any scale."""
        llrs = whole_words("soft_bits", as_decoder_input(soft_bits), self.n)
        return self._decoders.message_of(self._decoders.search.likeliest(llrs)).ravel()

    @cached_property
    def _codeword_of(self) -> gf2.LinearMap:
        return gf2.LinearMap(self.generator)

    @cached_property
    def _syndrome_of(self) -> gf2.LinearMap:
        return gf2.LinearMap(self.parity_check.T)

    @cached_property
    def _decoders(self) -> Decoders:
        return Decoders(self.generator, self.parity_check, self.generator_polynomial)
