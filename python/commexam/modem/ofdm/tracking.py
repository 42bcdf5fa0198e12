"""The compiled loops that undo carrier and clock offsets."""

import math

import numpy as np

from ...dsp.arithmetic import clipped, phasor, power
from ...dsp.mixer import CEILING
from ...jit import kernel


def cut_windows(
    samples: np.ndarray,
    starts: np.ndarray,
    moved: np.ndarray,
    size: int,
    offset: float,
    dc: complex,
    gain: float,
) -> np.ndarray:
    """Rows from `moved` on, without DC and carrier offset, times `gain`.

    Each row is rotated so that its spectrum is that of a window at its place in `starts`.
    """
    rows = np.empty((len(starts), size), np.complex64)
    _cut(samples, starts, moved, offset, dc, gain, np.empty(size, np.complex64), rows)
    return rows


@kernel
def _cut(
    samples: np.ndarray,
    starts: np.ndarray,
    moved: np.ndarray,
    offset: float,
    dc: complex,
    gain: float,
    turns: np.ndarray,
    rows: np.ndarray,
) -> None:
    size = len(turns)
    turn, step = 1 + 0j, phasor(-2 * np.pi * offset)
    for i in range(size):
        turns[i], turn = turn, turn * step
    level, top = np.complex64(dc), np.float32(CEILING / gain)
    for m in range(len(rows)):
        start, slip = moved[m], (moved[m] - starts[m]) % size
        base = np.complex64(gain * phasor(-2 * np.pi * (offset * start % 1)))
        for i in range(size - slip):
            value = clipped(samples[np.uint64(start + i)] - level, top)
            rows[m, np.uint64(slip + i)] = value * (turns[i] * base)
        for i in range(size - slip, size):
            rows[m, slip + i - size] = clipped(samples[start + i] - level, top) * (turns[i] * base)


@kernel
def track(
    spectra: np.ndarray,
    sent: np.ndarray,
    carriers: np.ndarray,
    gains: np.ndarray,
    noise: np.ndarray,
    spreads: tuple[float, float],
    lead: float,
) -> tuple[float, float, np.ndarray]:
    """How the phases move, from what was `sent` on the last carriers of `spectra[symbol]`.

    Gives the results of `_drift` and `_common_correction`. The gains hold for a time `lead`
    symbols before the first.
    """
    count, width = sent.shape
    first = len(carriers) - width
    carriers, gains, noise = carriers[first:], gains[first:], noise[first:]
    matched, snr, total = np.empty((count, width), np.complex64), np.empty(width), 1e-12
    for p in range(width):
        snr[p], weight = power(gains[p]) / noise[p], gains[p].conjugate() * (1 / noise[p])
        total += snr[p]
        for m in range(count):
            matched[m, p] = spectra[m, first + p] * sent[m, p].conjugate() * weight
    turn, slope = _drift(matched, carriers, snr, spreads)
    sums = np.zeros(count, np.complex64)
    for p in range(width):
        back, step = phasor(-slope * carriers[p] * lead), phasor(-slope * carriers[p])
        for m in range(count):
            sums[m] += matched[m, p] * back
            back *= step
    return turn, slope, _common_correction(sums, turn, total)


@kernel
def _drift(
    matched: np.ndarray, carriers: np.ndarray, snr: np.ndarray, spreads: tuple[float, float]
) -> tuple[float, float]:
    """`turn` and `slope`, where carrier k turns by `turn + slope k` radians per symbol.

    `matched[symbol, carrier]` has the size `snr[carrier]`, in noise of that variance. `spreads`
    are the standard deviations of both results beforehand. Symbols ever further apart are
    compared, each distance resolving the whole turns of the next.
    """
    count, width = matched.shape
    weights = np.empty(width)  # the inverse variance of one pair's angle
    total = centre = moment = 0.0
    for p in range(width):
        weights[p] = snr[p] * snr[p] / (snr[p] + 0.5) + 1e-12
        total, centre = total + weights[p], centre + weights[p] * carriers[p]
    centre /= total
    for p in range(width):
        moment += weights[p] * (carriers[p] - centre) ** 2
    products = np.empty(width, np.complex128)
    turn = slope = 0.0
    lag, longest = 1, 2 * count // 3
    while lag <= longest:
        common = 0j
        for p in range(width):
            product = 0j
            for m in range(count - lag):
                product += matched[m + lag, p] * matched[m, p].conjugate()
            expected = lag * (turn + slope * (carriers[p] - centre))
            products[p] = product * phasor(-expected) * (1 / (snr[p] + 0.5))
            common += products[p]
        tilt = 0.0
        for p in range(width):
            rest = products[p] * common.conjugate()
            tilt += weights[p] * (carriers[p] - centre) * math.atan2(rest.imag, rest.real)
        evidence = (count - lag) * lag * lag
        turn += math.atan2(common.imag, common.real) / lag
        turn /= 1 + 1 / (evidence * total * spreads[0] ** 2)
        slope += tilt / (moment * lag + 1e-30)
        slope /= 1 + 1 / (evidence * moment * spreads[1] ** 2 + 1e-30)
        lag = min(4 * lag, longest) if lag < longest else lag + 1
    return turn - slope * centre, slope


@kernel
def _common_correction(sums: np.ndarray, turn: float, snr: float) -> np.ndarray:
    """The factor that undoes each symbol's common phase, and its change in gain.

    `sums` have the size `snr`, in noise of that variance, and turn by about `turn` per symbol.
    """
    count = len(sums)
    correction = np.empty(count, np.complex64)
    values = np.empty(count, np.complex128)
    back, step = 1 + 0j, phasor(-turn)
    for m in range(count):
        correction[m], values[m] = back, sums[m] * back * (1 / snr)
        back *= step
    phases = _smoothed(values, 1 / snr)
    for m in range(count):
        unit = phases[m].conjugate() * (1 / math.sqrt(power(phases[m]) + 1e-30))
        correction[m] *= unit
        values[m] = (values[m] * unit).real
    sizes = _smoothed(values, 0.5 / snr)
    for m in range(count):
        correction[m] *= min(max(sizes[0].real / (abs(sizes[m].real) + 1e-30), 0.1), 10.0)
    return correction


@kernel
def _smoothed(values: np.ndarray, variance: float) -> np.ndarray:
    """A moving average, whose length Mallows' criterion picks: long unless the values wander."""
    count = len(values)
    totals = np.zeros(count + 1, np.complex128)
    for m in range(count):
        totals[m + 1] = totals[m] + values[m]
    best, least, reach = values, np.inf, 0
    while reach < 3 * count:
        means, risk = np.empty(count, np.complex128), 0.0
        for m in range(count):
            low, high = max(m - reach, 0), min(m + reach + 1, count)
            share = 1 / (high - low)
            means[m] = (totals[high] - totals[low]) * share
            risk += power(values[m] - means[m]) + 3 * variance * share
        if risk < least:
            best, least = means, risk
        reach = 3 * reach + 1
    return best
