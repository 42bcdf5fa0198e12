"""A Kalman smoother that chooses its own bandwidth, for phase, gain and timing.

The state is a value and its slope, and either may take a random walk. The smoother tries a list
of such models and keeps the one under which the measurements are most likely. So a steady carrier
gets one straight line through the frame, and phase noise or fading gets a curve that follows it.
"""

import math

import numpy as np

from ..jit import kernel

# The variance that one symbol adds to the value and to the slope. The first model is a line.
_WALKS = np.array([0, 1e-7, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 0, 0, 0, 0, 0, 0, 0])
_BENDS = np.array([0, 0, 0, 0, 0, 0, 0, 0, 0, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7])
_SLOPE_SPREAD = 5e-3  # per symbol, before any measurement
_LINE_BONUS = 6.0  # twice the log-likelihood by which a curve must beat the line


def smoothed(
    times: np.ndarray, values: np.ndarray, variances: np.ndarray, period: float = 0.0
) -> tuple[np.ndarray, float]:
    """The smoothed values, and the variance that one symbol adds to them by a random walk.

    Args:
        times: in symbols, rising.
        variances: of the measurements. An infinite one marks a measurement to leave out.
        period: the values are known only modulo this, as phases are; the result is unwrapped.
    """
    curve, states = np.empty(len(times)), np.empty((len(times) + 1, 9, len(_WALKS)))
    model = _smooth(times, values, variances, period, _WALKS, _BENDS, states, curve)
    return curve, float(_WALKS[model])


@kernel
def _smooth(
    times: np.ndarray,
    values: np.ndarray,
    variances: np.ndarray,
    period: float,
    walks: np.ndarray,
    bends: np.ndarray,
    states: np.ndarray,
    curve: np.ndarray,
) -> int:
    """Filters forward with all models side by side, and smooths backward with the best.

    A state is the predicted value and slope, their covariances, the error of the prediction, the
    inverse of its variance, and the two parts of the cost so far.
    """
    for m in range(len(walks)):
        for row in range(9):
            states[0, row, m] = 0
        states[0, 0, m], states[0, 2, m], states[0, 4, m] = values[0], 10, _SLOPE_SPREAD**2
        states[0, 8, m] = 1
    cycles = 1 / period if period else 0.0
    for i in range(len(times)):
        dt, old, new = times[i] - times[max(i - 1, 0)], states[i], states[i + 1]
        measured, variance = values[i], variances[i]
        for m in range(len(walks)):
            p00, p01, error, weight = old[2, m], old[3, m], old[5, m], old[6, m]
            slope = old[1, m] + p01 * weight * error
            value = old[0, m] + p00 * weight * error + dt * slope
            p11 = old[4, m] - p01 * p01 * weight
            p00, p01 = p00 - p00 * p00 * weight, p01 - p00 * p01 * weight
            p00 += dt * (2 * p01 + dt * p11 + walks[m] + bends[m] * dt * dt * (1 / 3))
            p01 += dt * (p11 + bends[m] * dt * 0.5)
            error, weight = measured - value, 1 / (p00 + variance)
            error -= period * np.rint(error * cycles)
            new[0, m], new[1, m], new[2, m], new[3, m] = value, slope, p00, p01
            new[4, m], new[5, m], new[6, m] = p11 + dt * bends[m], error, weight
            new[7, m] = old[7, m] + error * error * weight
            new[8, m] = old[8, m] * (weight if weight else 1)
        if i % 16 == 15 or i == len(times) - 1:  # One logarithm serves many weights.
            for m in range(len(walks)):
                new[7, m], new[8, m] = new[7, m] - math.log(new[8, m]), 1

    best, least = 0, states[-1, 7, 0] - _LINE_BONUS
    for m in range(len(walks)):
        if states[-1, 7, m] < least:
            best, least = m, states[-1, 7, m]
    # The Bryson-Frazier form of the backward pass needs no matrix inverse.
    to_value = to_slope = 0.0
    for i in range(len(times) - 1, -1, -1):
        state = states[i + 1, :, best]
        to_value += state[6] * (state[5] - state[2] * to_value - state[3] * to_slope)
        curve[i] = state[0] + state[2] * to_value + state[3] * to_slope
        to_slope += (times[i] - times[max(i - 1, 0)]) * to_value
    return best
