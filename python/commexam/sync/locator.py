"""Where exactly a detected preamble lies, in time and in frequency."""

import math
from typing import NamedTuple

import numpy as np

from ..dsp.arithmetic import inner, phasor, power
from ..jit import kernel
from ..modulation import Pulse
from .preamble import PREAMBLE, SEGMENT, waveform
from .repetition import COVER

#: How far the detector may be off, in symbols either way.
SEARCH = 10
_SYMBOLS = len(PREAMBLE)


class Location(NamedTuple):
    #: Of the first symbol on the strongest path, in the window searched.
    sample: int
    frequency: float
    #: The share of the window's power that this path explains.
    score: float


class Locator:
    def __init__(self, pulse: Pulse, max_offset: float) -> None:
        self._delay, self._period = pulse.delay, len(SEGMENT) * pulse.sps
        self._margin = SEARCH * pulse.sps + pulse.delay
        self._segment = waveform(SEGMENT, pulse).astype(np.complex64)
        #: The carrier search, in cycles per segment.
        self._reach = min(max(max_offset * self._period + 0.1, 0.5), self._period / 2)

    def window(self, start: int) -> tuple[int, int]:
        """The samples that `locate` takes, for a preamble detected at `start`."""
        return start - self._margin, start + len(COVER) * self._period + self._margin

    def locate(self, window: np.ndarray) -> Location:
        work = np.empty(3 * len(window), np.complex64)
        lag, frequency, score = _locate(
            window, self._segment, COVER, self._period, self._reach, work, work.view(np.float32)
        )
        return Location(lag + self._delay, frequency, score)


@kernel
def _locate(
    window: np.ndarray,
    segment: np.ndarray,
    cover: np.ndarray,
    period: int,
    reach: float,
    work: np.ndarray,
    floats: np.ndarray,
) -> tuple[int, float, float]:
    """The lag, frequency and score of the best match of the preamble.

    The turn from one segment to the next leaves only a few frequencies, one cycle per segment
    apart. All of them fold the segments onto each other alike, so one fold serves the search.
    `work`, of which `floats` is a view, holds the window without DC and the parts named below.
    """
    size, segments = len(segment), len(cover)
    span = len(window) - (segments - 1) * period
    folded, template = len(window), len(window) + span
    chosen, matches = template + size, template + 2 * size
    mean = 0j
    for i in range(len(window)):
        mean += window[i]
    level = np.complex64(mean * (1 / len(window)))
    for i in range(len(window)):
        work[i] = window[i] - level
    turn = 0j
    for k in range(segments - 1):
        at = (span - period) // 2 + k * period
        turn += inner(floats, at, floats, at + period, period) * (cover[k] * cover[k + 1])
    cycles = math.atan2(turn.imag, turn.real) / (2 * np.pi)
    back, rotation = phasor(-2 * np.pi * cycles), 1 + 0j
    for i in range(span):
        work[folded + i] = 0
    for k in range(segments):
        weight, rotation = np.complex64(cover[k] * rotation), rotation * back
        for i in range(span):
            work[np.uint64(folded + i)] += work[np.uint64(k * period + i)] * weight

    strongest, lag, frequency = -1.0, 0, 0.0
    for whole in range(math.ceil(-reach - cycles), math.floor(reach - cycles) + 1):
        step, rotation, before = phasor(2 * np.pi * (whole + cycles) / period), 1 + 0j, strongest
        for i in range(size):
            work[template + i] = segment[i] * rotation
            rotation *= step
        for shift in range(span - size + 1):
            match = power(inner(floats, template, floats, folded + shift, size))
            if match > strongest:
                strongest, lag, frequency = match, shift, (whole + cycles) / period
        for i in range(size if strongest > before else 0):
            work[chosen + i] = work[template + i]
    if strongest <= 0:
        return 0, 0.0, 0.0

    sizes, rotation = 0.0, 1 + 0j
    for k in range(segments):
        value = inner(floats, chosen, floats, lag + k * period, size) * (cover[k] * rotation)
        work[matches + k], sizes, rotation = value, sizes + math.sqrt(power(value)), rotation * back
    slope, total = 0.0, 0j
    for _ in range(4):  # These are Newton's steps to the phase slope that adds the segments best.
        total, moment, step, rotation = 0j, 0j, phasor(-slope), 1 + 0j
        for k in range(segments):
            value, rotation = work[matches + k] * rotation, rotation * step
            total, moment = total + value, moment + value * (k - (segments - 1) / 2)
        curvature = math.sqrt(power(total)) * sizes * (segments * segments - 1) / 12
        slope += (moment * total.conjugate()).imag / (curvature + 1e-300)

    at = lag + (size - period) // 2
    energy = inner(floats, at, floats, at, segments * period).real + 1e-36
    return lag, frequency + slope / (2 * np.pi * period), power(total) / (energy * _SYMBOLS)
