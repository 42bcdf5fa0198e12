"""Measures each group of known symbols: its gain, its timing, and whether it is there at all."""

import math
from typing import NamedTuple

import numpy as np

from ..dsp.arithmetic import clamped, phasor, power
from ..jit import inlined, kernel
from .sampling import SampledBurst, read_run
from .training import Training

LEAST_NOISE = 1e-6
_FITTED = 1.5  # complex parameters per group: a gain, and a real timing error
_CLEAN = 0.9  # the weight from which on a symbol counts as free of unknown neighbours
_ENOUGH_SNR = 16.0  # a group is judged against the lead's SNR, but no more than this
_SOUND_SHARE = 0.35  # of the expected log(1 + SNR), which a sound group exceeds
_SWITCH_COST = 6.0  # the evidence, in nats, that the training has vanished or come back


class Expectation(NamedTuple):
    """For each known symbol: what should arrive, its derivative by time, and its weight."""

    symbols: np.ndarray
    slopes: np.ndarray
    #: 1, or less where the channel mixes unknown symbols in.
    weights: np.ndarray


class GroupMeasurement(NamedTuple):
    #: What the fit leaves of each known symbol, divided by its group's gain.
    residuals: np.ndarray
    #: Per group. The variances are infinite unless the group is sound.
    sound: np.ndarray
    timing_error: np.ndarray
    amplitudes: np.ndarray
    phases: np.ndarray
    timing_error_variances: np.ndarray
    amplitude_variances: np.ndarray
    phase_variances: np.ndarray
    #: N0 in the lead and in all sound groups, and the variance of the residual in all groups.
    lead_noise: float
    noise: float
    misfit: float
    #: The DC that was still left.
    dc: complex


def measure(
    burst: SampledBurst,
    dc: complex,
    timing_error: np.ndarray,
    spread: float,
    training: Training,
    expected: Expectation,
) -> GroupMeasurement:
    """Samples each group with its `timing_error`, in symbols, and fits a gain and a timing error.

    A timing error can only be measured while it is small. So if the clock error is not yet known,
    `spread` gives its standard deviation, and a Kalman filter then changes the timing of each
    group in place by what the groups before it have shown.
    """
    groups, sizes = len(timing_error), training.sizes
    residuals, tones = np.empty(len(training.at), np.complex64), np.empty(groups, complex)
    sums, rows, sound = np.empty((6, groups)), np.empty((6, groups)), np.empty(groups, bool)
    signal = burst.samples.view(np.float32), *burst[1:], dc
    _fit(
        *signal,
        training.centres,
        sizes,
        timing_error,
        spread,
        *expected,
        residuals,
        tones,
        sums,
        rows,
    )
    figures = _judge(tones, sums, sizes, training.lead_groups, sound, rows)
    return GroupMeasurement(residuals, sound, *rows, *figures)


@inlined
def _scaled(value: complex, factor: float) -> complex:
    """Numba would make the factor complex, and multiply twice as much."""
    return complex(value.real * factor, value.imag * factor)


