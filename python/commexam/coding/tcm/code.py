"""Trellis-coded modulation: a trellis whose branches send points of a constellation."""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._design import Design
from ..._items import as_bits, as_samples, pack, padded, unpack
from ...modulation.constellation import Constellation, as_constellation
from ...trellis.trellis import ANY_STATE, Trellis, tail_inputs
from .. import notation
from .codec import TcmCodec
from .distance import Events, PairGraph
from .partition import MAX_POINTS, set_partition
from .ungerboeck import PARITY_CHECKS, feedback_tables

MAX_STATES = 256
_UNCODED = dict(enumerate(["bpsk", "qpsk", "8psk", "16qam", "32cross", "64qam"], start=1))


class TcmCode(Design):
    """A trellis code of up to 256 states on up to 256 points. The encoder starts in state 0.

    Args:
        next_state: a table `[state][input]`. An input is a word of message bits, the first
            most significant.
        output: in the same shape, the index in `constellation.points` that each branch sends.

    >>> code = TcmCode.ungerboeck("8psk", states=8)
    >>> round(code.free_distance**2, 2), round(code.coding_gain_db(), 1)
    (4.59, 3.6)
    """

    constellation: Constellation
    trellis: Trellis
    _caption = "{0.trellis.states} states"

    def __init__(
        self, constellation: Constellation | str, next_state: ArrayLike, output: ArrayLike
    ) -> None:
        points = as_constellation(constellation)
        check.integer("the number of points in constellation", points.order, 2, MAX_POINTS)
        trellis = Trellis(next_state, check.indices("output", output, points.order))
        check.integer("the number of states in next_state", trellis.states, 1, MAX_STATES)
        if trellis.inputs < 2 or trellis.inputs & trellis.inputs - 1:
            raise ValueError(f"next_state must have 2, 4, 8... columns, not {trellis.inputs}")
        self._define(constellation=points, trellis=trellis)
        if self._pairs.is_catastrophic():
            raise ValueError(
                "next_state and output give a catastrophic code: two messages that differ "
                "for ever can send the same points"
            )

    @classmethod
    def ungerboeck(cls, constellation: str = "8psk", states: int = 8) -> TcmCode:
        """For `"8psk"`, `"16qam"`, `"32cross"` or `"64qam"`, with 4, 8, 16, 32 or 64 states."""
        given = as_constellation(constellation)
        for name, codes in PARITY_CHECKS.items():
            if given in (Constellation.named(name), Constellation.named(name, normalize=False)):
                if states not in list(codes):
                    raise ValueError(f"states must be one of {list(codes)}, not {states!r}")
                return cls.from_parity_checks(given, check.frozen(codes[states]))
        raise ValueError(
            f"constellation must be one of {', '.join(PARITY_CHECKS)}; for others, use "
            "TcmCode.from_parity_checks"
        )

    @classmethod
    def from_parity_checks(
        cls, constellation: Constellation | str, parity_checks: ArrayLike
    ) -> TcmCode:
        """The systematic code with the polynomials h0, h1..., on the labels of `set_partition`.

        They are octal, as in Ungerboeck's tables: `[0o11, 0o2, 0o4]` or `"11 2 4"`; or text such
        as `"1+D^3, D, D^2"`. Message bits beyond the polynomials stay uncoded, and come first.
        """
        points = set_partition(constellation).constellation
        notation.warn_if_meant_as_octal(
            "parity_checks",
            parity_checks,
            lambda text: round(cls.from_parity_checks(constellation, text).free_distance, 6),
        )
        checks = notation.parity_checks(parity_checks)
        check.integer("the bits of a point in constellation", points.bits_per_symbol, 2, 8)
        check.integer("the number of parity_checks", len(checks), 2, points.bits_per_symbol)
        if not (checks[0] & 1 and 1 < checks[0] < 2 * MAX_STATES):
            raise ValueError("parity_checks must begin with h0, which is odd, from 3 to 777 octal")
        if int(checks.max()).bit_length() > int(checks[0]).bit_length():
            raise ValueError("parity_checks must begin with h0, and none may be longer than it")
        return cls(points, *feedback_tables(checks, points.bits_per_symbol - 1))

    def __repr__(self) -> str:
        return f"<TcmCode {self.trellis.states} states on {self.constellation.order} points>"

    @property
    def bits_per_symbol(self) -> int:
        """Message bits in a symbol."""
        return self.trellis.inputs.bit_length() - 1

    @cached_property
    def tail_length(self) -> int:
        """The symbols that lead a terminated frame back to state 0."""
        arrives = np.arange(self.trellis.states) == 0
        for steps in range(2 * self.trellis.states):
            if arrives.all():
                return steps
            arrives = arrives[self.trellis.next_state].any(axis=1)
        raise ValueError("terminated: no tail of one length leads from every state to state 0")

    @property
    def free_distance(self) -> float:
        """The least Euclidean distance between two paths that part and meet again."""
        return self._nearest.squared_distance**0.5

    @property
    def multiplicity(self) -> float:
        """The mean number of paths at the free distance that part from the one sent at a step."""
        return self._nearest.paths

    @property
    def bit_multiplicity(self) -> float:
        """The same, each counted with its wrong message bits.

        At low noise the bit error rate nears this, over `bits_per_symbol`, times
        Q(free_distance / sqrt(2 N0)).
        """
        return self._nearest.bit_errors

    @cached_property
    def parallel_distance(self) -> float:
        """The least distance between parallel branches; infinite if there are none."""
        return self._pairs.nearest_events(parallel=True).squared_distance ** 0.5

    @cached_property
    def diverging_distance(self) -> float:
        """The least distance between paths through different states."""
        return self._pairs.nearest_events(parallel=False).squared_distance ** 0.5

    def coding_gain_db(self, reference: Constellation | str | None = None) -> float:
        """The asymptotic gain over an uncoded constellation, at equal energy per bit.

        By default that is the one with as many message bits: BPSK, QPSK, 8-PSK, 16-QAM, 32-cross
        or 64-QAM.
        """
        if reference is None and self.bits_per_symbol not in _UNCODED:
            raise ValueError("reference must be given for more than 6 bits per symbol")
        plain = as_constellation(reference or _UNCODED[self.bits_per_symbol])
        energies = abs(self.constellation.points[self.trellis.output]) ** 2
        energy = self._pairs.state_shares @ energies.mean(axis=1)
        coded = self.free_distance**2 * self.bits_per_symbol / energy
        uncoded = plain.min_distance**2 * plain.bits_per_symbol / plain.mean_energy
        return float(10 * np.log10(coded / uncoded))

    def encoded_length(self, message_bits: int, terminated: bool = False) -> int:
        """The symbols that `encode` gives for this many message bits."""
        return -(-message_bits // self.bits_per_symbol) + (self.tail_length if terminated else 0)

    def encode(self, bits: ArrayLike, terminated: bool = False) -> np.ndarray:
        """The symbols, then any tail. A partial last word is completed with zeros."""
        words = pack(padded(as_bits(bits), self.bits_per_symbol), self.bits_per_symbol)
        walker = self._codec.walker
        indices, end = walker.walk(words[None], np.zeros(1))
        if terminated:
            indices = np.hstack([indices, walker.walk(self._tail_inputs[end], end)[0]])
        return self._codec.points.take(indices[0])

    def decode(self, symbols: ArrayLike, terminated: bool = False) -> np.ndarray:
        """The likeliest message bits, for symbols at the scale of the constellation."""
        samples = as_samples(symbols)
        words = len(samples) - self.encoded_length(0, terminated)
        if words < 0:
            raise ValueError(f"symbols must include the tail of {self.tail_length}")
        if not words:
            return np.empty(0, np.uint8)
        last = 0 if terminated else ANY_STATE
        path = self._codec.search.long_frame(samples.view(np.float32), self._codec.depth, 0, last)
        return unpack(path[:words], self.bits_per_symbol)

    @cached_property
    def _codec(self) -> TcmCodec:
        return tcm_codec(self)

    @cached_property
    def _tail_inputs(self) -> np.ndarray:
        return tail_inputs(self.trellis, self.tail_length)

    @property
    def _pairs(self) -> PairGraph:
        return self._codec.pairs

    @cached_property
    def _nearest(self) -> Events:
        return self._pairs.nearest_events()


@lru_cache(8)
def tcm_codec(code: TcmCode) -> TcmCodec:
    """The encoder, decoder and distance graph of `code`, which keep their tables between calls."""
    return TcmCodec(code.trellis, code.constellation.points)
