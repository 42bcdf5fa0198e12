"""Power spectra, and the bands read from them."""

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

_CHUNK = 1 << 18  # samples that are transformed at once


def frequencies(bins: int) -> np.ndarray:
    """Those of `welch`, in cycles per sample."""
    return (np.arange(bins) - bins // 2) / bins


def welch(samples: np.ndarray, bins: int) -> np.ndarray:
    """The power density from -0.5 to 0.5 cycles per sample. Its mean is the power of the samples.

    The segments have a Hann window, and overlap by half.
    """
    window = np.hanning(bins + 2)[1:-1].astype(np.float32)
    segments = sliding_window_view(samples, bins)[:: max(1, bins // 2)]
    total, rows = np.zeros(bins), max(1, _CHUNK // bins)
    for start in range(0, len(segments), rows):
        sizes = abs(scipy.fft.fft(segments[start : start + rows] * window))
        total += np.einsum("ij,ij->j", sizes, sizes, dtype=float)
    return np.fft.fftshift(total) / (len(segments) * float(window @ window))


def occupied_band(density: np.ndarray, share: float = 0.99) -> tuple[float, float]:
    """The edges that have this share of the power between them, counted in bins."""
    below = np.maximum.accumulate(np.r_[0, np.cumsum(density)])
    wanted = below[-1] * np.array([1 - share, 1 + share]) / 2
    low, high = np.interp(wanted, below, np.arange(len(below)) - 0.5)
    return float(low), float(high)
