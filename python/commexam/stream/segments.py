"""The segments of a tracked frame, freed of the training around them.

Between two blocks of training, a segment is a short transmission of its own. Once the known
symbols are subtracted, what is left is the segment convolved with the channel, tails and all.
"""

import numpy as np

from ..dsp.linear_algebra import inner
from ..sync import multipath
from .layout import Segments, layout_of
from .synchronizer import TrackedFrame

_NEW_PRECURSOR = 3.0  # how much stronger a tap must be to change a running stream's delay
LEAST_POWER = 1e-3  # of the noise: the power that is reported for silence


def of_segments(responses: np.ndarray, segments: Segments) -> np.ndarray:
    return responses if len(responses) == 1 else responses[segments.which]


def kept_taps(
    frame: TrackedFrame, taps: np.ndarray, noise: np.ndarray, held_first: int | None = None
) -> tuple[np.ndarray, int, np.ndarray]:
    """The significant taps, the index of the first, and N0 with what the taps do not describe.

    A change of the first tap changes the output's delay, so a running stream gives its own as
    `held_first`, and keeps it if it can.
    """
    energies, variance = (abs(taps) ** 2).mean(axis=0), frame.track.tap_variance
    energies = energies * multipath.significant(energies, variance)
    if held_first is not None:
        strong = multipath.significant(energies, _NEW_PRECURSOR * variance)
        energies[:held_first] *= strong[:held_first]
    longest = frame.header.training_len + 1
    window = int(np.convolve(energies, np.ones(longest), "valid").argmax())
    inside = window + np.flatnonzero(energies[window : window + longest])
    first, stop = inside[0], inside[-1] + 1
    if held_first is not None and stop - longest <= held_first < first:
        first = held_first
    kept = (taps * (energies > 0))[:, first:stop]
    missed = energies.sum() - energies[first:stop].sum()
    if len(kept) > 1:  # The taps of a fading channel change within a segment too.
        missed += (abs(np.gradient(kept, axis=0)) ** 2).sum(axis=1) / 12
    return kept, int(first), noise + missed


def convolved_segments(
    frame: TrackedFrame,
    segments: Segments,
    timing: float,
    taps: np.ndarray,
    first: int,
    noise: np.ndarray,
    weighted: bool = False,
) -> tuple[np.ndarray, float]:
    """A row for each segment, convolved with its taps; and the power that was sent.

    Args:
        weighted: scale down the ends of a row that hold more noise than signal, since they are
            going to be added to a neighbour.
    """
    track, training, count = frame.track, layout_of(frame.header).training, taps.shape[1]
    # Column 0 is a segment's first symbol. Those before it reach into it through the taps.
    known = np.zeros(training.length, np.complex64)
    known[training.at] = frame.known
    columns = np.arange(1 - count, segments.lengths[0] + count - 1)
    places, width = segments.starts[:, None] + columns, len(columns) - count + 1
    around = known.take(places, mode="clip")
    inside = ((columns >= 0) & (columns < segments.lengths[:, None])).astype(np.float32)
    starts, widths = segments.starts + first - track.reach, np.full(len(places), width)
    rows = track.sampler(starts, widths, timing).reshape(-1, width)
    # Each tap takes out its share of the training, and adds to the energy of the unknown symbols.
    energies = np.zeros(rows.shape, np.float32)
    for lag in np.flatnonzero(taps.any(axis=0)):
        tap, delayed = taps[:, lag, None], slice(count - 1 - lag, count - 1 - lag + width)
        rows -= tap * around[:, delayed]
        energies += abs(tap) ** 2 * inside[:, delayed]
    rows *= energies > 0
    noise_sum = np.count_nonzero(energies, axis=1) @ noise
    power = max((inner(rows, rows).real - noise_sum) / energies.sum(), LEAST_POWER * noise.mean())
    if weighted:
        minor = energies < 0.5 * energies.max(axis=1, keepdims=True)
        rows *= np.where(minor, energies / (energies + noise[:, None] / power), 1)
    return rows, float(power)
