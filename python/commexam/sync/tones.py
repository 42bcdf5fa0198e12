"""The loops that measure a spur and subtract it, run by run."""

import numpy as np

from ..dsp.arithmetic import phasor
from ..jit import inlined, kernel
from ..jit.simd import (
    LANES,
    aligned_empty,
    evens,
    load,
    odds,
    splat,
    total_of_pairs,
    zip_high,
    zip_low,
)
from .screening import RUN


@kernel
def sums_at(samples: np.ndarray, frequency: float) -> np.ndarray:
    """For each run, the sum of the samples once `frequency` has been moved to 0."""
    turns, floats = _turns(-frequency), samples.view(np.float32)
    sums, straight = np.empty(-(-len(samples) // RUN), np.complex128), turns.view(np.float32)
    for run in range(len(samples) // RUN):
        real = imag = splat(np.float32(0))
        for i in range(0, 2 * RUN, 2 * LANES):
            at = 2 * RUN * run + i
            first, second = load(floats, at), load(floats, at + LANES)
            x, y = evens(first, second), odds(first, second)
            first, second = load(straight, i), load(straight, i + LANES)
            c, s = evens(first, second), odds(first, second)
            real, imag = real + x * c - y * s, imag + x * s + y * c
        sums[run] = total_of_pairs(zip_low(real, imag) + zip_high(real, imag))
    rest = len(samples) % RUN
    if rest:
        sums[-1] = np.sum(samples[-rest:] * turns[:rest])
    for run in range(len(sums)):
        sums[run] *= phasor(-2 * np.pi * (frequency * RUN * run % 1))
    return sums


@kernel
def subtract_tone(
    samples: np.ndarray, frequency: float, amplitudes: np.ndarray, slopes: np.ndarray
) -> None:
    """Its amplitude is given for the middle of each run, with its change over the run."""
    turns = _turns(frequency)
    for run in range(len(amplitudes)):
        base = phasor(2 * np.pi * (frequency * RUN * run % 1))
        middle, slope = np.complex64(base * amplitudes[run]), np.complex64(base * slopes[run] / RUN)
        part = samples[RUN * run : RUN * (run + 1)]
        for i in range(len(part)):
            part[i] -= (middle + slope * np.float32(i - (RUN - 1) / 2)) * turns[i]


@inlined
def _turns(frequency: float) -> np.ndarray:
    turns = aligned_empty(RUN, np.complex64)
    for i in range(RUN):
        turns[i] = phasor(2 * np.pi * frequency * i)
    return turns
