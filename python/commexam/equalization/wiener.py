"""Equalizer taps of least mean squared error. Unchecked, and quick enough for every frame.

Symbols a of unit energy arrive as r[m] = sum_k a[k] channel[m - k sps] plus white noise. The
equalizer estimates `gain` a[n] by

    sum_i forward[i] r[n sps + delay - i] - sum_k feedback[k] a[n - 1 - k],

whose first sum is `FirFilter(forward, delay, down=sps)`. A delay counts samples, is less than
`len(channel) + ntaps - 1`, and is the best one unless given.
"""

from typing import NamedTuple

import numpy as np

from ..jit import kernel

#: The least noise that a design assumes, over the channel's energy. It bounds the taps at a null.
_NOISE_FLOOR = 1e-11
_SINGLE = np.ones(1, np.complex128)


class Taps(NamedTuple):
    forward: np.ndarray
    feedback: np.ndarray
    delay: int
    gain: float


def mmse(
    channel: np.ndarray,
    ntaps: int,
    noise_variance: float,
    delay: int | None = None,
    sps: int = 1,
    nfeedback: int = 0,
    target: np.ndarray = _SINGLE,
) -> Taps:
    """The MMSE equalizer: linear, or with `nfeedback` taps of decision feedback.

    `target` is the joint response that a linear equalizer aims at, from `delay` on.
    """
    response = np.array(channel, np.complex128)
    wanted = np.zeros(len(target) + nfeedback, np.complex128)
    wanted[: len(target)] = target
    forward, delay, gain = _solve(
        response,
        ntaps,
        float(noise_variance),
        -1 if delay is None else delay,
        sps,
        wanted,
        nfeedback > 0,
    )
    return Taps(forward, wanted[len(target) :], delay, gain)


@kernel
def _solve(
    channel: np.ndarray,
    ntaps: int,
    noise: float,
    delay: int,
    sps: int,
    target: np.ndarray,
    free: bool,
) -> tuple[np.ndarray, int, float]:
    """With `free`, all of `target` after its first item is chosen too, and is the feedback.

    Let H take taps to the joint response, H'H + N0 I = U'U, and G = inv(U') H'. Then a target
    b has the taps inv(U) G b and the error b'(I - G'G)b, so one factorisation serves all delays.
    """
    energy, peak = 1e-100, 0
    for i in range(len(channel)):
        energy += _power(channel[i])
        peak = i if _power(channel[i]) > _power(channel[peak]) else peak
    phase = (peak if delay < 0 else delay) % sps
    symbols = (len(channel) + ntaps - 2 - phase) // sps + 1
    table = _normal_equations(channel, ntaps, sps, phase, symbols + len(target))
    for i in range(ntaps):
        table[i, i] += max(noise, _NOISE_FLOOR * energy)
    _eliminate(table, min(len(channel), ntaps))

    low, high = (0, symbols) if delay < 0 else (delay // sps, delay // sps + 1)
    errors = _error_band(table, low, high - low + len(target) - 1, len(target))
    best = _best_place(errors, high - low, target, free) + low

    forward = np.zeros(ntaps, np.complex128)
    for i in range(ntaps - 1, -1, -1):
        total = 0j
        for k in range(len(target)):
            total += table[i, ntaps + best + k] * target[k]
        for j in range(i + 1, ntaps):
            total -= table[i, j] * forward[j]
        forward[i] = total * (1 / table[i, i].real)

    time, gain = best * sps + phase, 0j
    for i in range(max(0, time + 1 - len(channel)), min(ntaps, time + 1)):
        gain += forward[i] * channel[time - i]
    return forward, time, max(gain.real, 1e-15)


@kernel
def _normal_equations(
    channel: np.ndarray, ntaps: int, sps: int, phase: int, symbols: int
) -> np.ndarray:
    """The upper triangle of H'H, and beside it H'."""
    table = np.zeros((ntaps, ntaps + symbols), np.complex128)
    for i in range(ntaps):
        for m in range((phase - i) % sps, len(channel), sps):
            tap = channel[m].conjugate()
            table[i, ntaps + (m + i) // sps] = tap
            for lag in range(min(m + 1, ntaps - i)):
                table[i, i + lag] += tap * channel[m - lag]
    return table


@kernel
def _eliminate(table: np.ndarray, band: int) -> None:
    """Cholesky's method in place: [U'U, B] becomes [U, inv(U') B]. U has `band` diagonals."""
    rows, columns = table.shape
    for i in range(rows):
        pivot = table[i]
        scale = 1 / np.sqrt(max(pivot[i].real, 1e-200))
        for j in range(np.uint64(i), np.uint64(columns)):
            pivot[j] = complex(pivot[j].real * scale, pivot[j].imag * scale)
        for below in range(i + 1, min(i + band, rows)):
            row, factor = table[below], pivot[below].conjugate()
            for j in range(np.uint64(below), np.uint64(columns)):
                row[j] -= factor * pivot[j]


@kernel
def _error_band(table: np.ndarray, first: int, count: int, width: int) -> np.ndarray:
    """Item [lag, k] is (I - G'G)[first + k, first + k + lag]."""
    errors = np.zeros((width, count), np.complex128)
    for k in range(count):
        errors[0, k] = 1
    for i in range(len(table)):
        row = table[i, len(table) + first :]
        for lag in range(width):
            later = row[lag:]
            for k in range(count - lag):
                errors[lag, k] -= row[k].conjugate() * later[k]
    return errors


@kernel
def _best_place(errors: np.ndarray, places: int, target: np.ndarray, free: bool) -> int:
    """The place of least error. A free target is overwritten with the best one there."""
    size = len(target)
    square = np.zeros((size, size), np.complex128)
    best, least = 0, np.inf
    for place in range(places):
        error = 0.0
        for i in range(size):
            for j in range(i, size):
                item = errors[j - i, place + i]
                error += (target[i].conjugate() * item * target[j]).real * (1 + (j > i))
                # Reversed, so that elimination ends with the error of the first item.
                square[size - 1 - j, size - 1 - i] = item.conjugate()
        if free:
            _eliminate(square, size)
            error = _power(square[-1, -1])
        if error < least - 1e-14:  # of equals, rounding must not choose
            best, least = place, error
            for i in range(1, size if free else 0):
                row, total = square[size - 1 - i], 0j
                for j in range(i):
                    total -= row[size - 1 - j] * target[j]
                target[i] = total * (1 / row[size - 1 - i].real)
    return best


@kernel
def _power(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag
