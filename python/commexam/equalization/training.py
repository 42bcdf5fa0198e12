"""Least-squares estimates of a channel from known symbols."""

import numpy as np


def convolution_matrix(taps: np.ndarray, columns: int) -> np.ndarray:
    """The matrix that convolves `columns` numbers with `taps`."""
    margin = np.zeros(columns - 1, taps.dtype)
    rows = np.lib.stride_tricks.sliding_window_view(np.r_[margin, taps, margin], columns)
    return rows[:, ::-1].copy()


class LeastSquares:
    """Fits `ntaps` taps to r[m] = sum_k training[k] channel[m - k sps]. Build it once.

    It reads only the samples that no other symbol reaches, so anything may surround the training.
    """

    def __init__(self, training: np.ndarray, ntaps: int, sps: int = 1) -> None:
        impulses = np.zeros(len(training) * sps, np.complex128)
        impulses[::sps] = training
        self._used = slice(max(ntaps - sps, 0), len(impulses))
        self._matrix = convolution_matrix(impulses, ntaps)[self._used]
        self._spare = len(self._matrix) - ntaps
        if self._spare < 1 or np.linalg.cond(self._matrix) > 1e6:
            raise ValueError(
                f"training cannot tell {ntaps} taps apart: it needs {2 * -(-ntaps // sps)} symbols "
                "or more, with no short period"
            )
        self._inverse = np.linalg.pinv(self._matrix)
        #: The variance of each tap's estimate, over the noise variance.
        self.tap_noise = np.sum(abs(self._inverse) ** 2, axis=1)

    def __call__(self, samples: np.ndarray) -> tuple[np.ndarray, float]:
        """The channel and the noise variance, from r[0] to r[len(training) sps - 1]. Unchecked."""
        used = samples[self._used]
        channel = self._inverse @ used
        error = used - self._matrix @ channel
        return channel, float(np.vdot(error, error).real) / self._spare
