"""The symbols of a tracked frame, with its multipath equalized. `convolution` leaves it in."""

from typing import NamedTuple

import numpy as np

from ..dsp.linear_algebra import inner
from .layout import Segments
from .responses import mean_energy, strongest_timing, symbol_taps
from .segments import LEAST_POWER, convolved_segments, kept_taps, of_segments
from .synchronizer import TrackedFrame

SINGLE_TAP = np.ones((1, 1), np.complex64)


class StreamPayload(NamedTuple):
    """On the scale of the training."""

    symbols: np.ndarray
    #: The taps that the symbols have passed: one row, or one per segment.
    taps: np.ndarray
    #: N0 of each segment.
    noise: np.ndarray
    #: The mean power of what was sent, and the energy of the channel that the tracker saw.
    power: float
    energy: float = 1.0


def equalized(frame: TrackedFrame, segments: Segments) -> StreamPayload:
    """The symbols, after a linear MMSE equalizer of unit gain if there is multipath."""
    track, noise = frame.track, frame.track.noise[segments.which]
    if track.responses is None:
        symbols = track.sampler(segments.starts, segments.lengths)
        received_power = float(inner(symbols, symbols).real) / len(symbols)
        mean_noise = sum(noise.tolist()) / len(noise)
        power = max(received_power - mean_noise, LEAST_POWER * mean_noise)
        return StreamPayload(symbols, SINGLE_TAP, noise, power)
    responses = of_segments(track.responses, segments)
    timing = strongest_timing(responses)
    taps, first, noise = kept_taps(frame, symbol_taps(responses, timing), noise)
    rows, power = convolved_segments(frame, segments, timing, taps, first, noise)
    # A segment has zeros around it, so a circular equalizer does no harm.
    size = 32 * -(-rows.shape[1] // 32)
    spectra = np.fft.fft(taps, size)
    inverses = spectra.conj() / (abs(spectra) ** 2 + noise[:, None] / power)
    gains = (inverses * spectra).real.mean(axis=1)
    rows = np.fft.ifft(np.fft.fft(rows, size) * inverses / gains[:, None])
    symbols = rows[np.arange(size) < segments.lengths[:, None]].astype(np.complex64)
    return StreamPayload(symbols, SINGLE_TAP, power * (1 / gains - 1), power, mean_energy(taps))
