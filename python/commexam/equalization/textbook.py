"""Equalizers that learn their taps from known symbols: Proakis and Salehi, chapter 10."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import finite_signal
from ..jit import kernel

MAX_ADAPTIVE_TAPS = 256


@dataclass(frozen=True, eq=False)
class LearningSteps:
    """What `lms` and `rls` give.

    >>> len(lms([1.0, -1, 1], [1.0, -1], ntaps=1).errors)
    2
    """

    #: One for each sample. Those behind the training come from the final taps.
    symbols: np.ndarray = field(repr=False)
    #: The squared error at each training symbol: the learning curve.
    errors: np.ndarray = field(repr=False)
    #: The final filter. Its output is `delay` symbols late.
    taps: np.ndarray = field(repr=False)
    delay: int


def lms(
    samples: ArrayLike,
    training: ArrayLike,
    ntaps: int = 15,
    step: float | None = None,
    delay: int | None = None,
) -> LearningSteps:
    """The least-mean-squares rule, w += step e x*: Proakis and Salehi, section 10.1.2.

    Args:
        samples: one for each symbol. The first symbols are those of `training`.
        step: by default 0.1 / (ntaps times the samples' power). Twenty times that diverges.
        delay: that of the channel and the filter together; by default half the taps.

    >>> sent = np.sign(np.random.default_rng(1).normal(size=2000))
    >>> bool(lms(np.convolve(sent, [1, 0.4]), sent).errors[-100:].mean() < 1e-4)
    True
    """
    rows, known, delay = _windows(samples, training, ntaps, delay)
    limit = 2 / (rows.shape[1] * _power(rows))
    step = limit / 20 if step is None else check.number("step", step, 0, limit)
    return _result(rows, known, delay, *_lms(rows, known, step))


def rls(
    samples: ArrayLike,
    training: ArrayLike,
    ntaps: int = 15,
    forgetting: float = 0.999,
    delay: int | None = None,
) -> LearningSteps:
    """Recursive least squares: Proakis and Salehi, section 10.4.1. It learns in about 2 ntaps.

    `forgetting` is the weight of the past, 0.8 to 1. The other arguments are those of `lms`.

    >>> sent = np.sign(np.random.default_rng(1).normal(size=100))
    >>> bool(rls(np.convolve(sent, [1, 0.4]), sent).errors[-20:].mean() < 1e-4)
    True
    """
    rows, known, delay = _windows(samples, training, ntaps, delay)
    forgetting = check.number("forgetting", forgetting, 0.8, 1)
    return _result(rows, known, delay, *_rls(rows, known, forgetting, 1e3 / _power(rows)))


def _windows(
    samples: ArrayLike, training: ArrayLike, ntaps: int, delay: int | None
) -> tuple[np.ndarray, np.ndarray, int]:
    """Row n has the samples in the filter when it gives symbol n, the newest first."""
    known = finite_signal("training", training).astype(complex)
    values = finite_signal("samples", samples, len(known)).astype(complex)
    ntaps = check.integer("ntaps", ntaps, 1, MAX_ADAPTIVE_TAPS)
    delay = check.integer("delay", ntaps // 2 if delay is None else delay, 0, 8192)
    rows = sliding_window_view(np.pad(values, (ntaps - 1, delay)), ntaps)
    return rows[delay:, ::-1], known, delay


def _power(rows: np.ndarray) -> float:
    return float(np.mean(abs(rows[:, 0]) ** 2)) or 1.0


def _result(
    rows: np.ndarray, known: np.ndarray, delay: int, taps: np.ndarray, early: np.ndarray
) -> LearningSteps:
    if not np.isfinite(taps).all() or abs(early).max() > 1e6 * abs(known).max():
        raise ValueError("the equalizer diverged: give a smaller step, or a larger forgetting")
    symbols = np.r_[early, np.einsum("ij,j->i", rows[len(known) :], taps)].astype(np.complex64)
    return LearningSteps(symbols, abs(known - early) ** 2, taps, delay)


@kernel
def _lms(rows: np.ndarray, known: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray]:
    taps, symbols = np.zeros(rows.shape[1], np.complex128), np.empty_like(known)
    for n in range(len(known)):
        symbols[n] = np.sum(taps * rows[n])
        taps += step * (known[n] - symbols[n]) * np.conj(rows[n])
    return taps, symbols


@kernel
def _rls(
    rows: np.ndarray, known: np.ndarray, forgetting: float, doubt: float
) -> tuple[np.ndarray, np.ndarray]:
    taps, symbols = np.zeros(rows.shape[1], np.complex128), np.empty_like(known)
    inverse = np.diag(taps + doubt)  # of the samples' correlation matrix
    for n in range(len(known)):
        symbols[n] = np.sum(taps * rows[n])
        direction = np.sum(inverse * np.conj(rows[n]), axis=1)
        gain = direction / (forgetting + np.sum(rows[n] * direction).real)
        taps += gain * (known[n] - symbols[n])
        inverse = (inverse - np.outer(gain, np.conj(direction))) / forgetting
        inverse = (inverse + np.conj(inverse.T)) / 2  # Rounding must not make it lopsided.
    return taps, symbols
