"""Measured impulse responses, at two values per symbol, and the best time to sample them."""

import numpy as np

from ..dsp.interpolation import resampled
from ..dsp.linear_algebra import inner
from ..sync import multipath

_SAME_CHANNEL = 0.7  # Responses with this correlation or more are taken for one channel.
_PHASES = np.arange(4) / 4


def symbol_taps(responses: np.ndarray, timing: float) -> np.ndarray:
    """For each response, the taps when it is sampled `timing` symbols later."""
    return np.array([multipath.taps_at(response, timing) for response in responses])


def mean_energy(taps: np.ndarray) -> float:
    return float(inner(taps, taps).real) / len(taps)


def strongest_timing(responses: np.ndarray) -> float:
    """The timing at which the taps have the most energy, which varies with it as a sinusoid."""
    energies = [mean_energy(symbol_taps(responses, phase)) for phase in _PHASES]
    return float(np.angle(np.exp(2j * np.pi * _PHASES) @ energies)) / (2 * np.pi)


def matching_timing(response: np.ndarray, earlier: np.ndarray) -> float | None:
    """The timing at which `response` is most like `earlier`, or None if it is unlike it."""
    if len(response) != len(earlier):
        return None
    matches = np.correlate(response, earlier, "full")
    start = int(abs(matches).argmax()) - 1
    fine = abs(resampled(matches, start, 1 / 64, 129))
    alike = fine.max() > _SAME_CHANNEL * np.linalg.norm(response) * np.linalg.norm(earlier)
    return (start + int(fine.argmax()) / 64 + 1 - len(earlier)) / 2 if alike else None
