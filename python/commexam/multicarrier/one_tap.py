"""One-tap equalizers: behind a long enough prefix, a channel is one gain on each carrier."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import as_samples
from ..dsp.conditions import Conditions
from ..modulation.constellation import Constellation, as_constellation, demapper_for
from ..text import parse
from .prefix import MAX_FFT_LEN
from .profile import OfdmProfile, complex_frames, frequency_response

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
    """The exact LLRs of symbols that are not yet equalized: weak carriers count for less.

    ZF and MMSE differ only by a factor on each carrier, so both lead to these LLRs.

    >>> one_tap_soft_bits([2j, -2j], [2j], "bpsk", 1).round().tolist()
    [16.0, -16.0]
    """
    carriers = OneTap(checked_gains(gains), check.noise_variance(noise_variance))
    return demapper_for(as_constellation(constellation))(*carriers.weigh(as_samples(symbols)))


class OneTap:
    """The gain and the noise variance of each carrier, for a stream that visits them in turn.

    A single carrier is a flat channel. No OFDM symbol has to be waited for.
    """

    def __init__(self, gains: np.ndarray, noise_variance: np.ndarray | float) -> None:
        #: The carrier of the next symbol.
        self.carrier = 0
        self.set(gains, noise_variance)

    def set(self, gains: np.ndarray, noise_variance: np.ndarray | float) -> None:
        self.gains, self.noise_variance = gains, noise_variance
        self.carrier %= len(gains)
        self._taps = equalizer_taps(gains).astype(np.complex64)
        #: Of the noise on each carrier, once its gain is undone.
        self.variances = (noise_variance / np.maximum(abs(gains) ** 2, 1e-60)).clip(1e-20, 1e20)

    def weigh(self, symbols: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The next symbols, zero-forced, and their noise variance: one for all, or one each."""
        variances = self.variances.astype(np.float32)
        if len(variances) > 1:
            variances = self._repeated(variances, len(symbols))
        return self.equalize(symbols), variances

    def equalize(self, symbols: np.ndarray, is_mmse: bool = False) -> np.ndarray:
        taps = self._taps * self.bias().astype(np.float32) if is_mmse else self._taps
        if len(taps) == 1:
            return symbols if taps[0] == 1 else symbols * taps
        taps = self._repeated(taps, len(symbols))
        self.carrier = (self.carrier + len(symbols)) % len(self.gains)
        return symbols * taps

    def bias(self) -> np.ndarray:
        """The MMSE equalizer's output over the zero-forcing one's."""
        return 1 / (1 + self.variances)

    def _repeated(self, values: np.ndarray, count: int) -> np.ndarray:
        return np.tile(values, count // len(values) + 2)[self.carrier : self.carrier + count]


def carrier_conditions(profile: OfdmProfile, before: Conditions) -> tuple[np.ndarray, float]:
    """The data carriers' gains and their N0, to which taps beyond the prefix add ISI and ICI."""
    late = np.arange(len(before.channel)) - profile.cp_len
    shares = 1 - late.clip(0, profile.fft_len) / profile.fft_len
    load = len(profile.data_carriers) + np.sum(abs(profile.pilot_symbols) ** 2)
    interference = abs(before.channel) ** 2 @ (1 - shares**2) * load / profile.fft_len
    gains = frequency_response(before.channel * shares, profile.fft_len)[profile.data_carriers]
    return gains, float(before.noise_variance + interference)


def checked_gains(gains: ArrayLike) -> np.ndarray:
    return parse.taps("gains", gains, MAX_FFT_LEN)


def equalizer_taps(gains: np.ndarray, noise_variance: float = 0.0) -> np.ndarray:
    return gains.conj() / np.maximum(abs(gains) ** 2 + noise_variance, _DEAD)
