"""Constellations: points in the plane, and the bits that label them."""

from __future__ import annotations

import re
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import as_bits, as_llrs, as_samples, look_up, pack, padded
from ..text.parse import lenient_list
from . import geometry
from .demapper import Demapper
from .shapes import SHAPES

MAX_POINTS = 1024
METHODS = ("exact", "max-log")


class Constellation(Design):
    """2 to 1024 distinct points, a power of two. `Constellation.named` gives the usual ones.

    Args:
        points: complex numbers, or text such as `"1+j, -1+j, -1-j, 1-j"`.
        labels: the number that each point carries, first bit most significant; by default 0, 1...
        normalize: scale the points to unit mean energy.

    >>> qam = Constellation.named("16qam")
    >>> (qam.map([1, 0, 0, 1]) * 10**0.5).round().tolist(), qam.is_gray
    ([(3-1j)], True)
    """

    points: np.ndarray
    labels: np.ndarray
    _caption = "{0.order} points"

    def __init__(
        self, points: ArrayLike, labels: ArrayLike | None = None, normalize: bool = True
    ) -> None:
        typed = lenient_list("points", points) if isinstance(points, str) else points
        plane = check.vector("points", typed, np.complex128, 2, MAX_POINTS)
        order = len(plane)
        if order & order - 1:
            raise ValueError(f"points must number 2, 4, 8... up to {MAX_POINTS}, not {order}")
        size = check.number("the largest of points", abs(plane).max(), 1e-6, 1e6)
        if geometry.distances(plane).min() < 1e-6 * size:
            raise ValueError("points must all differ")
        if labels is not None and np.size(labels) != order:
            raise ValueError(f"labels must be {order} integers, one for each point")
        scale = np.mean(abs(plane) ** 2) ** -0.5 if normalize else 1
        self._define(
            points=check.frozen(plane * scale),
            labels=check.permutation("labels", range(order) if labels is None else labels, order),
        )

    @staticmethod
    def named(name: str, normalize: bool = True) -> Constellation:
        """`"bpsk"`, `"qpsk"`, `"8psk"`, `"16qam"`, `"4pam"`, `"8qam"`, `"32cross"`, `"v29"`...

        Without `normalize`, PAM and QAM lie on the odd integers.
        """
        plain = re.sub(r"[-_. ]", "", name) if isinstance(name, str) else name
        typed = plain if str(plain).lower() in SHAPES else name  # An error quotes it as it came.
        return _named(check.choice("constellation", typed, SHAPES), bool(normalize))

    def __repr__(self) -> str:
        name = usual_name(self)
        return f"Constellation.named({name!r})" if name else super().__repr__()

    @property
    def order(self) -> int:
        return len(self.points)

    @property
    def bits_per_symbol(self) -> int:
        return self.order.bit_length() - 1

    @cached_property
    def by_label(self) -> np.ndarray:
        """The points in the order of their labels."""
        return check.frozen(self.points[np.argsort(self.labels)])

    @property
    def mean_energy(self) -> float:
        return float(np.mean(abs(self.points) ** 2))

    @cached_property
    def min_distance(self) -> float:
        return float(geometry.distances(self.points).min())

    @property
    def is_gray(self) -> bool:
        """Whether the labels of all nearest neighbours differ in one bit."""
        change = np.bitwise_xor(*self.labels[self.neighbours().T])
        return not (change & change - 1).any()

    def neighbours(self, within: float | None = None) -> np.ndarray:
        """The index pairs at most `within` apart: by default, at the minimum distance."""
        reach = self.min_distance if within is None else check.number("within", within, 0, 1e9)
        return np.argwhere(np.triu(geometry.distances(self.points) <= reach * geometry.SLACK))

    def gray_labels(self, within: float | None = None) -> np.ndarray | None:
        """Labels that differ in one bit for all `neighbours(within)`; None if none exist."""
        pairs = self.neighbours(within)
        if self.is_gray and len(pairs) <= len(self.neighbours()):
            return self.labels
        return geometry.gray_labels(self.order, pairs)

    def phase_margin(self, ring_known: bool = False) -> float:
        """The phase error, in radians, at which noiseless decisions start to fail."""
        return geometry.phase_margin(self.points, ring_known)

    def map(self, bits: ArrayLike) -> np.ndarray:
        """Bits to symbols. A partial last label is completed with zeros."""
        width = self.bits_per_symbol
        return look_up(self._table, pack(padded(as_bits(bits), width), width)).view(np.complex64)

    def demap(self, symbols: ArrayLike) -> np.ndarray:
        """The bits of the point nearest to each symbol."""
        return (demapper_for(self)(np.asarray(symbols), 1.0, exact=False) > 0).view(np.uint8)

    def nearest(self, symbols: ArrayLike) -> np.ndarray:
        """The index in `points` of the point nearest to each symbol."""
        return np.argsort(self.labels)[pack(self.demap(symbols), self.bits_per_symbol)]

    def soft_demap(
        self,
        symbols: ArrayLike,
        noise_variance: ArrayLike,
        method: str = "exact",
        priors: ArrayLike | None = None,
        bit_priors: ArrayLike | None = None,
    ) -> np.ndarray:
        """The LLR of each bit, where P(x | y) is in proportion to P(x) exp(-|y - x|^2 / N0).

        Args:
            noise_variance: N0, or one N0 for each symbol.
            method: `"exact"` sums over the points, `"max-log"` takes the likeliest.
            priors: the probability of each point.
            bit_priors: a priori LLRs. The result includes them.
        """
        samples = np.asarray(symbols, np.complex64).ravel()
        variance = np.asarray(noise_variance).ravel()
        if len(variance) not in (1, len(samples)):
            raise ValueError("noise_variance must be one number, or one for each symbol")
        for extreme in (variance.min(), variance.max()) if len(variance) else (1,):
            check.noise_variance(np.asarray(extreme).item())
        known = as_llrs([] if bit_priors is None else bit_priors)
        if bit_priors is not None and len(known) != len(samples) * self.bits_per_symbol:
            raise ValueError(f"bit_priors must be {self.bits_per_symbol} LLRs for each symbol")
        exact = check.choice("method", method, METHODS) == "exact"
        return demapper_with(self, priors)(samples, variance, exact, known)

    def log_densities(self, symbols: ArrayLike, noise_variance: float) -> np.ndarray:
        """ln p(y | x) = -|y - x|^2 / N0 - ln(pi N0), as a table [symbol, point]."""
        variance = check.noise_variance(noise_variance)
        error = as_samples(symbols)[:, None] - self.points
        return -(error.real**2 + error.imag**2) / variance - np.log(np.pi * variance)

    def posteriors(
        self, symbols: ArrayLike, noise_variance: float, priors: ArrayLike | None = None
    ) -> np.ndarray:
        """P(x | y), as a table [symbol, point]."""
        weights = None if priors is None else checked_priors(self, priors)
        variance = np.array([check.noise_variance(noise_variance)])
        return posteriors_of(self, as_samples(symbols), variance, weights)

    @cached_property
    def _table(self) -> np.ndarray:
        return self.by_label.astype(np.complex64).view(np.int64)


