"""Band-limited interpolation between samples, with or without a filter."""

import math
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..jit import inlined, kernel
from ..jit.simd import LANES, load, total_of_pairs

#: An interpolated value depends on this many samples at either side.
REACH = LANES // 4
PHASES = 1024


def resampled(
    samples: np.ndarray, start: float, step: float, count: int, table: np.ndarray | None = None
) -> np.ndarray:
    """The signal at `start + n step`, with zeros beyond its ends.

    The error is below -55 dB up to 0.37 cycles per sample. A `filter_table` filters it as well.
    """
    result, table = np.empty(count, np.complex64), sinc_table() if table is None else table
    _resample(samples.view(np.float32), table, float(start), float(step), result)
    return result


def at_times(samples: np.ndarray, times: np.ndarray) -> np.ndarray:
    result = np.empty(len(times), np.complex64)
    _interpolate(samples.view(np.float32), sinc_table(), times, result)
    return result


@cache
def sinc_table() -> np.ndarray:
    """A windowed sinc for each fraction of a sample, every tap twice: for I and for Q."""
    lags = np.arange(1 - REACH, REACH + 1) - np.arange(PHASES)[:, None] / PHASES
    taps = np.sinc(lags) * np.i0(6.2 * np.sqrt(1 - (lags / REACH) ** 2))
    return (taps / taps.sum(axis=1, keepdims=True)).repeat(2, axis=1).astype(np.float32)


def filter_table(taps: np.ndarray) -> np.ndarray:
    """Like `sinc_table`, for a symmetric filter of odd length, which then runs only where read."""
    half = (len(taps) // (2 * REACH) + 1) * REACH
    padded = np.pad(taps, half + REACH - 1 - len(taps) // 2)
    rows = sinc_table()[:, ::2] @ sliding_window_view(padded, 2 * half)[::-1]
    return rows.repeat(2, axis=1).astype(np.float32)


@inlined
def value_at(floats: np.ndarray, table: np.ndarray, time: float) -> complex:
    """The complex64 signal, viewed as `floats`, at `time`. Any time is safe, even NaN."""
    width = table.shape[1]
    position = math.floor(time * PHASES + 0.5) if -1e9 < time < 1e9 else -(1 << 40)
    first, row = 2 * (position // PHASES + 1) - width // 2, position % PHASES
    if 0 <= first <= len(floats) - width:
        sums = load(floats, first) * load(table, row * width)
        if width > LANES:  # The usual widths are spared the cost of entering the loop.
            sums += load(floats, first + LANES) * load(table, row * width + LANES)
            for i in range(2 * LANES, width, LANES):
                sums += load(floats, first + i) * load(table, row * width + i)
        return total_of_pairs(sums)
    real = imag = np.float32(0)
    for i in range(0, width, 2):
        if 0 <= first + i < len(floats):
            real += floats[first + i] * table[row, i]
            imag += floats[first + i + 1] * table[row, i]
    return complex(real, imag)


@kernel
def _resample(
    floats: np.ndarray, table: np.ndarray, start: float, step: float, result: np.ndarray
) -> None:
    for n in range(len(result)):
        result[n] = value_at(floats, table, start + step * n)


@kernel
def _interpolate(
    floats: np.ndarray, table: np.ndarray, times: np.ndarray, result: np.ndarray
) -> None:
    for n in range(len(result)):
        result[n] = value_at(floats, table, times[n])
