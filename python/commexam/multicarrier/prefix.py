"""The cyclic prefix."""

import numpy as np

from .. import _checks as check

MAX_FFT_LEN = 1 << 16


def checked_sizes(fft_len: int, cp_len: int) -> tuple[int, int]:
    fft_len = check.integer("fft_len", fft_len, 1, MAX_FFT_LEN)
    return fft_len, check.integer("cp_len", cp_len, 0, fft_len)


def with_prefix(samples: np.ndarray, fft_len: int, cp_len: int) -> np.ndarray:
    """A row for each `fft_len` samples, with a copy of its last `cp_len` in front."""
    rows = samples.reshape(-1, fft_len)
    return np.concatenate([rows[:, fft_len - cp_len :], rows], axis=1)


def without_prefix(samples: np.ndarray, fft_len: int, cp_len: int) -> np.ndarray:
    return samples.reshape(-1, cp_len + fft_len)[:, cp_len:]
