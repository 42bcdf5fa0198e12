"""Feedback loops for the symbol timing and the carrier.

They follow Rice, Digital Communications: A Discrete-Time Approach, chapters 7 and 8.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._items import finite_signal
from ...jit import inlined, kernel
from ...modulation.constellation import Constellation, as_constellation

DETECTORS = ("gardner", "mueller-muller", "early-late")
_GARDNER, _MUELLER_MULLER, _EARLY_LATE = range(3)
#: The slopes of the S-curves per symbol, for symbols of unit power and a raised cosine of 0.35.
_SLOPES = (1.08, 1.78, 1.62)
_MAX_STEP = 0.25  # symbols: so that time goes on whatever the errors are


@dataclass(frozen=True, eq=False)
class TimingSteps:
    """One item for each symbol.

    >>> timing_loop(np.repeat([1.0, -1, 1, 1], 4), 4).symbols.shape
    (4,)
    """

    symbols: np.ndarray = field(repr=False)
    #: The detector's output. It is positive where the symbol was taken too early.
    errors: np.ndarray = field(repr=False)
    #: Symbol n was taken at the sample n sps + offsets[n].
    offsets: np.ndarray = field(repr=False)


@dataclass(frozen=True, eq=False)
class CarrierSteps:
    """One item for each symbol.

    >>> carrier_loop([1, -1], "bpsk").phases.tolist()
    [0.0, 0.0]
    """

    #: Turned back by the phases.
    symbols: np.ndarray = field(repr=False)
    #: The sine of the angle to the nearest point, weighted by that point's energy.
    errors: np.ndarray = field(repr=False)
    #: The estimates of the carrier's phase, in radians, without wrapping.
    phases: np.ndarray = field(repr=False)


def loop_filter(bandwidth: float, damping: float = 0.5**0.5) -> tuple[float, float]:
    """The proportional and the integral gain of a second-order loop: Rice, appendix C.

    `bandwidth` is the noise bandwidth Bn T, for a detector whose S-curve has the slope 1.

    >>> [round(gain, 5) for gain in loop_filter(0.01)]
    [0.02631, 0.00035]
    """
    damping = check.number("damping", damping, 0.1, 100)
    theta = check.number("bandwidth", bandwidth, 1e-6, 0.25) / (damping + 0.25 / damping)
    scale = 4 * theta / (1 + 2 * damping * theta + theta**2)
    return scale * damping, scale * theta


def timing_loop(
    samples: ArrayLike,
    sps: float,
    detector: str = "gardner",
    bandwidth: float = 0.01,
    *,
    damping: float = 0.5**0.5,
    constellation: Constellation | str | None = None,
) -> TimingSteps:
    """Finds the symbols in the output of a matched filter: Rice, section 8.4.

    Args:
        sps: 2 to 1024, whole or not.
        detector: `"gardner"` needs no carrier lock, nor does `"early-late"`. `"mueller-muller"`
            uses decisions, so the carrier must have been removed.
        bandwidth: Bn T, 1e-6 to 0.25. It holds for a roll-off of 0.35, at any level.
        constellation: for those decisions. By default they are the signs of I and Q.

    >>> wave = np.cos(np.pi * (np.arange(4000) - 1) / 4)  # 1, -1, 1..., one sample late
    >>> round(float(timing_loop(wave, 4).offsets[-10]), 2)
    1.0
    """
    values, sps, kind, points = _prepared(samples, sps, detector, constellation)
    gains = np.array(loop_filter(bandwidth, damping)) / _SLOPES[kind]
    level = _level(values)
    symbols, errors, offsets = _follow_timing(values / level, sps, kind, points, gains, 0.0)
    return TimingSteps((symbols * level).astype(np.complex64), errors, offsets)


def s_curve(
    samples: ArrayLike,
    sps: float,
    detector: str = "gardner",
    *,
    constellation: Constellation | str | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Timing offsets from -0.5 to 0.5 symbols, and the open loop's mean error at each.

    A loop settles where the curve falls through 0.

    >>> offsets, errors = s_curve(np.cos(np.pi * np.arange(400) / 4), 4)
    >>> bool(errors[offsets < 0][-1] > 0 > errors[offsets > 0][0])
    True
    """
    values, sps, kind, points = _prepared(samples, sps, detector, constellation)
    offsets, values, no_gains = np.arange(-20, 21) / 40, values / _level(values), np.zeros(2)
    runs = (_follow_timing(values, sps, kind, points, no_gains, at * sps) for at in offsets)
    return offsets, np.array([errors.mean() for _, errors, _ in runs])


