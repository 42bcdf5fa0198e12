"""The filters that a burst's channel estimate calls for."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..dsp.fir import filtered
from ..dsp.interpolation import filter_table, sinc_table
from ..dsp.mixer import to_baseband
from ..equalization import wiener
from ..modulation import Pulse
from .estimator import DELAY_SPREAD, Estimate

EQUALIZERS = ("mmse", "zf", "dfe")
_SYMBOLS = 24  # the span of an equalizer
_LEAST_NOISE = 1e-4  # keeps a design from leaning on what is outside the signal's band


class Filter(NamedTuple):
    """Takes a burst to symbols of unit gain, still at the full sample rate."""

    taps: np.ndarray
    delay: int
    #: Applied ahead of the taps.
    gain: complex
    #: Samples from the strongest path to the best time for the first symbol.
    timing_error: float = 0.0
    #: What a decision-feedback equalizer has still to take off.
    feedback: wiener.Taps | None = None
    #: The taps as a `filter_table`, where they are the matched filter's.
    table: np.ndarray | None = None

    def __call__(
        self, samples: np.ndarray, frequency: float, first: int, dc: complex = 0
    ) -> np.ndarray:
        """`first` counts from the sample at which the channel's phase was estimated."""
        baseband = to_baseband(samples, dc, frequency, self.gain, first)
        return filtered(baseband, self.taps, self.delay)

    def for_resampling(
        self, samples: np.ndarray, frequency: float, first: int, dc: complex
    ) -> tuple[np.ndarray, np.ndarray]:
        """Samples and a table from which `resampled` gives the same output, at less cost."""
        if self.table is None:
            return self(samples, frequency, first, dc), sinc_table()
        return to_baseband(samples, dc, frequency, self.gain, first), self.table


@lru_cache(8)
def matched_table(pulse: Pulse) -> np.ndarray:
    return filter_table(pulse.taps)


def design(kind: str, channel: Estimate, pulse: Pulse, table: np.ndarray | None = None) -> Filter:
    """Without multipath every equalizer is the matched filter, whose `table` may be given."""
    if channel.response is None:
        return Filter(pulse.taps, pulse.delay, 1 / channel.gain, channel.fraction, table=table)
    size, centre = channel.energy**0.5, len(channel.response) // 2
    noise = 0 if kind == "zf" else channel.noise_variance / channel.energy
    ntaps = _SYMBOLS * pulse.sps
    solved = wiener.mmse(
        channel.response / size,
        ntaps,
        max(noise, _LEAST_NOISE),
        # Feedback removes the postcursors, so the forward filter looks further ahead.
        delay=centre + (3 * ntaps // 4 if kind == "dfe" else ntaps // 2),
        sps=pulse.sps,
        nfeedback=2 * DELAY_SPREAD if kind == "dfe" else 0,
    )
    feedback = solved._replace(feedback=solved.feedback / solved.gain, gain=1.0)
    taps, delay = solved.forward / solved.gain, solved.delay - centre
    return Filter(taps, delay, 1 / size, feedback=feedback if kind == "dfe" else None)