@lru_cache(maxsize=64)
def demapper_for(constellation: Constellation) -> Demapper:
    """`soft_demap` without its checks."""
    return Demapper(constellation.by_label)


def demapper_with(constellation: Constellation, priors: ArrayLike | None) -> Demapper:
    if priors is None:
        return demapper_for(constellation)
    by_label = checked_priors(constellation, priors)[np.argsort(constellation.labels)]
    return Demapper(constellation.by_label, by_label)


def posteriors_of(
    constellation: Constellation,
    symbols: np.ndarray,
    variances: np.ndarray,
    priors: np.ndarray | None,
) -> np.ndarray:
    """`posteriors` without its checks, for one noise variance or one for each symbol."""
    error = symbols[:, None] - constellation.points
    scores = -(error.real**2 + error.imag**2) / variances[:, None]
    if priors is not None:
        with np.errstate(divide="ignore"):
            scores += np.log(priors)
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def checked_priors(constellation: Constellation, priors: ArrayLike) -> np.ndarray:
    weights = check.vector("priors", priors, np.float64, constellation.order, constellation.order)
    if weights.min() < 0 or not weights.any():
        raise ValueError("priors must be probabilities: none negative, and not all 0")
    return weights / weights.sum()


def usual_name(constellation: Constellation) -> str | None:
    """The name for which `Constellation.named` gives it, if there is one."""
    alike = (name for name, shape in SHAPES.items() if len(shape()[0]) == constellation.order)
    return next((name for name in alike if Constellation.named(name) == constellation), None)


def as_constellation(value: Constellation | str) -> Constellation:
    """What every `constellation` argument takes: the object, or a name."""
    return value if isinstance(value, Constellation) else Constellation.named(value)


@cache
def _named(name: str, normalize: bool) -> Constellation:
    points, labels = SHAPES[name]()
    return Constellation(points, labels.ravel(), normalize)
