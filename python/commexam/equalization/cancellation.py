"""Soft interference cancellation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import as_samples, bit_table
from ..modulation.constellation import Constellation, as_constellation, demapper_for
from .equalizer import Equalizer
from .limits import checked_noise, checked_priors

_TABLE_SIZE = 1 << 16  # probabilities at a time


@dataclass(frozen=True, eq=False)
class Cancellation:
    """What `cancel_interference` finds for each symbol. Variances are those of one real axis.

    >>> result = cancel_interference(Equalizer([1, 0.5]), [1.0, -0.4], [30, 0], 0.2)
    >>> result.cancelled.round(6).tolist(), result.soft_bits.round().tolist()
    ([1.0, -0.9], [20.0, -18.0])
    """

    #: The mean of the symbol, given the priors.
    soft_symbols: np.ndarray
    #: The unbiased output, less the mean of the other symbols' interference.
    cancelled: np.ndarray
    #: Of the interference that is left, and of that with the noise.
    residual_variance: np.ndarray
    total_variance: np.ndarray
    #: Extrinsic: no bit's own prior is in its result.
    soft_bits: np.ndarray


def cancel_interference(
    design: Equalizer,
    samples: ArrayLike,
    priors: ArrayLike,
    noise_variance: float,
    constellation: Constellation | str = "bpsk",
) -> Cancellation:
    """Filters `samples` by a linear `design`, and subtracts the ISI that the `priors` predict.

    `priors` are the LLRs of each symbol. What they leave unknown counts as Gaussian noise.

    >>> result = cancel_interference(Equalizer([1, 0.5]), [1.0, -0.4], [30, 0], 0.2)
    >>> result.cancelled.round(6).tolist(), result.soft_bits.round().tolist()
    ([1.0, -0.9], [20.0, -18.0])
    """
    if check.instance("design", design, Equalizer).nfeedback or design.target.tolist() != [1]:
        raise ValueError("design must be linear, with the target 1")
    points, received = as_constellation(constellation), as_samples(samples)
    check.integer("the number of samples", len(received), 1, 1 << 26)
    known = checked_priors(priors, len(received), points.bits_per_symbol)
    moments = soft_symbols(known, points)
    return cancelled(design, received, known, moments, checked_noise(noise_variance), points)


def soft_symbols(priors: np.ndarray, points: Constellation) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the variance of each symbol, from a row of LLRs."""
    values = points.by_label if points.points.imag.any() else points.by_label.real
    bits = bit_table(points.bits_per_symbol).astype(float)
    parts = []
    for part in np.array_split(priors.T, 1 + len(priors) * points.order // _TABLE_SIZE, axis=1):
        scores = bits @ part
        weights = np.exp(scores - scores.max(axis=0))
        parts.append(np.array([values, abs(values) ** 2]) @ weights / weights.sum(axis=0))
    means, energies = np.hstack(parts)
    return means, np.maximum(energies.real - abs(means) ** 2, 0)


def cancelled(
    design: Equalizer,
    samples: np.ndarray,
    priors: np.ndarray,
    moments: tuple[np.ndarray, np.ndarray],
    noise_variance: float,
    points: Constellation,
) -> Cancellation:
    """Unchecked. Silence comes before the samples, and nothing is known of those after them."""
    (means, variances), count = moments, len(samples)
    is_real = np.isrealobj(means)
    if is_real and np.isrealobj(design.response) and np.isrealobj(design.channel):
        samples = samples.real
    aligned = slice(design.delay, design.delay + count)
    residue = samples - np.convolve(means, design.channel)[:count]
    filtered = np.convolve(residue, np.r_[design.taps, np.zeros(len(design.channel))])[aligned]
    shares = _received_shares(design, count)
    outputs = means + filtered / (design.gain * shares)

    leaks = design.response / design.gain
    leaks[design.delay] = 0
    residual = np.convolve(variances, leaks.real**2 if is_real else abs(leaks) ** 2 / 2)[aligned]
    noise = noise_variance * design.noise_gain / abs(design.gain) ** 2 / 2
    residual, total = (variance / abs(shares) ** 2 for variance in (residual, residual + noise))
    symbols, spread = as_samples(outputs), (2 * total).clip(1e-20, 1e20)
    if points.order == 2:
        soft = demapper_for(points)(symbols, spread)
    else:
        known = priors.astype(np.float32).ravel()
        soft = demapper_for(points)(symbols, spread, True, known) - known
    return Cancellation(means, outputs.real if is_real else outputs, residual, total, soft)


def _received_shares(design: Equalizer, count: int) -> np.ndarray:
    """The share of the gain that each symbol gets: the stream's end cuts off the last few."""
    taps = design.delay - np.arange(len(design.channel))
    parts = design.channel * design.taps.take(taps, mode="clip") / design.gain
    growing = np.cumsum(parts * ((taps >= 0) & (taps < len(design.taps))))[:count]
    shares = np.ones(count, growing.dtype)
    shares[count - len(growing) :] = np.where(abs(growing) > 1e-6, growing, 1e-6)[::-1]
    return shares
