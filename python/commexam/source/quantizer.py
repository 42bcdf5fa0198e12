"""Scalar quantisers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import as_bits, finite_signal, pack, unpack

MAX_BITS = 16
_MAX_ROUNDS = 2000


class Quantizer(Design):
    """Replaces each real sample by one of 2, 4, 8... levels: Proakis and Salehi, section 6.4.

    Args:
        levels: rising, up to 65536.
        thresholds: those between the levels; by default halfway.

    >>> pcm = Quantizer.uniform(2, peak=1)
    >>> pcm.quantize([-0.9, 0.1]).tolist(), pcm.encode([-0.9, 0.1]).tolist()
    ([-0.75, 0.25], [0, 0, 1, 0])
    """

    levels: np.ndarray
    thresholds: np.ndarray
    _caption = "{0.bits} bits"

    def __init__(self, levels: ArrayLike, thresholds: ArrayLike | None = None) -> None:
        values = check.vector("levels", levels, float, 2, 1 << MAX_BITS)
        count = len(values)
        if count & count - 1 or (np.diff(values) <= 0).any():
            raise ValueError("levels must rise, and number 2, 4, 8... up to 65536")
        given = _halfway(values) if thresholds is None else thresholds
        borders = check.vector("thresholds", given, float, count - 1, count - 1)
        if (borders < values[:-1]).any() or (borders > values[1:]).any():
            raise ValueError("thresholds must each lie between two neighbouring levels")
        self._define(levels=values, thresholds=borders)

    @classmethod
    def uniform(cls, bits: int, peak: float = 1.0) -> Quantizer:
        """Equal steps from `-peak` to `peak`, with no level at 0."""
        return cls._companded(bits, peak, lambda y: y)

    @classmethod
    def mu_law(cls, bits: int, mu: float = 255, peak: float = 1.0) -> Quantizer:
        """Equal steps in ln(1 + mu |x|) / ln(1 + mu): the curve that G.711 follows in segments."""
        mu = check.number("mu", mu, 1e-3, 1e6)
        return cls._companded(bits, peak, lambda y: np.expm1(y * np.log1p(mu)) / mu)

    @classmethod
    def a_law(cls, bits: int, a: float = 87.6, peak: float = 1.0) -> Quantizer:
        """Linear up to 1 / `a` of the peak, and logarithmic above."""
        a = check.number("a", a, 1, 1e6)

        def expand(y: np.ndarray) -> np.ndarray:
            y = y * (1 + np.log(a))
            return np.where(y < 1, y, np.exp(y - 1)) / a

        return cls._companded(bits, peak, expand)

    @classmethod
    def lloyd_max(cls, bits: int, samples: ArrayLike) -> Quantizer:
        """The least squared error on these samples: each level is the mean of its cell."""
        count, values = 1 << check.integer("bits", bits, 1, MAX_BITS), np.sort(_real(samples))
        if len(distinct := np.unique(values)) < count:
            raise ValueError(f"samples must have {count} different values, not {len(distinct)}")
        # The best levels are about as dense as the cube root of the samples' density.
        knots = distinct[np.linspace(0, len(distinct) - 1, min(len(distinct), 2000)).astype(int)]
        weight = np.r_[0, np.cumsum(np.diff(knots) ** (2 / 3))]
        levels = np.interp((np.arange(count) + 0.5) / count * weight[-1], weight, knots)
        sums = np.r_[0, np.cumsum(values)]
        for _ in range(_MAX_ROUNDS):
            ends = np.r_[0, np.searchsorted(values, _halfway(levels)), len(values)]
            sizes = np.diff(ends)
            means = np.where(sizes > 0, np.diff(sums[ends]) / sizes.clip(1), levels)
            if np.array_equal(means, levels):
                break
            levels = means
        return cls(levels)

    @property
    def bits(self) -> int:
        return len(self.levels).bit_length() - 1

    def quantize(self, samples: ArrayLike) -> np.ndarray:
        """The level of each sample."""
        return self.levels[self._cells(samples)]

    def encode(self, samples: ArrayLike) -> np.ndarray:
        """The number of each sample's level, from the lowest up, first bit most significant."""
        return unpack(self._cells(samples), self.bits)

    def decode(self, bits: ArrayLike) -> np.ndarray:
        """The level of each whole word."""
        if len(words := as_bits(bits)) % self.bits:
            raise ValueError(f"bits must be whole words of {self.bits}, not {len(words)} bits")
        return self.levels[pack(words, self.bits)]

    def sqnr_db(self, samples: ArrayLike) -> float:
        """The measured ratio of the signal's power to that of the error."""
        values = _real(samples)
        return _ratio_db(values, np.mean((self.quantize(values) - values) ** 2))

    def theory_sqnr_db(self, samples: ArrayLike) -> float:
        """That for an error that is uniform in each cell, step^2 / 12, without overload."""
        values, inner = _real(samples), self.thresholds
        edges = np.r_[2 * self.levels[0] - inner[0], inner, 2 * self.levels[-1] - inner[-1]]
        return _ratio_db(values, np.mean(np.diff(edges)[self._cells(values)] ** 2) / 12)

    def _cells(self, samples: ArrayLike) -> np.ndarray:
        return np.searchsorted(self.thresholds, _real(samples), side="right")

    @classmethod
    def _companded(
        cls, bits: int, peak: float, expand: Callable[[np.ndarray], np.ndarray]
    ) -> Quantizer:
        count = 1 << check.integer("bits", bits, 1, MAX_BITS)
        even = np.arange(1 - count, count) / count  # levels and thresholds in turn
        marks = check.number("peak", peak, 1e-12, 1e12) * np.sign(even) * expand(abs(even))
        return cls(marks[::2], marks[1::2])


def _halfway(levels: np.ndarray) -> np.ndarray:
    return (levels[:-1] + levels[1:]) / 2


def _real(samples: ArrayLike) -> np.ndarray:
    if (values := finite_signal("samples", samples)).imag.any():
        raise ValueError("samples must be real: quantise I and Q each by itself")
    return values.real.astype(float)


def _ratio_db(values: np.ndarray, error: float) -> float:
    with np.errstate(divide="ignore"):
        return float(10 * np.log10(np.mean(values**2) / error))
