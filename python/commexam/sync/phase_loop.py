"""A decision-directed phase-locked loop, quick enough for an oscillator's phase noise."""

import math

import numpy as np

from ..dsp.arithmetic import clamped, phasor, power
from ..jit import kernel

#: In `known`, it marks a symbol that is to be decided.
UNKNOWN = np.complex64(np.nan)


class PhaseLoop:
    """A second-order loop. It keeps its phase and frequency from call to call."""

    def __init__(self, points: np.ndarray, gain: float) -> None:
        """Each symbol moves the phase by `gain` times its phase error."""
        self._points, self.gain = np.array(points, np.complex64), gain
        #: For real symbols a, as in MSK, Q holds this times a[n - 1] - a[n + 1].
        self.crosstalk = 0.0
        self._state = np.zeros(5)

    def __call__(self, symbols: np.ndarray, known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The phasor that corrects each of the complex64 `symbols`, and the decision on it."""
        corrections, decisions = np.empty_like(symbols), np.array(known, np.complex64)
        _follow(
            symbols, self._points, self.gain, self.crosstalk, self._state, corrections, decisions
        )
        return corrections, decisions


@kernel
def _follow(
    symbols: np.ndarray,
    points: np.ndarray,
    gain: float,
    crosstalk: float,
    state: np.ndarray,
    corrections: np.ndarray,
    decisions: np.ndarray,
) -> None:
    """Each error acts one symbol late, when the crosstalk of both neighbours is known."""
    phase, frequency, miss, last, before_last = state[0], state[1], state[2], state[3], state[4]
    for n in range(len(symbols)):
        corrections[n] = phasor(-phase)
        value, least = symbols[n] * corrections[n] + 0j, np.inf
        if math.isnan(decisions[n].real):
            decisions[n] = points[0]
            for point in points:
                if power(value - point) < least:
                    decisions[n], least = point, power(value - point)
        error = gain * clamped(miss - crosstalk * last * (before_last - decisions[n].real), 1.0)
        miss, last, before_last = (value * decisions[n].conjugate()).imag, decisions[n].real, last
        frequency += error * gain / 32
        phase += error + frequency
    state[0], state[1], state[2], state[3], state[4] = phase, frequency, miss, last, before_last
