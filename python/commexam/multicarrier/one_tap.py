"""One-tap equalizers: behind a long enough prefix, a channel is one gain on each carrier."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .. import _text
from .._items import as_samples
from ..modulation.constellation import Constellation, as_constellation
from .prefix import MAX_FFT_LEN
from .profile import complex_frames

_DEAD = 1e-24  # a power gain below this passes nothing


def one_tap_equalize(
    symbols: ArrayLike, gains: ArrayLike, noise_variance: float = 0.0
) -> np.ndarray:
    """Each symbol times conj(H) / (|H|^2 + N0), where H runs through `gains` again and again.

    That is the MMSE equalizer for symbols of unit energy, and with N0 = 0 the zero-forcing one.
    A carrier without gain gives 0.

    >>> one_tap_equalize([2, 1j, 4, -1j], gains=[2, 1j]).real.tolist()
    [1.0, 1.0, 2.0, -1.0]
    """
    variance = check.number("noise_variance", noise_variance, 0, 1e20)
    taps = equalizer_taps(checked_gains(gains), variance)
    rows = complex_frames(symbols, len(taps))
    return (rows * taps.astype(rows.dtype)).ravel()[: np.size(symbols)]


def one_tap_soft_bits(
    symbols: ArrayLike, gains: ArrayLike, constellation: Constellation | str, noise_variance: float
) -> np.ndarray:
    """The exact soft bits of symbols that are not yet equalized: weak carriers count for less.

    ZF and MMSE differ only by a factor on each carrier, so both lead to these soft bits.
    """
    points, gains = as_constellation(constellation), checked_gains(gains)
    rows = complex_frames(as_samples(symbols), len(gains))
    _, soft = equalized_and_soft(rows, gains, check.noise_variance(noise_variance), points)
    return soft[: np.size(symbols) * points.bits_per_symbol]


def checked_gains(gains: ArrayLike) -> np.ndarray:
    return _text.taps("gains", gains, MAX_FFT_LEN)


def equalizer_taps(gains: np.ndarray, noise_variance: float = 0.0) -> np.ndarray:
    return gains.conj() / np.maximum(abs(gains) ** 2 + noise_variance, _DEAD)


def equalized_and_soft(
    rows: np.ndarray,
    gains: np.ndarray,
    noise_variance: np.ndarray | float,
    points: Constellation,
    exact: bool = True,
) -> tuple[np.ndarray, np.ndarray]:
    """Unchecked: the zero-forced symbols of complex64 `rows[symbol, carrier]`, and soft bits."""
    symbols = (rows * equalizer_taps(gains).astype(np.complex64)).ravel()
    variances = np.empty(rows.shape, np.float32)
    variances[:] = np.minimum(noise_variance / np.maximum(abs(gains) ** 2, _DEAD), 1e20)
    return symbols, points._demapper(symbols, variances.ravel(), exact)
