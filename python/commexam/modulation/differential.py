"""Differential PSK: the bits choose the phase step from one symbol to the next."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks as check
from .._design import Design
from .._items import bit_table
from .._streaming import Framer, Processor
from . import differential_kernels as kernels
from .constellation import Constellation

#: The phase step of each label, in eighths of a turn. The labels are Gray-coded.
_STEPS = {
    "dbpsk": (0, 4),
    "dqpsk": (0, 2, 6, 4),
    "pi/4-dqpsk": (1, 3, 7, 5),
    "d8psk": (0, 1, 3, 2, 7, 6, 4, 5),
}
_PHASORS = np.exp(2j * np.pi * np.arange(8) / 8).round(12).astype(np.complex64)


class Dpsk(Design):
    """DBPSK, DQPSK, π/4-DQPSK or D8PSK, detected from two symbols without a carrier phase.

    Both ends take the symbol before the first to be 1. So with an unknown carrier phase, only
    the bits of the first symbol may be wrong.

    Args:
        name: `"dbpsk"`, `"dqpsk"`, `"pi/4-dqpsk"` or `"d8psk"`.

    >>> dqpsk = Dpsk("dqpsk")
    >>> symbols = dqpsk.modulate([0, 0, 0, 1, 1, 1])
    >>> np.angle(symbols, deg=True).tolist(), dqpsk.demodulate(symbols).tolist()
    ([0.0, 90.0, -90.0], [0, 0, 0, 1, 1, 1])
    """

    name: str
    _caption = "{0.name}"

    def __init__(self, name: str = "dqpsk") -> None:
        if isinstance(name, str):
            name = re.sub(r"(?i)(pi|π)[/_ -]?4[_ -]?", "pi/4-", name)
        self._define(name=check.choice("name", name, _STEPS))

    @cached_property
    def steps(self) -> Constellation:
        """The phase steps as points on the unit circle, with their labels."""
        return Constellation(_PHASORS[list(_STEPS[self.name])], normalize=False)

    @property
    def bits_per_symbol(self) -> int:
        return self.steps.bits_per_symbol

    def modulate(self, bits: ArrayLike) -> np.ndarray:
        """Bits to symbols. A partial last label is completed with zeros."""
        return modulator(self)(bits)

    def demodulate(self, symbols: ArrayLike) -> np.ndarray:
        """The bits of the step that is nearest to y[k] conj(y[k - 1])."""
        return demodulator(self)(symbols)

    def soft_demodulate(self, symbols: ArrayLike, noise_variance: float) -> np.ndarray:
        """The LLR of each bit, for symbols of unit energy and an unknown carrier phase.

        The likelihood of a step s is I0(2 |y[k] + s y[k - 1]| / N0). The result is within 0.007
        of the exact one.
        """
        variance = check.noise_variance(noise_variance)
        return soft_demodulator(self, lambda: variance)(symbols)

    def bit_error_rate(self, ebn0_db: ArrayLike) -> np.ndarray:
        """The exact rate of `demodulate` in white Gaussian noise.

        It sums, over the decision boundaries, the probability that noise turns the step beyond
        each, by the integral of Pawula, Rice and Roberts. For DBPSK that is exp(-Eb/N0) / 2.
        """
        size, width = 1 << self.bits_per_symbol, self.bits_per_symbol
        esn0 = width * 10 ** (np.clip(ebn0_db, -300, 300) / 10)
        labels = np.arange(size) ^ np.arange(size) >> 1
        wrong = [bit_table(width)[labels ^ np.roll(labels, n)].mean() for n in range(size // 2 + 1)]
        boundaries = (2 * np.arange(size // 2) + 1)[:, None] * np.pi / size
        angles, weights = np.polynomial.legendre.leggauss(256)
        gaps = 1 - np.cos(boundaries) * np.cos(angles * np.pi / 2)
        beyond = np.exp(-np.multiply.outer(esn0, gaps)) * np.sin(boundaries) / gaps @ weights / 4
        return beyond @ np.diff(wrong)


def as_dpsk(value: Dpsk | str) -> Dpsk:
    return value if isinstance(value, Dpsk) else Dpsk(value)


def modulator(dpsk: Dpsk) -> Processor:
    return _Modulator(dpsk)


def demodulator(dpsk: Dpsk) -> Processor:
    # Mirrored and turned so that the step of 00 lies at 45 degrees, I and Q give a bit each.
    turn = _PHASORS[1 + _STEPS[dpsk.name][0]]

    def decide(symbols: np.ndarray, bits: np.ndarray) -> None:
        if dpsk.bits_per_symbol > 2:
            bits[:] = dpsk.steps.demap(symbols[1:] * symbols[:-1].conj())
        else:
            kernels.decide(symbols.view(np.float32), turn.real, turn.imag, bits)

    return _PairDetector(decide, np.uint8, dpsk.bits_per_symbol)


def soft_demodulator(dpsk: Dpsk, noise_variance: Callable[[], float]) -> Processor:
    steps = _PHASORS[list(_STEPS[dpsk.name])]

    def weigh(symbols: np.ndarray, llrs: np.ndarray) -> None:
        kernels.weigh(symbols, steps, np.float32(2 / noise_variance()), llrs)

    return _PairDetector(weigh, np.float32, dpsk.bits_per_symbol)


class _Modulator(Processor):
    """The phase is a whole number of eighths of a turn, so it never drifts."""

    def __init__(self, dpsk: Dpsk) -> None:
        self._width, self._steps = dpsk.bits_per_symbol, np.array(_STEPS[dpsk.name], np.uint8)
        super().__init__(np.uint8, np.complex64, Fraction(1, self._width))

    def _reset(self) -> None:
        self._framer, self._phase = Framer(self._width, np.uint8), 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        return self._symbols(self._framer.push(items))

    def _flush(self) -> np.ndarray:
        return self._symbols(self._framer.flush())

    def _symbols(self, bits: np.ndarray) -> np.ndarray:
        symbols = self._new_output(len(bits) // self._width)
        table, words = _PHASORS.view(np.int64), symbols.view(np.int64)
        self._phase = kernels.accumulate(bits, self._steps, self._phase, table, words)
        return symbols


class _PairDetector(Processor):
    """`detect(symbols, output)` gives an output for each symbol but the first, its reference."""

    def __init__(self, detect: Callable[..., None], output: DTypeLike, width: int) -> None:
        self._detect, self._width = detect, width
        super().__init__(np.complex64, output, width)

    def _reset(self) -> None:
        self._previous = _PHASORS[0]

    def _process(self, items: np.ndarray) -> np.ndarray:
        output = self._new_output(len(items) * self._width)
        if len(items):
            self._detect(np.array([self._previous, items[0]]), output[: self._width])
            self._detect(items, output[self._width :])
            self._previous = items[-1]
        return output
