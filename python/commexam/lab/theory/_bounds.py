"""Error rates after a decoder."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ... import _checks as check
from ..._items import bit_table
from ...coding.block import BlockCode
from ...coding.tcm import TcmCode
from ...modulation.constellation import Constellation, as_constellation
from .._decibels import decibels
from ._craig import at_each, q, quadrature, radial_tail
from ._spectrum import (
    Code,
    DistanceSpectrum,
    as_code,
    distance_spectrum,
    spreads_errors_evenly,
    word_spectrum,
)
from ._uncoded import bit_error_rate

_MAX_COUNTED_BITS = 21


def block_error_rate(n: int, corrects: int, bit_error: ArrayLike) -> np.ndarray:
    """The probability that more than `corrects` of n independent bits are wrong.

    >>> round(float(block_error_rate(7, 1, 0.01)), 6)
    0.002031
    """
    n = check.integer("n", n, 1, 1 << 30)
    chance = np.asarray(bit_error, float)
    if not ((chance >= 0) & (chance <= 1)).all():
        raise ValueError("bit_error must be probabilities, from 0 to 1")
    return special.bdtrc(check.integer("corrects", corrects, 0, n), n, chance)


def corrected_bit_error_rate(code: BlockCode, bit_error: ArrayLike) -> tuple[np.ndarray, bool]:
    """The bit error rate after `code.decode`, and whether it is exact or an upper bound.

    A word with more than t errors keeps them, unless it lies within t of another codeword.
    """
    n, t, chance = code.n, code.corrects, np.asarray(bit_error, float)
    failed = block_error_rate(n, t, chance)
    if not spreads_errors_evenly(code):
        return failed, False
    kept = chance * block_error_rate(n - 1, t - 1, chance) if t else chance
    if min(code.k, n - code.k) > _MAX_COUNTED_BITS:
        return kept + failed * t / n, False
    weight, count = (column[:, None] for column in word_spectrum(code)[:2])
    # A pattern near a codeword has `lost` of its ones cleared and `added` of its zeros set.
    lost, added = np.nonzero(np.add.outer(range(t + 1), range(t + 1)) <= t)
    ways = special.comb(weight, lost) * special.comb(n - weight, added)
    errors, p = (weight - lost + added).clip(0, n), chance[..., None, None]
    each = np.exp(np.log(count) + special.xlogy(errors, p) + special.xlog1py(n - errors, -p))
    return kept + (each * ways * (lost - added)).sum(axis=(-1, -2)) / n, True


def union_bound(
    code: Code | str,
    ebn0_db: ArrayLike,
    diversity: ArrayLike | None = None,
    *,
    constellation: Constellation | str = "bpsk",
    hard: bool = False,
    terms: int = 40,
) -> np.ndarray:
    """An upper bound, at most 1/2, on the bit error rate of maximum-likelihood decoding.

    Args:
        constellation: carries a binary code's bits, ideally interleaved. Beyond BPSK and QPSK
            the result is an approximation, which counts only the nearest point with a wrong bit.
        hard: the decoder of a binary code gets hard decisions.
        terms: of the distance spectrum, 1 to 200.

    >>> from gnuradio import commexam as cx
    >>> f"{union_bound(cx.ConvolutionalCode('7 5'), 6):.1e}"
    '7.3e-06'
    """
    spectrum = distance_spectrum(code := as_code(code), terms)
    if isinstance(code, TcmCode):
        if hard or diversity is not None:
            raise ValueError("the bound of a TcmCode takes neither hard nor diversity")
        bits = code.bits_per_symbol
        return euclidean_bound(spectrum, code.constellation.mean_energy / bits, bits, ebn0_db)
    points, ecn0_db = as_constellation(constellation), np.add(ebn0_db, decibels(code.rate))
    if hard:
        pairwise = hard_pairwise_errors(
            spectrum.distances, bit_error_rate(points, ecn0_db, diversity)
        )
    else:
        pairwise = soft_pairwise_errors(spectrum.distances, points, ecn0_db, diversity)
    return np.minimum(pairwise @ spectrum.bit_errors / code.k, 0.5)


def euclidean_bound(
    spectrum: DistanceSpectrum, bit_energy: float, bits: int, ebn0_db: ArrayLike
) -> np.ndarray:
    """The union bound from squared Euclidean distances, with `bits` message bits per step."""
    halves, weights = spectrum.distances / (2 * bit_energy), spectrum.bit_errors / bits
    return at_each(ebn0_db, lambda ratio: min(0.5, float(weights @ q(np.sqrt(halves * ratio)))))


def soft_pairwise_errors(
    distances: np.ndarray, points: Constellation, ecn0_db: ArrayLike, diversity: ArrayLike | None
) -> np.ndarray:
    """The pairwise error probability at each Hamming distance, along the last axis."""
    tail, (nodes, weights) = radial_tail(diversity), quadrature()
    gaps, counts = np.unique(_nearest_error_distances(points).round(10), return_counts=True)
    radii = gaps / 4 / np.sin(nodes * np.pi / 2)[:, None] ** 2
    ratios = at_each(ecn0_db, float)[..., None, None]
    one_bit = tail(radii * ratios) @ (counts / counts.sum())
    return one_bit[..., None, :] ** distances[:, None] @ weights / 2


def hard_pairwise_errors(distances: np.ndarray, bit_error: np.ndarray) -> np.ndarray:
    """The same after hard decisions. Ties are broken at random, so 2d is no better than 2d - 1."""
    majority = (distances + 1) // 2
    return special.betainc(majority, majority, bit_error[..., None])


def _nearest_error_distances(points: Constellation) -> np.ndarray:
    """For each point and bit, the squared distance over Ec to the nearest with that bit flipped."""
    gaps = abs(points.by_label[:, None] - points.by_label) ** 2
    gaps *= points.bits_per_symbol / points.mean_energy
    bits = bit_table(points.bits_per_symbol).T
    return np.array([gaps.min(axis=1, initial=np.inf, where=bit[:, None] != bit) for bit in bits])
