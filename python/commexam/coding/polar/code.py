"""The design object of a polar code."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._design import Design
from ..._items import as_bits, as_decoder_input, padded
from ..block.decoder import whole_words
from ..block.gf2 import LinearMap
from . import construction, encoder
from .cancellation import MAX_LIST_SIZE, ListDecoder

MAX_LENGTH = 1 << 15
METHODS = ("min-sum", "exact")
#: Those of 5G (6, 11, 16 and 24 bits), of LTE (8) and of Ethernet (32). Bit i belongs to X^i.
CRC_POLYNOMIALS = {6: 0x61, 8: 0x19B, 11: 0xE21, 16: 0x11021, 24: 0x1B2B117, 32: 0x104C11DB7}
_BATCH_BITS = 1 << 20  # bounds the memory that the paths take


@dataclass(frozen=True, eq=False)
class PolarDecoded:
    """Each field has a row, or an item, for each word."""

    messages: np.ndarray
    #: Whether no path passed the CRC. The message is then that of the likeliest path.
    detected: np.ndarray


class PolarCode(Design):
    """A polar code, x = u G with G the Kronecker power of [[1, 0], [1, 1]], without bit reversal.

    The message and then its CRC go in the most reliable bits of u. The others are frozen at 0.

    Args:
        n: a power of two, up to 1024 in the 5G order and otherwise up to 32768.
        k: the message bits, without the CRC.
        crc_bits: 0, 6, 8, 11, 16, 24 or 32. A list decoder uses the CRC to pick its path.
        design_ebn0_db: ranks the bits by the Gaussian approximation at this Eb/N0. None takes the
            5G order.
        frozen: the indices of the frozen bits, in place of a ranking.

    >>> code = PolarCode(8, 4)
    >>> code.frozen.tolist(), code.encode([1, 0, 1, 1]).tolist()
    ([0, 1, 2, 4], [1, 0, 1, 0, 0, 1, 0, 1])
    >>> code.decode([3, -2, -1, -4, -3, 2, -3, 3]).tolist()
    [1, 0, 1, 1]
    """

    n: int
    k: int
    crc_bits: int
    frozen: np.ndarray
    _caption = "polar ({0.n},{0.k})"

    def __init__(
        self,
        n: int,
        k: int,
        crc_bits: int = 0,
        design_ebn0_db: float | None = None,
        frozen: ArrayLike | None = None,
    ) -> None:
        n = check.integer("n", n, 2, MAX_LENGTH)
        if n & (n - 1):
            raise ValueError(f"n must be a power of two from 2 to {MAX_LENGTH}, not {n}")
        if crc_bits not in [0, *(sizes := [size for size in CRC_POLYNOMIALS if size < n])]:
            raise ValueError(f"crc_bits must be one of {[0, *sizes]} for n = {n}, not {crc_bits!r}")
        crc_bits = int(crc_bits)
        k = check.integer("k", k, 1, n - crc_bits)
        count = n - k - crc_bits
        if frozen is None:
            frozen = _ranking(n, k, design_ebn0_db)[:count]
        elif design_ebn0_db is not None:
            raise ValueError("give design_ebn0_db or frozen, not both")
        given = check.vector("frozen", frozen, float, count, count)
        indices = np.intersect1d(given, np.arange(n))
        if len(indices) < count:
            raise ValueError(f"frozen must be {count} different integers from 0 to {n - 1}")
        self._define(n=n, k=k, crc_bits=crc_bits, frozen=check.frozen(indices, np.int64))

    @property
    def rate(self) -> Fraction:
        return Fraction(self.k, self.n)

    def encode(self, bits: ArrayLike) -> np.ndarray:
        """The codewords, end to end. A partial last message is completed with zeros."""
        messages = padded(as_bits(bits), self.k).reshape(-1, self.k)
        if self.crc_bits:
            messages = np.hstack([messages, self._crc_of(messages)])
        return encoder.encode(messages, np.flatnonzero(~self._is_frozen), self.n).ravel()

    def correct(
        self, soft_bits: ArrayLike, list_size: int = 8, method: str = "min-sum"
    ) -> PolarDecoded:
        """For each word of LLRs: `messages`, and errors `detected` by the CRC.

        Args:
            list_size: the paths to keep, from 1 to 32. With 1 it is successive cancellation.
            method: `"min-sum"` takes LLRs of any scale. `"exact"` is slower, and needs true LLRs.
        """
        list_size = check.integer("list_size", list_size, 1, MAX_LIST_SIZE)
        exact = check.choice("method", method, METHODS) == "exact"
        llrs = whole_words("soft_bits", as_decoder_input(soft_bits), self.n)
        # With a CRC, only the words that fail with one path need the list.
        messages, failed = self._best_paths(llrs, 1 if self.crc_bits else list_size, exact)
        if list_size > 1 and len(again := np.flatnonzero(failed)):
            messages[again], failed[again] = self._best_paths(llrs[again], list_size, exact)
        return PolarDecoded(messages, failed)

    def decode(
        self, soft_bits: ArrayLike, list_size: int = 8, method: str = "min-sum"
    ) -> np.ndarray:
        """The messages of `correct`, end to end."""
        return self.correct(soft_bits, list_size, method).messages.ravel()

    def _best_paths(
        self, llrs: np.ndarray, list_size: int, exact: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """The likeliest message of each word that passes the CRC, and whether none does."""
        if list_size == 1 and not self.crc_bits:
            return self._decoder(llrs, 1, exact)[0][:, 0], np.zeros(len(llrs), bool)
        if llrs.size * list_size > _BATCH_BITS:
            parts = (self._best_paths(half, list_size, exact) for half in np.array_split(llrs, 2))
            messages, failed = map(np.concatenate, zip(*parts, strict=True))
            return messages, failed
        paths, metrics = self._decoder(llrs, list_size, exact)
        messages, fails = paths[..., : self.k], np.zeros(metrics.shape, bool)
        if self.crc_bits:
            crcs = self._crc_of(messages.reshape(-1, self.k)).reshape(*fails.shape, self.crc_bits)
            fails = (crcs != paths[..., self.k :]).any(axis=2)
            # Erased bits decode to zeros, and a message of zeros passes every CRC.
            if len(gapped := np.flatnonzero(~llrs.all(axis=1))):
                lost = _erased_inputs(llrs[gapped] == 0)[:, ~self._is_frozen].sum(axis=1)
                is_guess = (lost > 0)[:, None] & ~messages[gapped].any(axis=2)
                is_short = np.count_nonzero(llrs[gapped], axis=1) < self.k
                fails[gapped] |= is_guess | is_short[:, None]
        best = np.arange(len(llrs)), np.lexsort((metrics, fails))[:, 0]
        return messages[best], fails[best]

    @cached_property
    def _is_frozen(self) -> np.ndarray:
        return np.isin(np.arange(self.n), self.frozen)

    @cached_property
    def _decoder(self) -> ListDecoder:
        return ListDecoder(self._is_frozen)

    @cached_property
    def _crc_of(self) -> LinearMap:
        """The register starts at 0, and the first bit has the highest power."""
        divisor, remainders = CRC_POLYNOMIALS[self.crc_bits], [1 << self.crc_bits - 1]
        for _ in range(self.k):
            remainders.append(min(remainders[-1] << 1, remainders[-1] << 1 ^ divisor))
        bits = np.array(remainders[:0:-1])[:, None] >> np.arange(self.crc_bits)[::-1] & 1
        return LinearMap(bits.astype(np.uint8))


def _erased_inputs(erased: np.ndarray) -> np.ndarray:
    """For each word, the bits of u that successive cancellation can only guess."""
    nodes = erased[:, None, :]
    while nodes.shape[2] > 1:
        first, second = np.split(nodes, 2, axis=2)
        nodes = np.stack([first | second, first & second], axis=2)
        nodes = nodes.reshape(len(erased), -1, first.shape[2])
    return nodes[:, :, 0]


def _ranking(n: int, k: int, design_ebn0_db: float | None) -> np.ndarray:
    if design_ebn0_db is not None:
        eb_n0 = 10 ** (check.number("design_ebn0_db", design_ebn0_db, -5, 20) / 10)
        return construction.gaussian_order(n, eb_n0 * k / n)
    if n > construction.NR_LENGTH:
        raise ValueError(
            f"n must be at most {construction.NR_LENGTH} in the 5G order, not {n}: give "
            "design_ebn0_db, such as 2, to rank the bits by the Gaussian approximation"
        )
    return construction.nr_order(n)
