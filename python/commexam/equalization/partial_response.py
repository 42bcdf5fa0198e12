"""Partial-response signalling: ISI that is put there on purpose."""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from ..modulation.constellation import Constellation
from . import isi_trellis as isi
from .level_coder import LevelCoder, leading_term
from .limits import checked_taps

NAMED = {"duobinary": (1, 1), "modified duobinary": (1, 0, -1), "dicode": (1, -1)}
_LARGEST = 1000


class PartialResponse(Design):
    """PAM symbols of unit energy, filtered by a polynomial in the delay D.

    The filter starts as if the lowest symbol had always been sent.

    Args:
        polynomial: integers, the constant term first; or `"duobinary"`, `"modified duobinary"`
            or `"dicode"`.
        order: 2, 4, 8 or 16 symbols, with Gray labels. order^terms may reach 65536.
        precode: make each level tell its own data, so that no error spreads. By default it is
            done where a precoder exists.

    >>> duobinary = PartialResponse("duobinary")
    >>> duobinary.encode([1, 0, 1, 1, 0]).real.tolist()
    [0.0, 2.0, 0.0, 0.0, 2.0]
    """

    polynomial: np.ndarray
    order: int
    precode: bool
    _caption = "{0.levels.size} levels"

    def __init__(
        self, polynomial: ArrayLike = "duobinary", order: int = 2, precode: bool | None = None
    ) -> None:
        if order not in (2, 4, 8, 16):
            raise ValueError(f"order must be 2, 4, 8 or 16, not {order!r}")
        order = int(order)
        terms = _checked_polynomial(polynomial, order)
        exists = leading_term(terms, order)[1] % 2 == 1
        if precode and not exists:
            raise ValueError(
                f"precode: {terms.tolist()} has no precoder for order {order}, as its first term "
                f"that {order} does not divide has no inverse modulo {order}"
            )
        self._define(
            polynomial=terms, order=order, precode=bool(exists if precode is None else precode)
        )

    @cached_property
    def constellation(self) -> Constellation:
        """The symbols that enter the filter."""
        return Constellation.named(f"{self.order}pam")

    @property
    def levels(self) -> np.ndarray:
        """The noiseless samples, from the lowest up."""
        coder = coder_of(self)
        return coder.level(np.unique(coder.sums))

    @property
    def probabilities(self) -> np.ndarray:
        """Of each of the `levels`, for random data."""
        counts = np.unique(coder_of(self).sums, return_counts=True)[1]
        return counts / counts.sum()

    @property
    def mean_energy(self) -> float:
        return float(self.polynomial @ self.polynomial)

    def spectrum(self, frequencies: ArrayLike) -> np.ndarray:
        """X(f)/T of the pulse of least bandwidth, centred on time 0; f in cycles per symbol."""
        f = check.vector("frequencies", np.ravel(frequencies), float, 0, 1 << 20)
        times = np.arange(len(self.polynomial)) - (len(self.polynomial) - 1) / 2
        return np.exp(-2j * np.pi * np.outer(f, times)) @ self.polynomial * (abs(f) <= 0.5)

    def encode(self, bits: ArrayLike, filtered: bool = True) -> np.ndarray:
        """Bits to levels; or without `filtered`, to the symbols for a channel that filters them."""
        return coder_of(self).encoder(filtered)(bits)

    def decode(self, samples: ArrayLike, detection: str = "sequence") -> np.ndarray:
        """Levels to bits, by the Viterbi algorithm or `"symbol"` by symbol."""
        return coder_of(self).decoder(detection)(samples)


@lru_cache(maxsize=16)
def coder_of(response: PartialResponse) -> LevelCoder:
    return LevelCoder(response.polynomial, response.constellation, response.precode)


def level_labels(response: PartialResponse) -> np.ndarray:
    """The label that each of `response.levels` stands for."""
    coder = coder_of(response)
    return coder.labels[np.unique(coder.sums, return_index=True)[1]]


def _checked_polynomial(polynomial: ArrayLike, order: int) -> np.ndarray:
    if isinstance(polynomial, str) and not any(map(str.isdigit, polynomial)):
        name = polynomial.replace("_", " ").replace("-", " ")
        polynomial = NAMED[check.choice("polynomial, if not integers,", name, NAMED)]
    longest = isi.most_taps(order)
    terms = np.trim_zeros(checked_taps("polynomial", polynomial, longest))
    if terms.imag.any() or (terms != terms.round()).any() or abs(terms).max() > _LARGEST:
        raise ValueError(f"polynomial must be integers from -{_LARGEST} to {_LARGEST}")
    return check.frozen(terms, np.int64)
