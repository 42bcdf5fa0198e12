"""Bit loading: how many bits and how much power each tone gets.

An SNR is that of a tone at power 1, and the power to share out is 1 for each tone.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .prefix import MAX_FFT_LEN
from .tones import MAX_BITS, tone_energies

METHODS = ("levin-campello", "water-filling", "gap")
MAX_TONES = MAX_FFT_LEN // 2 - 1
_BITS = np.arange(1, MAX_BITS + 1)


def snr_gap(symbol_error: float) -> float:
    """Qinv(Pe / 4)^2 / 3, linear: how far uncoded QAM at that error rate is from capacity.

    >>> round(snr_gap(1e-6), 2)
    8.42
    """
    from scipy.special import ndtri

    return float(ndtri(check.number("symbol_error", symbol_error, 1e-30, 0.5) / 4) ** 2 / 3)


def tone_capacity(snr_db: ArrayLike, gap: float = 1.0, powers: ArrayLike = 1.0) -> np.ndarray:
    """The gap formula, log2(1 + power SNR / gap): the bits of each tone, not rounded.

    >>> np.round(tone_capacity([0, 30]), 2).tolist()
    [1.0, 9.97]
    """
    snr = linear_snr(snr_db)
    shares = np.full(len(snr), powers) if np.ndim(powers) == 0 else powers
    return np.log2(1 + checked_powers(shares, len(snr)) * snr / _checked_gap(gap))


def water_filling(snr_db: ArrayLike, gap: float = 1.0) -> np.ndarray:
    """The powers, 1 on average, that give the largest total of `tone_capacity`.

    >>> water_filling([0, -3.0103, -20]).round(2).tolist()
    [2.0, 1.0, 0.0]
    """
    floors = _checked_gap(gap) / linear_snr(snr_db)
    floors -= floors.min()  # keeps the precision where every tone is weak
    rising = np.sort(floors)
    levels = (len(floors) + rising.cumsum()) / np.arange(1, len(floors) + 1)
    return np.maximum(levels[levels > rising][-1] - floors, 0)


def bits_for_gap(snr_db: np.ndarray, gap: float, method: str) -> np.ndarray:
    """As many bits as `method` finds room for."""
    snr = linear_snr(snr_db)
    if method == "levin-campello":
        bits = np.full(len(snr), MAX_BITS)
    else:
        powers = water_filling(snr_db, gap) if method == "water-filling" else 1.0
        bits = np.minimum(tone_capacity(snr_db, gap, powers), MAX_BITS).astype(np.int64)
    # Keep the cheapest bits that the power pays for. That is the whole of Levin-Campello; for
    # the others it matters only where BPSK needs more than the formula says.
    costs = np.where(bits[:, None] >= _BITS, _extra_energy(snr), np.inf)
    return _cheapest(costs, int(np.sum(gap * np.sort(costs, axis=None).cumsum() <= len(snr))))


def bits_for_total(snr_db: np.ndarray, total: int, method: str) -> np.ndarray:
    """`total` bits, in the order in which `method` adds them as the gap shrinks."""
    snr = linear_snr(snr_db)
    if method == "levin-campello":
        return _cheapest(_extra_energy(snr), total)
    thresholds = 2.0**_BITS - 1 if method == "gap" else 2.0**_BITS
    return _cheapest(thresholds / snr[:, None], total)


def equal_error_powers(snr_db: np.ndarray, bits: np.ndarray) -> np.ndarray:
    """All the power, shared so that every loaded tone has the same margin."""
    needs = tone_energies()[bits] / linear_snr(snr_db)
    return needs / needs.mean()


def linear_snr(snr_db: ArrayLike) -> np.ndarray:
    decibels = check.vector("snr_db", snr_db, np.float64, 1, MAX_TONES)
    if abs(decibels).max() > 300:
        raise ValueError("snr_db must lie from -300 to 300")
    return 10 ** (decibels / 10)


def checked_powers(powers: ArrayLike, tones: int) -> np.ndarray:
    values = check.vector("powers", powers, np.float64, tones, tones)
    if values.min() < 0 or values.max() > 1e12:
        raise ValueError("powers must lie from 0 to 1e12")
    return values


def _checked_gap(gap: float) -> float:
    return check.number("gap", gap, 1e-6, 1e9)


def _extra_energy(snr: np.ndarray) -> np.ndarray:
    """[tone, b]: what bit b + 1 costs at a gap of 1. It never falls with b."""
    return np.diff(tone_energies()) / snr[:, None]


def _cheapest(costs: np.ndarray, count: int) -> np.ndarray:
    chosen = np.argsort(costs, axis=None, kind="stable")[:count]
    return np.bincount(chosen // MAX_BITS, minlength=len(costs))