@kernel
def _fit(
    floats: np.ndarray,
    table: np.ndarray,
    sps: int,
    first: float,
    dc_turn: float,
    dc: complex,
    centres: np.ndarray,
    sizes: np.ndarray,
    timing_error: np.ndarray,
    spread: float,
    expected: np.ndarray,
    slopes: np.ndarray,
    weights: np.ndarray,
    residuals: np.ndarray,
    tones: np.ndarray,
    sums: np.ndarray,
    rows: np.ndarray,
) -> None:
    """Weighted least squares for received = gain (expected + error slope), group by group."""
    start, tone_step = 0, phasor(dc_turn * sps)
    late, drift = 0.0, (timing_error[-1] - timing_error[0]) / (centres[-1] - centres[0])
    p00, p01, p11 = 0.01, 0.0, spread**2
    for group in range(len(sizes)):
        if spread:
            dt = centres[group] - centres[max(group - 1, 0)]
            timing_error[group] = late = late + dt * drift
            p00, p01 = p00 + dt * (2 * p01 + dt * p11), p01 + dt * p11
        part = slice(start, start + sizes[group])
        y, e, s, w = residuals[part], expected[part], slopes[part], weights[part]
        start, step = start + len(y), sps * (1 + drift)
        time = first + sps * (centres[group] + timing_error[group]) - step * (len(y) - 1) / 2
        read_run(floats, table, time, step, sps, y)
        tone = first_tone = phasor(dc_turn * time)
        count, energy, steepness, match, tilt, overlap = 0.0, 1e-9, 1e-9, 0j, 0j, 0j
        for i in range(len(y)):
            y[i], tone = y[i] - dc * tone, tone * tone_step
            count += w[i]
            energy += w[i] * power(e[i])
            steepness += w[i] * power(s[i])
            match += _scaled(y[i] * e[i].conjugate(), w[i])
            tilt += _scaled(y[i] * s[i].conjugate(), w[i])
            overlap += _scaled(s[i] * e[i].conjugate(), w[i])
        # Only the part of the slope that no change of gain can imitate tells the time.
        gain, overlap = match * (1 / energy) + 1e-9, overlap * (1 / energy)
        steepness = max(steepness - power(overlap) * energy, 1e-9) * power(gain)
        error = clamped(
            ((tilt - match * overlap.conjugate()) * gain.conjugate()).real / steepness, 0.5
        )

        tone, left, inverse = first_tone, 0j, gain.conjugate() * (1 / power(gain))
        of_expected, of_slope = gain * (1 - error * overlap), gain * error
        misfit, clean_misfit, clean = 1e-12, 0.0, 0
        for i in range(len(y)):
            residual = y[i] - of_expected * e[i] - of_slope * s[i]
            misfit += w[i] * power(residual)
            left += _scaled(residual * tone.conjugate(), w[i])
            y[i], tone = residual * inverse, tone * tone_step
            if w[i] > _CLEAN:
                clean_misfit, clean = clean_misfit + power(residual), clean + 1
        tones[group], rows[0, group] = left, timing_error[group] - error
        rows[1, group], rows[2, group] = math.sqrt(power(gain)), math.atan2(gain.imag, gain.real)
        # The estimate is linear only in small errors, which limits how far it is believed.
        rows[3, group] = 0.01 * error**2
        sums[0, group], sums[1, group], sums[2, group] = steepness, energy, count
        sums[3, group], sums[4, group] = misfit, clean_misfit
        sums[5, group] = clean * (1 - _FITTED / max(count, 2))
        if spread:
            weight = 1 / (p00 + (misfit / len(y) + 1e-3) / steepness)
            late, drift = late - p00 * weight * error, drift - p01 * weight * error
            p00, p01, p11 = (
                p00 - p00 * p00 * weight,
                p01 - p00 * p01 * weight,
                p11 - p01**2 * weight,
            )


@kernel
def _judge(
    tones: np.ndarray,
    sums: np.ndarray,
    sizes: np.ndarray,
    leading: int,
    sound: np.ndarray,
    rows: np.ndarray,
) -> tuple[float, float, float, complex]:
    """Fills in `sound` and the rows of variances, and returns the figures of the whole frame.

    Whether the training is there is a hidden Markov chain of two states, so that one unlucky
    group does not count as a loss. Its likeliest path is found as in the Viterbi algorithm.
    """
    steepness, energies, counts, misfits = sums[0], sums[1], sums[2], sums[3]
    clean_misfits, freedoms, amplitudes = sums[4], sums[5], rows[1]
    residual, freedom, signal = 0.0, 1e-9, 0.0
    for group in range(leading):
        residual, freedom = residual + clean_misfits[group], freedom + freedoms[group]
        signal += amplitudes[group] ** 2 * energies[group] / counts[group] / leading
    lead_noise = max(residual / freedom, LEAST_NOISE)
    enough = _SOUND_SHARE * math.log1p(min(signal / 2 / lead_noise, _ENOUGH_SNR))

    margins, margin = rows[4], _SWITCH_COST  # by how much the sound state's path leads
    for group in range(leading, len(sizes)):
        snr = amplitudes[group] ** 2 * energies[group] / misfits[group]
        evidence = counts[group] * (math.log1p(snr) - enough)
        margins[group] = margin = clamped(margin, _SWITCH_COST) + evidence

    state, tone, trust, misfit = margin > 0, 0j, 0.0, 0.0
    for group in range(len(sizes) - 1, -1, -1):
        if group < leading or abs(margins[group]) > _SWITCH_COST:
            state = group < leading or margins[group] > 0
        # A group that a click has hit counts less.
        noise = max(misfits[group] / (2 * sizes[group] + 4), lead_noise) if state else math.inf
        sound[group], rows[4, group] = state, noise / 2 / energies[group]
        rows[3, group] += noise / 2 / steepness[group]
        rows[5, group] = rows[4, group] / amplitudes[group] ** 2
        tone, trust = tone + tones[group] * (1 / noise), trust + counts[group] / noise
        misfit += misfits[group] / len(sizes) / (sizes[group] - _FITTED)
        if state and group >= leading:
            residual, freedom = residual + clean_misfits[group], freedom + freedoms[group]
    return lead_noise, max(residual / freedom, LEAST_NOISE), misfit, tone * (1 / trust)
