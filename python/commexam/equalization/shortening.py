"""Channel shortening: a prefilter that makes a measured channel fit a trellis."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..dsp.fir import FirFilter
from ..modulation.constellation import Constellation
from .equalizer import Equalizer
from .isi_trellis import most_taps
from .limits import MAX_TAPS, checked_noise, checked_taps, energy

_QUICK_BRANCHES = 4096  # a shortened channel's trellis has at most this many
_SLIGHT = 0.02  # noise that may be added in return for a smaller trellis, over N0: 0.09 dB
_LEAST_NOISE = 1e-4  # of the received power
_ASSUMED_NOISE = 1e-2  # for the prefilter, where the noise is not known


class Shortened(NamedTuple):
    """Behind the prefilter, the detector meets this `channel` and this `noise_variance`."""

    channel: np.ndarray
    noise_variance: float
    taps: np.ndarray = np.ones(1)
    delay: int = 0
    #: Empty unless the channel was too long for any trellis.
    warning: str = ""

    @property
    def has_prefilter(self) -> bool:
        return len(self.taps) > 1 or self.delay > 0

    @property
    def reach(self) -> int:
        """How many samples away a sample still matters to the prefilter's output."""
        return len(self.taps) + self.delay

    def prefilter(self) -> FirFilter:
        return FirFilter(self.taps, self.delay)


def for_trellis(
    channel: ArrayLike, noise_variance: float, points: Constellation, is_measured: bool
) -> Shortened:
    """A measured channel is shortened. One that the user gave is left as it is."""
    taps, variance = checked_taps("channel", channel), checked_noise(noise_variance)
    return shortened(taps, variance, points) if is_measured else Shortened(taps, variance)


def shortened(channel: np.ndarray, noise_variance: float, points: Constellation) -> Shortened:
    """The channel as a trellis can take it. A `noise_variance` of 0 means that it is not known.

    Taps at both ends that are far below the noise are dropped. If a large trellis is left, the
    forward filter of an MMSE DFE gathers the channel's energy in its first taps.
    """
    symbol_energy, total = points.mean_energy, energy(channel)
    noise = noise_variance / symbol_energy
    powers, slight = abs(channel) ** 2, _SLIGHT / 2 * np.clip(noise, _LEAST_NOISE * total, total)
    first = int(np.searchsorted(np.cumsum(powers), slight))
    end = len(channel) - int(np.searchsorted(np.cumsum(powers[::-1]), slight))
    dropped = symbol_energy * (powers[:first].sum() + powers[end:].sum())
    trimmed = Shortened(channel[first:end], noise_variance + dropped, delay=first)
    length = most_taps(points.order, _QUICK_BRANCHES)
    if end - first <= length:
        return trimmed

    noise = max(noise or _ASSUMED_NOISE * total, _LEAST_NOISE * total)
    ntaps = min(3 * len(channel) + 8, MAX_TAPS // 2)
    design = Equalizer.mmse_dfe(channel, ntaps, noise, length - 1)
    error, warning = design.error_variance(noise), ""
    if end - first > most_taps(points.order):
        warning = (
            f"a channel of {end - first} taps is too long for a trellis with {points.order} "
            f"points, so a prefilter shortens it to {length} taps"
        )
    elif error > (1 + _SLIGHT) * Equalizer.mmse_dfe(channel, ntaps, noise).error_variance(noise):
        return trimmed
    taps = np.r_[1, design.feedback / design.gain]
    return Shortened(taps, symbol_energy * error, design.taps / design.gain, design.delay, warning)
