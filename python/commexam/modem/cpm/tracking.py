"""Follows the carrier and the clock through an MSK burst, from soft decisions on every bit."""

from typing import NamedTuple

import numpy as np

from ..._jit import kernel
from ..._simd import LANES, load, total_of_pairs
from ...dsp.interpolation import PHASES, REACH, sinc_table
from .layout import PREAMBLE

_BLOCK = 16  # bits between updates of the loops
_TRAINING = len(PREAMBLE) // _BLOCK
# Noise bandwidths of the loops, in bit rates. The carrier's grows with the signal-to-noise ratio.
_CLOCK_BANDWIDTH, _CARRIER_BANDWIDTHS = 0.001, (0.003, 0.012)
_GAP = 0.125  # bits between the early and the late sample
_CURVATURE = 2.2  # of a bit's output against its timing
_LOUDEST = 4.0  # a click must throw off neither the loops nor the decoder


class Track(NamedTuple):
    #: About +1 or -1 for each bit.
    values: np.ndarray
    #: The carrier offset that was left, in cycles a bit.
    frequency: float
    clock_ppm: float


def track(equalized: np.ndarray, first: float, rate: int, bits: int, error: float) -> Track:
    """Bit n lies near sample `first + n rate`, and has noise of variance `error`."""
    low, high = _CARRIER_BANDWIDTHS
    bandwidths = np.array([min(max(low / (2 * error), low), high), _CLOCK_BANDWIDTH])
    values, phase, delay = _track(
        equalized, sinc_table(), first, rate, bits, 0.75 / error, bandwidths * _BLOCK
    )
    span = bits - len(PREAMBLE) / 2
    return Track(values, phase / (2 * np.pi * span), -1e6 * delay / span)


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

    Echoes give their detectors an offset, so they hold them at what they read in the preamble.
    """
    values, floats = np.empty(bits, np.float32), samples.view(np.float32)
    states, slopes, offsets = np.zeros(2), np.zeros(2), np.zeros(2)
    gap = int(_GAP * rate * PHASES)
    last = (len(samples) - REACH - 1) * PHASES - gap
    for block in range(-(-bits // _BLOCK)):
        back = complex(np.cos(states[0]), -np.sin(states[0]))
        origin = int((first + (states[1] - _GAP / 2) * rate) * PHASES)
        turned = late = 0.0
        for n in range(block * _BLOCK, min((block + 1) * _BLOCK, bits)):
            place = min(max(origin + n * rate * PHASES, REACH * PHASES), last)
            before, after = _at(floats, table, place), _at(floats, table, place + gap)
            middle, change = (before + after) * back, (after - before) * back
            value = _limited(middle.real / 2, _LOUDEST)
            decision = _limited(value * steepness, 1.0)
            turned += decision * _limited(middle.imag / 2, _LOUDEST)
            late += decision * _limited(change.real / (_GAP * _CURVATURE), _LOUDEST)
            values[n], back = value, complex(-back.imag, back.real)
        for loop, total in enumerate((turned, late)):
            if block < _TRAINING:
                offsets[loop] += total / (_TRAINING - 1) if block else 0  # block 0 hears the past
            else:
                gain, miss = 8 / 3 * bandwidths[loop], (total - offsets[loop]) / _BLOCK
                slopes[loop] += gain * gain / 2 * miss  # a damping of 0.707
                states[loop] += gain * miss + slopes[loop]
    return values, states[0], states[1]


@kernel
def _at(floats: np.ndarray, table: np.ndarray, place: int) -> complex:
    around = load(floats, 2 * (place // PHASES + 1 - REACH))
    return total_of_pairs(around * load(table, place % PHASES * LANES))


@kernel
def _limited(value: float, limit: float) -> float:
    """NaN, which a huge step of gain can leave, becomes 0."""
    return min(max(value, -limit), limit) if value == value else 0.0