def carrier_loop(
    symbols: ArrayLike,
    constellation: Constellation | str,
    bandwidth: float = 0.01,
    *,
    damping: float = 0.5**0.5,
) -> CarrierSteps:
    """A decision-directed loop for the carrier's phase and frequency: Rice, section 7.2.

    The symbols must have the level of the constellation. The phase stays unknown by whatever
    turns the constellation into itself. `bandwidth` is Bn T, 1e-6 to 0.25.

    >>> round(float(carrier_loop(np.full(1000, np.exp(0.3j)), "bpsk").phases[-1]), 3)
    0.3
    """
    shape, values = as_constellation(constellation), finite_signal("symbols", symbols)
    gains = np.array(loop_filter(bandwidth, damping))
    turned, errors, phases = _follow_phase(values.astype(complex), shape.points, gains)
    return CarrierSteps(turned.astype(np.complex64), errors, phases)


def _prepared(
    samples: ArrayLike, sps: float, detector: str, constellation: Constellation | str | None
) -> tuple[np.ndarray, float, int, np.ndarray]:
    sps = check.number("sps", sps, 2, 1024)
    kind = DETECTORS.index(check.choice("detector", detector, DETECTORS))
    values = finite_signal("samples", samples, int(2 * sps)).astype(complex)
    shape = as_constellation(constellation or ("qpsk" if values.imag.any() else "bpsk"))
    return values, sps, kind, shape.points / shape.mean_energy**0.5


def _level(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(abs(values) ** 2))) or 1.0


@kernel
def _follow_timing(
    samples: np.ndarray, sps: float, kind: int, points: np.ndarray, gains: np.ndarray, time: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    most = int(len(samples) / sps / (1 - _MAX_STEP)) + 3
    symbols, errors, offsets = np.empty(most, np.complex128), np.empty(most), np.empty(most)
    n, previous, drift = 0, 0j, 0.0
    while time < len(samples) - 0.5:
        symbol = _between(samples, time)
        if kind == _GARDNER:
            error = np.conj(_between(samples, time - sps / 2)) * (previous - symbol)
        elif kind == _MUELLER_MULLER:
            error = np.conj(_nearest(points, previous)) * symbol
            error -= np.conj(_nearest(points, symbol)) * previous
        else:
            late, early = _between(samples, time + sps / 4), _between(samples, time - sps / 4)
            error = 2 * np.conj(symbol) * (late - early)
        symbols[n], errors[n], offsets[n] = symbol, error.real * (n > 0), time - n * sps
        drift += gains[1] * errors[n]
        time += sps * (1 + min(max(gains[0] * errors[n] + drift, -_MAX_STEP), _MAX_STEP))
        n, previous = n + 1, symbol
    return symbols[:n], errors[:n], offsets[:n]


@kernel
def _follow_phase(
    symbols: np.ndarray, points: np.ndarray, gains: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    turned, errors, phases = np.empty_like(symbols), np.empty(len(symbols)), np.empty(len(symbols))
    phase, frequency, energy = 0.0, 0.0, np.mean(np.abs(points) ** 2)
    for n, symbol in enumerate(symbols):
        turned[n], phases[n] = symbol * np.exp(-1j * phase), phase
        errors[n] = (turned[n] * np.conj(_nearest(points, turned[n]))).imag / energy
        frequency += gains[1] * errors[n]
        phase += gains[0] * errors[n] + frequency
    return turned, errors, phases


@inlined
def _between(samples: np.ndarray, time: float) -> complex:
    """The polynomial through the six nearest samples, by Lagrange's formula."""
    first, value = int(np.floor(time)) - 2, 0j
    for i in range(max(first, 0), min(first + 6, len(samples))):
        weight = 1.0
        for other in range(first, first + 6):
            weight *= (time - other) / (i - other) if other != i else 1
        value += weight * samples[i]
    return value


@inlined
def _nearest(points: np.ndarray, value: complex) -> complex:
    best = points[0]
    for point in points:
        best = point if abs(point - value) < abs(best - value) else best
    return best
