"""Follows the carrier and the clock through an MSK burst, from soft decisions on every bit."""

from typing import NamedTuple

import numpy as np

from ...dsp.arithmetic import clamped, phasor
from ...dsp.interpolation import sinc_table, value_at
from ...jit import kernel
from .layout import PREAMBLE

_BLOCK = 16  # bits between updates of the loops
_TRAINING = len(PREAMBLE) // _BLOCK
# Noise bandwidths of the loops, in bit rates. The carrier's grows with the signal-to-noise ratio.
_CLOCK_BANDWIDTH, _CARRIER_BANDWIDTHS = 0.001, (0.003, 0.012)
_GAP = 0.125  # bits between the early and the late sample
_CURVATURE = 2.2  # of a bit's output against its timing
_LOUDEST = 4.0  # a click must throw off neither the loops nor the decoder


class PhaseTrack(NamedTuple):
    #: About +1 or -1 for each bit.
    values: np.ndarray
    #: The carrier offset that was left, in cycles per bit.
    frequency: float
    clock_ppm: float


def track(equalized: np.ndarray, first: float, rate: int, bits: int, error: float) -> PhaseTrack:
    """Bit n lies near sample `first + n rate`, and has noise of variance `error`."""
    low, high = _CARRIER_BANDWIDTHS
    bandwidths = np.array([min(max(low / (2 * error), low), high), _CLOCK_BANDWIDTH])
    values, phase, delay = _track(
        equalized, sinc_table(), first, rate, bits, 0.75 / error, bandwidths * _BLOCK
    )
    span = bits - len(PREAMBLE) / 2
    return PhaseTrack(values, phase / (2 * np.pi * span), -1e6 * delay / span)


@kernel
def _track(
    samples: np.ndarray,
    table: np.ndarray,
    first: float,
    rate: int,
    bits: int,
    steepness: float,
    bandwidths: np.ndarray,
) -> tuple[np.ndarray, float, float]:
    """Two second-order loops, for the phase in radians and for the delay in bits.

    Multipath gives their detectors an offset, so they hold them at what they read in the preamble.
    """
    values, floats = np.empty(bits, np.float32), samples.view(np.float32)
    states, slopes, offsets = np.zeros(2), np.zeros(2), np.zeros(2)
    for block in range(-(-bits // _BLOCK)):
        back, origin = phasor(-states[0]), first + (states[1] - _GAP / 2) * rate
        turned = late = 0.0
        for n in range(block * _BLOCK, min((block + 1) * _BLOCK, bits)):
            before = value_at(floats, table, origin + n * rate)
            after = value_at(floats, table, origin + (n + _GAP) * rate)
            middle, change = (before + after) * back, (after - before) * back
            value = clamped(middle.real / 2, _LOUDEST)
            decision = clamped(value * steepness, 1.0)
            turned += decision * clamped(middle.imag / 2, _LOUDEST)
            late += decision * clamped(change.real / (_GAP * _CURVATURE), _LOUDEST)
            values[n], back = value, complex(-back.imag, back.real)
        for loop, total in enumerate((turned, late)):
            if block < _TRAINING:
                offsets[loop] += total / (_TRAINING - 1) if block else 0  # block 0 hears the past
            else:
                gain, miss = 8 / 3 * bandwidths[loop], (total - offsets[loop]) / _BLOCK
                slopes[loop] += gain * gain / 2 * miss  # a damping of 0.707
                states[loop] += gain * miss + slopes[loop]
    return values, states[0], states[1]
