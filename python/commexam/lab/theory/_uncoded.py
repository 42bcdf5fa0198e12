"""The exact error rates of any constellation under nearest-point decisions.

Noise carries a point along a ray. Each border between decision regions that it crosses changes the
number of wrong bits, so the mean is a sum over points and borders of Craig's integral.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._items import bit_table
from ...modulation.constellation import Constellation, as_constellation
from ...modulation.geometry import borders, in_border_frame
from ._craig import at_each, quadrature, radial_tail

_MAX_SECTORS = 250_000


def bit_error_rate(
    constellation: Constellation | str, ebn0_db: ArrayLike, diversity: ArrayLike | None = None
) -> np.ndarray:
    """For any labels. Without symmetries, the constellation may have up to 256 points.

    >>> bit_error_rate("16qam", [4, 10]).round(6).tolist()
    [0.058624, 0.001754]
    """
    return turned_error_rate(as_constellation(constellation), True, ebn0_db, diversity)


def symbol_error_rate(
    constellation: Constellation | str, ebn0_db: ArrayLike, diversity: ArrayLike | None = None
) -> np.ndarray:
    """The probability of a wrong point; Es/N0 is Eb/N0 times the bits of a symbol.

    >>> round(float(symbol_error_rate("qpsk", 4)), 4)
    0.0248
    """
    return turned_error_rate(as_constellation(constellation), False, ebn0_db, diversity)


def required_ebn0_db(
    constellation: Constellation | str,
    *,
    ber: float | None = None,
    ser: float | None = None,
    diversity: ArrayLike | None = None,
) -> float:
    """Where the bit error rate is `ber`, or the symbol error rate is `ser`.

    >>> round(required_ebn0_db("bpsk", ber=1e-5), 2)
    9.59
    """
    from scipy.optimize import brentq

    if (ber is None) == (ser is None):
        raise ValueError("give either ber or ser")
    points, by_bit = as_constellation(constellation), ser is None
    highest = float(turned_error_rate(points, by_bit, -30, diversity))
    target = check.number("ber" if by_bit else "ser", ber if by_bit else ser, 1e-20, highest)
    return brentq(
        lambda db: turned_error_rate(points, by_bit, db, diversity) / target - 1, -30, 300
    )


def turned_error_rate(
    points: Constellation, by_bit: bool, ebn0_db: ArrayLike, diversity: Any, phase: float = 0
) -> np.ndarray:
    """Of bits or of symbols, where the points arrive turned by `phase`."""
    tail, (radii, weights, floor) = radial_tail(diversity), _radii(points, by_bit, phase)
    return at_each(ebn0_db, lambda ratio: floor + float(weights @ tail(radii * ratio)))


@lru_cache(8)
def _radii(
    points: Constellation, by_bit: bool, phase: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """Squared radii over Eb, how much the rate grows when the noise exceeds each, and the rate
    without.
    """
    width = points.bits_per_symbol
    plane = points.by_label * (width / points.mean_energy) ** 0.5
    cost = bit_table(width).mean(axis=1) if by_bit else np.sign(np.arange(points.order))
    first, second, ends = borders(plane)
    sent = np.arange(points.order)[:, None]
    turned = plane[sent] * np.exp(1j * (phase and phase + 1e-7))  # never onto a border
    floor = cost[sent[:, 0] ^ abs(turned - plane).argmin(axis=1)].mean()
    seen = in_border_frame(turned, plane[first], plane[second])
    change = (cost[sent ^ second] - cost[sent ^ first]) * -np.sign(seen.real)
    counts = (change != 0) & (abs(seen.real) > 1e-9)
    distance = abs(seen.real[counts])
    low, high = np.arctan2((ends[:, None] - seen.imag)[:, counts], distance)

    # The integrand peaks at the foot of the perpendicular, so sectors are split and folded there.
    sides = [np.c_[distance, a.clip(0), b.clip(0)] for a, b in ((low, high), (-high, -low))]
    sectors, change = np.vstack(sides), np.tile(change[counts], 2)
    wide = sectors[:, 2] > sectors[:, 1]
    sectors, change = _merged(sectors[wide], change[wide])
    if len(sectors) > _MAX_SECTORS:
        raise ValueError("constellation must have at most 256 points, unless they lie on a grid")
    distance, low, high = sectors.T[..., None]
    nodes, weights = quadrature()
    radii = (distance / np.cos(low + (high - low) * nodes)) ** 2
    shares = change[:, None] * (high - low) * weights / (2 * np.pi * points.order)
    return radii.ravel(), shares.ravel(), float(floor)


def _merged(rows: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Equal rows as one, with the sum of their weights."""
    keys = rows.round(10)
    order = np.lexsort(keys.T)
    starts = np.flatnonzero(np.r_[True, np.diff(keys[order], axis=0).any(axis=1)])
    return rows[order[starts]], np.add.reduceat(weights[order], starts)
