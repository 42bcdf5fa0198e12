"""Follows the clock and the carrier through a single-carrier burst, from its known symbols.

The known symbols are the preamble and the header, and then the pilots.
"""

import math
from typing import NamedTuple

import numpy as np

from ..dsp.arithmetic import clamped, phasor, power
from ..dsp.interpolation import value_at
from ..jit import inlined, kernel
from ..modulation.pulse import raised_cosine
from .preamble import LEAD, PILOT_SPACING

#: The variance that one symbol adds to the carrier's phase, in square radians.
STEADY_PHASE, NOISY_PHASE = 1e-5, 4e-3
_CLOCK_SPREAD = 1e-4
_MEMORIES = np.array([1.0, 1 - 1 / 48, 1 - 1 / 12, 1 - 1 / 3, 1 / 4])  # from pilot to pilot
_HALF = PILOT_SPACING // 2
_LEAD_GROUPS = LEAD // PILOT_SPACING


class Timing(NamedTuple):
    #: The time of symbol 0, and that from one symbol to the next, in samples.
    first: float
    step: float
    #: The mean turn of the carrier, in radians per symbol.
    turn: float


class Carrier(NamedTuple):
    #: The offset that was left, in cycles per symbol.
    offset: float
    #: False where phase noise, drift or fading made the gain change within a few pilots.
    is_steady: bool
    #: The inverse of the gain, at symbol `PILOT_SPACING / 2` and then at each pilot's place.
    corrections: np.ndarray


class ClockFit:
    """A known symbol a, received as y, says that its time is late by Re(conj(a - w y) y').

    With w = 0 that is the matched estimate, best in heavy noise; with w = 1, the neighbours'
    unknown symbols no longer disturb it.
    """

    def __init__(self, sps: int, rolloff: float) -> None:
        self._sps = sps
        neighbours, step = np.arange(1, 50), 1e-3
        rises = raised_cosine(neighbours + step, rolloff) / step
        self._spread = 2 * float(rises @ rises)
        self._sharpness = 2 * (1 - float(raised_cosine(np.array(step), rolloff))) / step**2

    def __call__(
        self,
        samples: np.ndarray,
        table: np.ndarray,
        first: float,
        known: np.ndarray,
        noise: float,
        wander: float,
    ) -> Timing:
        """`samples` and `table` give the equalized signal, with symbol 0 near the time `first`."""
        weight = 1 / (1 + noise)
        gain = self._sharpness - weight * (self._sharpness - self._spread)
        variance = (1 - weight) * (self._spread + self._sharpness * noise) / (2 * gain**2)
        timing = np.array([0, 0, 0.01, 0, _CLOCK_SPREAD**2, 0])
        phase = np.array([0, 0, 0.01 * noise, 0, 2e-6 * noise + 1e-9, wander])
        detector = weight, gain, variance + 1e-3, noise / 2 + 1e-4
        offset, drift, turn = _fit_clock(
            samples.view(np.float32), table, first, self._sps, known, detector, timing, phase
        )
        return Timing(first + self._sps * offset, self._sps * (1 + drift), turn)


def fit_carrier(symbols: np.ndarray, known: np.ndarray, turn: float) -> Carrier:
    """`turn` is the carrier's, in radians per symbol, to well within a radian over the burst."""
    work = np.empty((4, len(known) - LEAD + _LEAD_GROUPS), np.complex128)
    turn, memory = _fit_carrier(symbols, known, turn * PILOT_SPACING, _MEMORIES, work)
    return Carrier(turn / (2 * np.pi * PILOT_SPACING), memory < 2, work[1])


def remove_carrier(symbols: np.ndarray, known: np.ndarray, carrier: Carrier) -> tuple[float, float]:
    """Correct `symbols` in place. Gives the noise variance of all known ones, and of the lead."""
    turn = 2 * np.pi * PILOT_SPACING * carrier.offset
    return _remove_carrier(symbols, known, carrier.corrections, turn)


@kernel
def _fit_clock(
    floats: np.ndarray,
    table: np.ndarray,
    first: float,
    sps: int,
    known: np.ndarray,
    detector: tuple[float, float, float, float],
    timing: np.ndarray,
    phase: np.ndarray,
) -> tuple[float, float, float]:
    """Two Kalman filters: a straight line of timing, and a phase that is allowed to wander.

    They take the lead in groups of symbols, and then each pilot.
    """
    weight, gain, timing_variance, phase_variance = detector
    index, middle = 0, 0.0
    while index < len(known):
        count = _HALF if index < LEAD else 1
        place = index if index < LEAD else LEAD + _HALF + (index - LEAD) * PILOT_SPACING
        elapsed, middle = place + (count - 1) / 2 - middle, place + (count - 1) / 2
        _predict(timing, elapsed)
        _predict(phase, elapsed)
        level, rise, own_rise = 0j, 0j, 0.0
        for i in range(count):
            value, slope = 0j, 0j
            for side in range(-1, 2, 2):
                near = value_at(floats, table, first + sps * (place + i + timing[0] + side / 32))
                value, slope = value + near * 0.5, slope + near * (16.0 * side)
            level += value * known[index + i].conjugate()
            rise += slope * known[index + i].conjugate()
            own_rise += (slope * value.conjugate()).real
        _correct(phase, (level * phasor(-phase[0])).imag / count, phase_variance / count)
        late = ((rise * phasor(-phase[0])).real - weight * own_rise) / (gain * count)
        _correct(timing, late, timing_variance / count)
        index += count
    return timing[0] - timing[1] * middle, timing[1], phase[0] / middle


