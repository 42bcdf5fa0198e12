"""Least-squares estimates of a channel from known symbols."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._items import as_samples
from ..dsp.linear_algebra import inner
from .limits import MAX_CHANNEL, checked_count, checked_taps, energy

_MAX_TRAINING = 8192
_CLEAR_PEAK = 9  # the power of a correlation, over the mean that chance gives


def estimate_channel(
    samples: ArrayLike, training: ArrayLike, ntaps: int
) -> tuple[np.ndarray, float]:
    """The `ntaps` taps and the noise variance that best explain how `samples` begin.

    `samples` has one item per symbol and starts with the `training` symbols, of which there must be
    from 2 `ntaps` to 8192. What was sent before and after them does not matter.

    >>> channel, _ = estimate_channel([1, 1.5, -0.5, 0.5, -0.5], [1, 1, -1, 1, -1], ntaps=2)
    >>> channel.real.round(6).tolist()
    [1.0, 0.5]
    """
    estimator, received = LeastSquares(training, ntaps), as_samples(samples)
    if len(received) < estimator.length:
        raise ValueError(f"samples must number at least {estimator.length}, as the training does")
    return estimator(received)


def convolution_matrix(taps: np.ndarray, columns: int) -> np.ndarray:
    """The matrix that convolves `columns` numbers with `taps`."""
    margin = np.zeros(columns - 1, taps.dtype)
    rows = np.lib.stride_tricks.sliding_window_view(np.r_[margin, taps, margin], columns)
    return rows[:, ::-1].copy()


class Fit(NamedTuple):
    #: The part of the samples' energy that the training explains.
    share: float
    #: Where the training starts, counted from where it should; 0 unless it is clearly elsewhere.
    lag: int
    #: Unrelated samples could fit as well.
    is_chance: bool

    @property
    def is_poor(self) -> bool:
        return self.share < 0.5 or self.lag != 0


class LeastSquares:
    """Fits `ntaps` taps to r[m] = sum_k training[k] channel[m - k]. Build it once.

    It reads only the samples that no other symbol reaches, so anything may surround the training.
    """

    def __init__(self, training: ArrayLike, ntaps: int) -> None:
        symbols = checked_taps("training", training, _MAX_TRAINING).astype(np.complex128)
        ntaps = checked_count(ntaps, MAX_CHANNEL)
        #: The samples that the training lasts.
        self.length, self._symbols = len(symbols), symbols
        self._used = slice(ntaps - 1, self.length)
        self._matrix = convolution_matrix(symbols, ntaps)[self._used]
        self._spare = len(self._matrix) - ntaps
        if self._spare < 1 or np.linalg.cond(self._matrix) > 1e6:
            raise ValueError(
                f"training cannot tell {ntaps} taps apart: it needs {2 * ntaps} symbols or more, "
                "with no short period"
            )
        self._inverse = np.linalg.pinv(self._matrix)

    def __call__(self, samples: np.ndarray) -> tuple[np.ndarray, float]:
        """The channel and the noise variance, from the first `length` samples. Unchecked."""
        used = samples[self._used]
        channel = self._inverse @ used
        error = used - self._matrix @ channel
        return channel, float(inner(error, error).real) / self._spare

    def judge(self, samples: np.ndarray, noise_variance: float) -> Fit:
        """How well the estimate from these `length` samples fits them."""
        used, ntaps = samples[self._used].astype(complex), len(self._inverse)
        share = 1 - noise_variance * self._spare / energy(used)
        if share > 0.9:
            return Fit(share, 0, False)
        overlaps = np.convolve(np.ones(self.length), abs(self._symbols[::-1]) ** 2)
        peaks = abs(np.correlate(samples, self._symbols, "full")) ** 2 / (overlaps + 1e-30)
        lag = int(peaks.argmax()) + 1 - self.length
        is_elsewhere = not 0 <= lag < ntaps and peaks.max() > _CLEAR_PEAK * np.mean(abs(used) ** 2)
        is_chance = share < 0.5 and share * energy(used) < 4 * ntaps * noise_variance
        return Fit(share, lag if is_elsewhere else 0, is_chance)
