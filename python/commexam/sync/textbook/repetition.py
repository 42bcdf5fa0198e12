"""Timing and frequency from an OFDM symbol with two equal halves."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._items import finite_signal


@dataclass(frozen=True, eq=False)
class SchmidlCoxSteps:
    """What `schmidl_cox` found.

    >>> schmidl_cox([1, 1j, 1, 1j], 4)
    SchmidlCoxSteps(start=0, frequency_offset=0.0)
    """

    #: From 0 to 1, for a symbol that begins at each sample. Near 0 throughout, there is none.
    metric: np.ndarray = field(repr=False)
    #: The middle of the metric's plateau, which lies within the cyclic prefix.
    start: int
    #: In cycles per sample, within one carrier spacing.
    frequency_offset: float


def schmidl_cox(samples: ArrayLike, fft_len: int) -> SchmidlCoxSteps:
    """Finds the training symbol: Schmidl and Cox, IEEE Trans. Commun. 45 (12), 1997.

    The metric is |P|^2 / R^2, where P correlates the halves. R is the mean of both their energies,
    so that the end of a burst gives no false peak.

    >>> symbol = np.tile(np.exp(1j * np.arange(32) ** 2), 2) * np.exp(0.02j * np.pi * np.arange(64))
    >>> found = schmidl_cox(np.pad(symbol, 100), 64)
    >>> found.start, round(found.frequency_offset, 4)
    (100, 0.01)
    """
    if (fft_len := check.integer("fft_len", fft_len, 4, 1 << 16)) % 2:
        raise ValueError(f"fft_len must be even, not {fft_len}")
    values, half = finite_signal("samples", samples, fft_len).astype(complex), fft_len // 2
    correlation = _running_sum(values[:-half].conj() * values[half:], half)
    energy = _running_sum(abs(values) ** 2, fft_len) / 2
    metric = (abs(correlation) / np.maximum(energy, 1e-9 * energy.max() + 1e-300)) ** 2
    peak = int(metric.argmax())
    near = np.arange(max(0, peak - half), min(len(metric), peak + half + 1))
    plateau = near[metric[near] >= 0.9 * metric[peak]]
    start = int(plateau[0] + plateau[-1]) // 2
    return SchmidlCoxSteps(metric, start, float(np.angle(correlation[start]) / (np.pi * fft_len)))


def _running_sum(values: np.ndarray, length: int) -> np.ndarray:
    sums = np.r_[0, np.cumsum(values)]
    return sums[length:] - sums[:-length]