@inlined
def _predict(state: np.ndarray, elapsed: float) -> None:
    """`state` is a value, its slope, their covariances, and the value's wander per symbol."""
    state[0] += elapsed * state[1]
    state[2] += elapsed * (2 * state[3] + elapsed * state[4] + state[5])
    state[3] += elapsed * state[4]
    state[4] += elapsed * state[5] * 1e-6


@inlined
def _correct(state: np.ndarray, error: float, variance: float) -> None:
    total = state[2] + variance
    error = clamped(error, 4 * math.sqrt(total))  # A click must not throw the line off.
    to_value, to_slope = state[2] / total, state[3] / total
    state[0] += to_value * error
    state[1] += to_slope * error
    state[4] -= to_slope * state[3]
    state[3] -= to_value * state[3]
    state[2] -= to_value * state[2]


@kernel
def _fit_carrier(
    symbols: np.ndarray, known: np.ndarray, turn: float, memories: np.ndarray, work: np.ndarray
) -> tuple[float, int]:
    """The turn per pilot, and which memory predicts each pilot best from those on both sides.

    A steady carrier gets one average over the burst; phase noise and fading get shorter ones.
    The rows of `work` are the measured gains, the corrections, and the sums and weights of the
    earlier gains. The lead, in groups, lies on the grid of the pilots.
    """
    count = work.shape[1]
    weights, centre, spread, sizes = 0.0, 0.0, 0.0, 1e-30
    for k in range(count):
        if k < _LEAD_GROUPS:
            own, work[0, k] = PILOT_SPACING, 0
            for n in range(k * PILOT_SPACING, (k + 1) * PILOT_SPACING):
                work[0, k] += symbols[n] * known[n].conjugate()
        else:
            own, pilot = 1, known[LEAD + k - _LEAD_GROUPS]
            work[0, k] = symbols[k * PILOT_SPACING + _HALF] * pilot.conjugate()
        weights, centre, spread = weights + own, centre + own * k, spread + own * k * k
        sizes += math.sqrt(power(work[0, k]))
    centre /= weights
    curvature = sizes * sizes * (spread / weights - centre * centre)
    change, turn = turn, 0.0
    for _ in range(5):  # These are Newton's steps to the turn that adds the gains best.
        step, rotation, total, moment = phasor(-change), 1 + 0j, 0j, 0j
        for k in range(count):
            work[0, k] *= rotation
            total, moment = total + work[0, k], moment + work[0, k] * (k - centre)
            rotation *= step
        turn, change = turn + change, (moment * total.conjugate()).imag / curvature

    best, least = 0, np.inf
    for trial in range(len(memories) + 1):  # The last pass repeats the best one.
        memory = memories[trial if trial < len(memories) else best]
        total, weight = 0j, 0.0
        for k in range(count):
            work[2, k], work[3, k] = total, weight
            total = (total + work[0, k]) * memory
            weight = (weight + (PILOT_SPACING if k < _LEAD_GROUPS else 1)) * memory
        total, weight, error = 0j, 0.0, 0.0
        for k in range(count - 1, -1, -1):
            own = PILOT_SPACING if k < _LEAD_GROUPS else 1
            others, others_weight = work[2, k] + total, work[3, k].real + weight
            error += own * power(work[0, k] * (1 / own) - others * (1 / others_weight))
            work[1, k] = (others + work[0, k]) * (1 / (others_weight + own))
            total, weight = (total + work[0, k]) * memory, (weight + own) * memory
        # A shorter memory must be clearly better.
        if trial < len(memories) and error * (1 + 4 / count) < least:
            best, least = trial, error
    step, rotation = phasor(turn), 1 + 0j
    for k in range(count):
        gain, rotation = work[1, k] * rotation, rotation * step
        work[1, k] = gain.conjugate() * (1 / (power(gain) + 1e-8))
    return turn, best


@kernel
def _remove_carrier(
    symbols: np.ndarray, known: np.ndarray, corrections: np.ndarray, turn: float
) -> tuple[float, float]:
    after, step = corrections[0] * phasor(turn), phasor(-turn)
    for k in range(len(symbols) // PILOT_SPACING + 2):
        before, after = after, corrections[k] if k < len(corrections) else after * step
        start = k * PILOT_SPACING - _HALF
        base, change = np.complex64(before), np.complex64((after - before) * (1 / PILOT_SPACING))
        left = len(symbols) - start
        for i in range(0 if k else _HALF, PILOT_SPACING if left > PILOT_SPACING else left):
            ramp = np.float32(i)
            factor = complex(base.real + change.real * ramp, base.imag + change.imag * ramp)
            symbols[np.uint64(start + i)] *= factor
    lead = pilots = 0.0
    for i in range(LEAD):
        lead += power(symbols[i] - known[i] + 0j)
    for i in range(LEAD, len(known)):
        pilots += power(symbols[LEAD + _HALF + (i - LEAD) * PILOT_SPACING] - known[i] + 0j)
    return (lead + pilots) / len(known) + 1e-9, lead / LEAD + 1e-9
